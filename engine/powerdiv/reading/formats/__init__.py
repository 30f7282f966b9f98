"""This package turns a file's bytes, or pasted text, into rows of text cells. Start at `opening.open_source`."""
