"""This package holds the window's pages: Test, Compare, Distribution, Power and Simulation."""
