"""This package holds the table of counts, the statistic CR(δ), and the named members of its family."""
