"""This package provides the spreadsheet-like grid, or sheet, in which a table is typed."""
