"""This module defines the distributions that can be fitted: Poisson, binomial, Hardy-Weinberg and Benford."""

import math
from abc import abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import Self

import numpy as np

from powerdiv.basics import sources
from powerdiv.basics.arrays import Floats
from powerdiv.basics.errors import InputError
from powerdiv.basics.formatting import format_count
from powerdiv.basics.notes import Note
from powerdiv.basics.roots import least_enough
from powerdiv.basics.special import special
from powerdiv.designs.classes import Class, class_of
from powerdiv.designs.design import Merging
from powerdiv.designs.fitted import Fit, FittedLaw, categories_of
from powerdiv.designs.genotypes import genotypes_of
from powerdiv.designs.nulls.alleles import Alleles
from powerdiv.designs.nulls.null import Null
from powerdiv.designs.nulls.refitted import Refitted
from powerdiv.designs.nulls.total import Total
from powerdiv.designs.options import DesignOptions
from powerdiv.reading.digits import first_digit
from powerdiv.statistic.poisson import log_poisson
from powerdiv.statistic.table import Table, default_label

# A function of k and the parameter that returns P(X < k), P(X ≥ k), and the derivative of P(X ≥ k) with respect to
# the parameter.
Tails = Callable[[Floats, float | Floats], Floats]

_LEAST_EXPECTED = 5


def _by_class(edges: Floats, parameter: float | Floats, tails: Tails) -> tuple[Floats, Floats]:
    """Return each class's probability, and its derivative with respect to the parameter.

    The first class starts at 0, each of the others starts at one of the `edges`, and the last is open-ended. Given
    a column of edges and a row of parameters, both results have a column for each parameter.
    """
    below, above, rise = tails(edges, parameter)
    zero, one = np.zeros_like(below[:1]), np.ones_like(below[:1])
    below, above, rise = map(np.concatenate, ([zero, below, one], [one, above, zero], [zero, rise, zero]))
    # Each class is a difference in whichever tail is the smaller, so that a rare one keeps its digits.
    return np.where(below[1:] < 0.5, np.diff(below, axis=0), -np.diff(above, axis=0)), -np.diff(rise, axis=0)


def _grouped(edges: Floats, counts: Floats, tails: Tails, parameter_at: Callable[[float], float]) -> Fit:
    """Return the maximum-likelihood fit to grouped counts, where a class may hold several values.

    The likelihood is log-concave, so bisection finds where the score changes sign. The search runs over the
    positive numbers, which `parameter_at` maps to the parameter.
    """

    def is_past(x: float) -> bool:
        chances, slopes = _by_class(edges, parameter_at(x), tails)
        if len(lost := np.flatnonzero((counts > 0) & ~(chances > 0))):
            return bool(lost[0] < chances.argmax())
        return bool(counts[counts > 0] @ (slopes[counts > 0] / chances[counts > 0]) <= 0)

    parameter = parameter_at(least_enough(is_past))
    chances, slopes = _by_class(edges, parameter, tails)
    return Fit(parameter, chances, slopes, float((slopes[chances > 0] ** 2 / chances[chances > 0]).sum()))


def _lows(classes: Sequence[Class]) -> Floats:
    return np.array([each.low for each in classes], dtype=np.float64)


def _poisson_tails(k: Floats, mean: float | Floats) -> Floats:
    return np.array([special.gammaincc(k, mean), special.gammainc(k, mean), np.exp(log_poisson(k - 1, mean))])


def _binomial_tails(trials: float, k: Floats, chance: float | Floats) -> Floats:
    rest = trials - k + 1
    log_rise = special.xlogy(k - 1, chance) + special.xlog1py(rest - 1, -chance) - special.betaln(k, rest)
    return np.array([special.betaincc(k, rest, chance), special.betainc(k, rest, chance), np.exp(log_rise)])


def _tail_length(expected: Sequence[float]) -> int:
    """Return how many leading classes to merge so that they, and the next class, expect enough cases."""
    size = 1
    while size < len(expected) and min(sum(expected[:size]), expected[size]) < _LEAST_EXPECTED:
        size += 1
    return size


