"""This package turns a design into an answer.

`analysis` computes the statistic and its chi-squared p-value, and `adequacy` says whether that p-value can be
trusted. `result` gathers all the p-values and the verdict, `scheduling` orders the work on the slow ones, and
`followup` holds the analyses that follow a test, such as effect sizes and residuals.
"""
