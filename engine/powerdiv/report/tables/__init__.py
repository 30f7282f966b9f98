"""This package lays out results as report tables, which the window, the command line and the reports share."""
