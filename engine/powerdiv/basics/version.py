"""This module holds the release number, which the build reads and reports show."""

__version__ = "1.2.0"
