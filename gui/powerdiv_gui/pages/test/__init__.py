"""This package is the Test page, where the user gives a table and δ, and reads the test's result."""
