"""Exact p-values, by summing over every table that could have been observed."""
