"""What each design reports besides its test: JSON keys, a table of measures, and the end of its sentence."""
