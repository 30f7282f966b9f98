"""Exact conditional tests, by enumeration and by Monte Carlo."""
