"""The table as the user types it, and the edits of its rows, columns and layers."""