class CountingLaw(FittedLaw):
    """A distribution on 0, 1, 2, …, whose neighbouring classes can be merged.

    A subclass supplies `_largest_value`, `_shifted` and `_natural_slope`, with which Monte Carlo tests fit each
    drawn table again.
    """

    options = ("parameter",)

    @property
    @abstractmethod
    def _largest_value(self) -> float: ...

    @abstractmethod
    def _shifted(self, shifts: Floats) -> tuple[Floats, Floats]:
        """Return the probabilities and their derivatives after each of the `shifts` in the natural parameter.

        Both arrays have a row for each class and a column for each shift. The natural parameter is that of the
        exponential family: the log mean for Poisson, and the log odds for the binomial.

        The values must rise with it, and any shift must be allowed. For a law whose usual parameter falls as the
        values rise, such as the geometric, work in the log mean, or the Monte Carlo p-value will be wrong.
        """

    @property
    @abstractmethod
    def _natural_slope(self) -> float:
        """Return the derivative of the parameter with respect to the natural parameter, which must be positive."""

    @property
    def _ends_at_largest(self) -> bool:
        """Return whether the classes end in a sparse tail only because no larger value was observed."""
        is_cut = self.classes[-1].high < self._largest_value
        return bool(is_cut and self.observed.flat[-1] > 0 and self.expected.flat[-1] < _LEAST_EXPECTED)

    @cached_property
    def null(self) -> Null:
        """Return a model that refits each draw if the data set the parameter or last class, else the multinomial."""
        cells = self.observed, self.expected, self.deviation
        if self.estimated:
            error = 1 / (self._natural_slope * math.sqrt(self.n * self.fit.information))
            return Refitted(*cells, self._shifted, error, self._ends_at_largest)
        if (
            self._ends_at_largest
        ):  # The data set the last class, so each draw sets its own. The parameter stays as stated.
            return Refitted(*cells, lambda shifts: self._shifted(0 * shifts), 1, True)
        return Total(*cells)

    def direction(self, is_greater: bool) -> str:
        """Word the one-sided alternative, as over- or underdispersion if the parameter was estimated.

        An estimate matches the centre of the counts, so three classes can differ from the law only in their spread.
        """
        if not self.estimated:
            return super().direction(is_greater)
        more, many = ("more", "many") if is_greater else ("less", "few")
        return f"the values vary {more} than expected, with too {many} cases at “{self.first_cell}”"

    @property
    def merging(self) -> Merging | None:
        expected, classes, own_labels = self.expected.ravel().tolist(), self.classes, self.class_labels
        low, high = _tail_length(expected), len(classes) - _tail_length(expected[::-1])
        groups = [range(low), *(range(k, k + 1) for k in range(low, high)), range(high, len(classes))]
        if high <= low or len(groups) == len(classes):
            return None
        labels, made = [], []
        for group in groups:
            label = own_labels[group[0]]
            if len(group) > 1:
                end = self._largest_value if group is groups[-1] else classes[group[-1]].high
                label = Class(classes[group[0]].low, end).label
                made.append(label)
            labels.append(label if class_of(label) else classes[group[0]].label)
        counts = [float(self.observed.ravel()[group].sum()) for group in groups]
        if not self._can_test(Table([counts], None, labels)):
            return None
        places = [[classes[k].place for k in group if classes[k].place >= 0] for group in groups]
        reason = f"Expected counts in the {'tails' if len(made) > 1 else 'tail'} are below {_LEAST_EXPECTED}."
        return Merging(labels, counts, places, made, reason)

    def _can_test(self, table: Table) -> bool:
        try:
            self.of(table, DesignOptions(parameter=self.stated_parameter))
        except InputError:
            return False
        return self.suits(table)


