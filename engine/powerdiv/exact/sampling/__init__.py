"""This package draws random tables under the null hypothesis, and estimates p-values from them."""
