"""This package defines the frozen dataclasses that a document is made of."""