class Poisson(CountingLaw):
    """The test of fit to a Poisson distribution.

    The last class's probability is the whole upper tail. In estimating the mean, though, its cases have just the
    values on its label, unless that label is open-ended.
    """

    key, law, parameter, parameter_limit = "poisson", "a Poisson distribution", "mean", math.inf
    finding = f"against {law}"

    @property
    def _largest_value(self) -> float:
        return math.inf

    def _shifted(self, shifts: Floats) -> tuple[Floats, Floats]:
        edges, last, mean = _lows(self.classes)[1:], self.classes[-1], self._natural_slope
        if self._ends_at_largest:
            # Add classes as wide as the last one, up to a value that a draw almost never reaches.
            end = max(last.high, mean + 3 * math.sqrt(mean)) + 3 * math.sqrt(mean) + 4
            edges = np.append(edges, np.arange(last.high + 1, end, last.high - last.low + 1))
        elif math.isfinite(last.high):
            edges = np.append(edges, last.high + 1)
        return _by_class(edges[:, None], mean * np.exp(shifts), _poisson_tails)

    @property
    def _natural_slope(self) -> float:
        assert self.fit.parameter
        return self.fit.parameter

    @classmethod
    def _fitted(cls, classes: list[Class], counts: Floats, given: float | None) -> Fit:
        lows = _lows(classes)
        if given:
            return Fit(given, *_by_class(lows[1:], given, _poisson_tails), 1 / given)
        if all(each.low == each.high for each in classes):
            mean = float(lows @ counts / counts.sum())
            return Fit(mean, *_by_class(lows[1:], mean, _poisson_tails), 1 / mean)
        if math.isinf(classes[-1].high):
            return _grouped(lows[1:], counts, _poisson_tails, float)
        fit = _grouped(np.append(lows[1:], classes[-1].high + 1), np.append(counts, 0), _poisson_tails, float)
        assert fit.parameter
        return Fit(fit.parameter, *_by_class(lows[1:], fit.parameter, _poisson_tails), fit.information)


class Binomial(CountingLaw):
    """The test of fit to a binomial distribution, whose number of trials is the largest value in the labels."""

    key, law, parameter = "binomial", "a binomial distribution", "chance of a success"
    finding = f"against {law}"

    @property
    def _largest_value(self) -> float:
        return self.classes[-1].high

    def _shifted(self, shifts: Floats) -> tuple[Floats, Floats]:
        assert self.fit.parameter
        odds = self.fit.parameter / (1 - self.fit.parameter) * np.exp(shifts)
        tails = partial(_binomial_tails, self._largest_value)
        return _by_class(_lows(self.classes)[1:, None], odds / (1 + odds), tails)

    @property
    def _natural_slope(self) -> float:
        assert self.fit.parameter
        return self.fit.parameter * (1 - self.fit.parameter)

    @classmethod
    def _fitted(cls, classes: list[Class], counts: Floats, given: float | None) -> Fit:
        lows, trials = _lows(classes), classes[-1].high
        if math.isinf(trials):
            raise InputError(
                f"A binomial distribution ends at its number of trials, so the last class cannot be "
                f"{classes[-1].label}. Label it as a range, such as {classes[-1].low}–{classes[-1].low + 2}."
            )
        tails = partial(_binomial_tails, trials)
        if not given and any(each.low < each.high for each in classes):
            return _grouped(lows[1:], counts, tails, lambda odds: odds / (1 + odds))
        chance = given or float(lows @ counts / counts.sum() / trials)
        if not chance < 1:
            raise InputError(f"Nearly every case is in the last class, so {cls.law} cannot be fitted.")
        return Fit(chance, *_by_class(lows[1:], chance, tails), trials / (chance * (1 - chance)))

    @property
    def subject(self) -> str:
        return f"{super().subject} with {self.classes[-1].high:.0f} trials"


class HardyWeinberg(FittedLaw):
    """The test of Hardy-Weinberg proportions, p², 2pq and q².

    The tested cells are the first homozygote, the heterozygote and the other homozygote.
    """

    key, law, parameter = "hardy-weinberg", "Hardy-Weinberg proportions", "first allele's frequency"
    finding = f"against {law}"
    options = ("parameter",)

    @classmethod
    def suits(cls, table: Table) -> bool:
        """Return whether the table is a single row or column whose labels can be read as genotypes."""
        if 1 not in table.counts.shape or table.layers:
            return False
        try:
            cls._classes(table)
        except InputError:
            return False
        return True

    @classmethod
    def _classes(cls, table: Table) -> tuple[list[Class], list[Note]]:
        return genotypes_of(categories_of(table))

    @classmethod
    def _fitted(cls, classes: list[Class], counts: Floats, given: float | None) -> Fit:
        p, q = (float((counts[k] + counts[1] / 2) / counts.sum()) for k in (0, 2))
        if given:
            p, q = given, 1 - given
        return Fit(
            p, np.array([p * p, 2 * p * q, q * q]), np.array([2 * p, 2 * (q - p), -2 * q]), 2 / (p * q)
        )

    @cached_property
    def null(self) -> Null:
        """Return the model with fixed allele counts if the frequency was estimated, and else the multinomial."""
        model = Alleles if self.estimated else Total
        return model(self.observed, self.expected, self.deviation)

    @property
    def given(self) -> str:
        return "allele counts" if self.estimated else super().given

    def direction(self, is_greater: bool) -> str:
        """Word the one-sided alternative as a deficit or an excess of heterozygotes.

        Given the allele counts, more of one homozygote means more of the other, and fewer heterozygotes.
        """
        return f"{self.heterozygotes} are {'less' if is_greater else 'more'} common than expected"

    @property
    def sources(self) -> tuple[str, ...]:
        return (sources.HARDY, sources.HALDANE) if self.estimated else (sources.HARDY,)

    @property
    def heterozygotes(self) -> str:
        """Return the word "heterozygotes", followed by their label if the table gives one."""
        mixed = self.classes[1]
        is_unnamed = mixed.label in ("heterozygote", default_label("Row", 1), default_label("Column", 1))
        return "heterozygotes" if is_unnamed else f"heterozygotes (“{mixed.label}”)"

    @property
    def fisher_name(self) -> str:
        return "Levene-Haldane" if self.estimated else super().fisher_name

    @property
    def residual_variance(self) -> Floats:
        """Return the null variance of each Pearson residual.

        With an estimated frequency there is one df, and every adjusted residual is ±√X². The variances are then q²,
        2pq and p², a form that avoids the cancellation in the general formula.
        """
        if not self.estimated:
            return super().residual_variance
        return (self.fit.chances[::-1]).reshape(self.observed.shape)


