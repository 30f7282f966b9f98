"""This package describes the Test page's charts, and shows them in tabs."""
