"""This package turns a file or pasted text into a table of counts.

`formats` decodes the bytes into a `Source`, which is rows of text cells. Then `layouts` reads the source as a table
of counts, or `cases` cross-tabulates it as raw data. Start at `reader`, which joins these steps.
"""
