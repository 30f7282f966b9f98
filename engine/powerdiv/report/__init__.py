"""Results as words, tables and formulas, and the formats that they are written in."""
