"""Results as report tables."""
