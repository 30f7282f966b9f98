"""This package computes power and sample sizes, and runs simulation studies."""
