"""What to ask after the test: how strong, where, and between which categories."""
