"""The analysis, whether it can be trusted, and what follows from it."""
