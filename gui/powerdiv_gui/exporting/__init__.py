"""Saving reports, tables and plots as files."""
