"""This package holds the widgets and layout helpers that several pages use."""
