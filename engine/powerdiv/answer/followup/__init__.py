"""This package holds the analyses that follow a test: effect sizes, residuals and pairwise comparisons."""
