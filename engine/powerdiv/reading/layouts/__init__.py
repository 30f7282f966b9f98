"""From cells to labels, counts and totals."""
