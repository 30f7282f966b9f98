"""This package holds a table as the user types it, and edits its rows, columns and layers."""
