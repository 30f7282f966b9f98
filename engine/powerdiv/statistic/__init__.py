"""The table of counts, CR(δ) and its named members."""
