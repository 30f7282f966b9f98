"""What the null hypothesis expects of a table."""
