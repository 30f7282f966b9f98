"""This package counts tables and comparisons from raw data. The cases stay in memory, and are never saved."""
