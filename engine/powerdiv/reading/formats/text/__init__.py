"""Formats that are text: delimited files, print-outs, code and markup."""
