"""This package reads the formats that are text: delimited files, console output, code and markup."""
