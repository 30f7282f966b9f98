"""Counting analyses from raw data, whose cases live in memory alone."""
