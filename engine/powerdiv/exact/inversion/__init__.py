"""This package computes the exact test's p-value by numerical inversion of the statistic's Laplace transform.

`transform` evaluates the transform on the Fourier grids that `grids` sizes, `p_values` inverts it, and `lumps`
estimates the error that comes from the statistic's discreteness.
"""
