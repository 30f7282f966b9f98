"""What the user puts in on the Test page: the table, its pickers and δ."""
