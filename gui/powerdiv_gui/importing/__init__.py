"""This package has the dialogs that show how a file was read, and that ask when the reader is in doubt."""
