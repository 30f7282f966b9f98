"""This package holds the errors, limits, notes, p-values, task control and number formats that all the others use."""
