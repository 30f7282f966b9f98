"""Files that ship with PowerDiv."""
