"""The question that is asked of a table, and keeping it about the same categories when the table changes."""
