"""This package computes the chi-squared tail and quantile, both to full precision and by published approximations."""
