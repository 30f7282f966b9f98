"""The Test page: a table, δ, and everything that follows from them."""
