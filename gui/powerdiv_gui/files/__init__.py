"""This package opens and saves documents, and keeps recovery copies of unsaved work."""
