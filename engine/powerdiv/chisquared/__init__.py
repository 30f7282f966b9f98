"""The chi-squared distribution: its reference tail and quantile, and their approximations."""
