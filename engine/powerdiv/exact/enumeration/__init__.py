"""This package computes exact p-values by summing probabilities over all the tables that could be observed.

`p_values` chooses the algorithm. The main one is the network algorithm: `scores` turns the cells' terms into
integers, `steps` and `graph` build the network, and `network` sums over its paths with the lists of `partials`.
"""
