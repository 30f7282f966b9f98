"""The measures that belong to one design, such as κ for pairs, with their table, wording and JSON keys."""
