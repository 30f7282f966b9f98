"""This package computes exact tests, and numerical and Monte Carlo approximations to their p-values.

An exact conditional p-value is the probability of a table at least as extreme as the observed one, given the totals
that the design holds fixed.

- `enumeration` sums that probability without approximation. With one degree of freedom it sums two tails of a
  one-dimensional distribution, at any n. Other tables use the network algorithm, which is quick while partial
  sums merge or can be pruned: for small, sparse or heavily tied tables.
- `inversion` inverts the statistic's Laplace transform, and estimates the error. It suits tables with a short side
  and many distinct values of the statistic, where the network algorithm is slow. Its cost depends mainly on the
  shorter side.
- `sampling` estimates the p-value by Monte Carlo, to two or three digits, for tables of any size.
- `null_distribution` stores every table, or a sample, so that the p-value can be recomputed quickly as δ changes.

`answer.result` tries the methods in that order, each within a budget of counted work. It uses `forecast` to skip a
long enumeration that could not finish.
"""
