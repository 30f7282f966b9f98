"""Errors, limits, notes, p-values, progress and number formats, which every other package uses."""
