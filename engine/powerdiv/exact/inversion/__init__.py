"""The exact test's p-value by numerical inversion of the statistic's Laplace transform."""
