"""The PowerDiv window."""
