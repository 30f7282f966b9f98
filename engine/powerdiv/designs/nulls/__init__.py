"""This package defines the null models: the tables that a test considers, and how to weigh, draw or list them."""
