"""Charts: described as data, drawn by matplotlib off the main thread, and marked live by Qt."""
