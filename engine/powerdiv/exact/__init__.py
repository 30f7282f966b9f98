"""Exact conditional tests: the chance, given the totals that a design holds fixed, of a table this extreme.

- `enumeration` sums it without error. One df is a walk along a line, at any n. Other tables go through a network
  of partial sums, which is quick while those merge or can be pruned: small, sparse or heavily tied tables.
- `inversion` computes it numerically, with an error. It suits tables with a short side and many distinct values
  of the statistic, which is just where the network is slow. Its cost is set by the short side alone.
- `sampling` estimates it from random tables of any size, to two or three digits.
- `null_distribution` keeps every table, or a sample, so that the p-value can follow δ.

`answer.result` tries them in that order, each within a budget of counted work. `forecast` spares it a long
enumeration that could not finish.
"""
