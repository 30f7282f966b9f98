"""This package holds the Test page's inputs: the table, the choice of variables from raw data, and δ."""
