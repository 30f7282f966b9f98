"""The dialogs that show how a file was read, and ask when the reader is in doubt."""