def first_digits_of(table: Table) -> Table | None:
    """Return a one-way table whose labels are amounts, counted again by first digit.

    Return None if the labels are digits already, or are not amounts.
    """
    labels = categories_of(table)
    digits = [first_digit(label) for label in labels]
    are_digits = all(each and 1 <= each.low <= 9 for each in map(class_of, labels))
    if 1 not in table.counts.shape or None in digits or are_digits:
        return None
    zeros, *counts = np.bincount([int(digit or 0) for digit in digits], table.counts.ravel(), 10).tolist()
    if not any(counts):
        return None
    notes = list(table.notes)
    if list(labels) != digits:
        notes.append(Note("values-assumed", "The labels were taken as amounts, and counted by first digit."))
    if zeros:
        notes.append(
            Note(
                "category-left-out",
                f"Zero has no first digit, so it was left out (n = {format_count(zeros)}).",
            )
        )
    is_row = len(table.counts) == 1
    return Table(
        np.reshape(counts, (1, -1) if is_row else (-1, 1)),
        table.row_labels if is_row else list("123456789"),
        list("123456789") if is_row else table.column_labels,
        row_title=table.row_title,
        column_title=table.column_title,
        subgroup=table.subgroup,
        notes=notes,
        alternatives=table.alternatives,
    )


class Benford(FittedLaw):
    """The test that first digits follow Benford's law, P(d) = log₁₀(1 + 1/d), which has no parameter."""

    key, law, parameter, first_value = "benford", "Benford's law", "", 1
    finding = f"against {law}"

    @property
    def sources(self) -> tuple[str, ...]:
        return (sources.BENFORD,)

    @classmethod
    def suits(cls, table: Table) -> bool:
        """Return whether the table is a single row or column that is already counted by first digit.

        `of` accepts a table of amounts too, but then tests another table, which a grid of the amounts could not
        show.
        """
        return super().suits(table) and table.counts.size <= 9 and first_digits_of(table) is None

    @classmethod
    def of(cls, table: Table, stated: DesignOptions) -> Self:
        """Build the design, first counting the table by first digit if its labels are amounts."""
        return super().of(first_digits_of(table) or table, stated)

    @classmethod
    def _classes(cls, table: Table) -> tuple[list[Class], list[Note]]:
        labels = categories_of(table)
        classes, notes = super()._classes(table)
        last = classes[-1]
        is_named = labels[last.place][:1] in "123456789<>≤≥"
        if last.low > 9 or 9 < last.high < math.inf or not (is_named or len(labels) == 9):
            raise InputError("Benford's law needs the counts of the nine first digits, 1 to 9.")
        return classes + [Class(k, k) for k in range(int(min(last.high, 9)) + 1, 10)], notes

    @classmethod
    def _fitted(cls, classes: list[Class], counts: Floats, given: float | None) -> Fit:
        return Fit(None, np.diff(np.log10(np.append(_lows(classes), 10))), np.zeros(len(classes)), 1.0)
