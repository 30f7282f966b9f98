"""This module defines the Hardy-Weinberg null model of three genotypes, given the allele counts (Levene, 1949)."""

from __future__ import annotations  # Annotations then do not import np.random.

from fractions import Fraction

import numpy as np

from powerdiv.basics.arrays import Floats, Ints
from powerdiv.basics.task_control import TaskControl
from powerdiv.designs.nulls import hypergeometric
from powerdiv.designs.nulls.null import Null
from powerdiv.statistic.poisson import log_poisson


class Alleles(Null):
    """The distribution of genotype counts, given the counts of the two alleles.

    The cells are one homozygote, the heterozygote and the other homozygote, in that order.
    """

    allows_for_estimate = True

    @property
    def _alleles(self) -> tuple[int, int]:
        first, mixed, second = map(int, self.observed.flat)
        return 2 * first + mixed, 2 * second + mixed

    def draw(self, random: np.random.Generator, count: int, control: TaskControl) -> Ints:
        """Draw tables by dealing each case one allele at random, and then a second from those that remain."""
        first, second = (np.full(count, alleles) for alleles in self._alleles)
        n = (first + second) // 2
        once = hypergeometric.draw(random, first, second, n)
        twice = hypergeometric.draw(random, once, n - once, first - once)
        return np.array([twice, first - 2 * twice, n - first + twice])

    @property
    def log_normaliser(self) -> float:
        alleles, whole = self._alleles, float(log_poisson(self.n, self.n))
        return whole + float(log_poisson(alleles, alleles).sum() - log_poisson(sum(alleles), sum(alleles)))

    def exact_expected(self, cell: int) -> Fraction:
        first, second = self._alleles
        return Fraction((first**2, 2 * first * second, second**2)[cell], 2 * (first + second))

    @property
    def exact_deviation(self) -> Floats:
        """Return O − E from exact fractions, since `deviation` has the rounding error of the estimated frequency."""
        deviations = [
            float(int(count) - self.exact_expected(cell)) for cell, count in enumerate(self.observed.flat)
        ]
        return np.reshape(deviations, self.observed.shape)

    def tables(self, most_cells: float, control: TaskControl) -> Ints | None:
        step, fewest, most = self.line
        if (most - fewest + 1) * len(step) > most_cells:
            return None
        return self.observed.reshape(-1, 1).astype(np.int64) + np.outer(step, np.arange(fewest, most + 1))

    @property
    def step(self) -> Ints:
        return np.array([1, -2, 1])
