"""The open sheet on which a table is typed."""
