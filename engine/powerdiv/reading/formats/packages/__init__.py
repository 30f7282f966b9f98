"""The data files of statistics packages, and data frames."""
