"""This package saves reports, tables and plots as files."""
