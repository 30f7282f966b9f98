"""This module defines `FittedLaw`, the base class for testing one row or column of counts against a distribution.

A *law* is a probability distribution with at most one parameter, which the user states or which is estimated from
the counts. A *class* is a value or range of values that makes one cell, and a *chance* is a probability.

To add a law (`laws.py` has the examples):

1. Subclass `FittedLaw`, and set `key`, `law`, `parameter` and `finding`. Set `options = ("parameter",)` if the
   user may state the parameter.
2. Implement `_fitted`, which gives each class's probability.
3. Override `_classes` if the table's labels do not stand for whole numbers.
4. If the parameter can be estimated, override `null` with a model that allows for the estimate, or there will be
   no exact or Monte Carlo test in that case. `laws.CountingLaw` does this for laws on 0, 1, 2, ….
5. Add the key to `registry.Law`, and an entry to `registry.OFFERS`.
"""

import math
from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Self

import numpy as np

from powerdiv.basics.arrays import Floats, Ints
from powerdiv.basics.errors import InputError
from powerdiv.basics.formatting import format_number
from powerdiv.basics.limits import MIN_POSITIVE_COUNT, check_number
from powerdiv.basics.notes import Note
from powerdiv.designs.classes import Class, classes_of
from powerdiv.designs.design import Design, Working, few_of, share_of_others
from powerdiv.designs.goodness_of_fit import one_way_df
from powerdiv.designs.nulls.null import Null
from powerdiv.designs.nulls.total import Total
from powerdiv.designs.options import DesignOptions
from powerdiv.statistic.table import Table, default_label


@dataclass(frozen=True, eq=False)
class Fit:
    """A distribution evaluated at one value of its parameter.

    Attributes
    ----------
    parameter
        The stated or estimated value, or None if the distribution has no parameter.
    chances
        The probability of each class. They sum to 1.
    slopes
        The derivative of each class's probability with respect to the parameter.
    information
        The Fisher information about the parameter in a single case.
    """

    parameter: float | None
    chances: Floats
    slopes: Floats
    information: float


@dataclass(frozen=True, eq=False)
class FittedLaw(Design):
    """A goodness-of-fit test of a one-way table against a named distribution.

    The tested cells are the `classes`, in order of value, with a zero count for each value that the table skips.

    Attributes
    ----------
    key
        The design's key in the registry, such as "poisson".
    law
        The distribution's name as it reads in a sentence, such as "a Poisson distribution".
    parameter
        The parameter's name, such as "mean", or "" if there is none. Its value is `fit.parameter`.
    first_value
        The smallest value that the distribution takes.
    classes
        The values that each tested cell stands for, and its index in the table.
    fit
        The distribution at the stated or estimated parameter.
    """

    title = "goodness-of-fit test"
    is_plain_table = True
    key: ClassVar[str]
    law: ClassVar[str]
    parameter: ClassVar[str]
    first_value: ClassVar[int] = 0
    # The parameter must lie strictly between 0 and this limit, which is either 1 or infinity.
    parameter_limit: ClassVar[float] = 1

    classes: tuple[Class, ...]
    fit: Fit

    @classmethod
    def suits(cls, table: Table) -> bool:
        """Return whether the table is a single row or column of at least three counts, with no layers."""
        return 1 in table.counts.shape and table.counts.size > 2 and not table.layers

    @classmethod
    def of(cls, table: Table, stated: DesignOptions) -> Self:
        """Read the classes from the labels, fit the distribution, and build the design.

        The parameter is estimated, at the cost of one df, unless `stated.parameter` gives it. Raise `InputError` if
        there are too few classes, if no estimate exists, or if a class's probability is too small to compute with.
        """
        if 1 not in table.counts.shape:
            raise InputError(f"Fitting {cls.law} needs a single row or column of counts.")
        classes, notes = cls._classes(table)
        counts = np.array([table.counts.flat[each.place] if each.place >= 0 else 0.0 for each in classes])
        given = None if stated.parameter is None else cls._checked(stated.parameter)
        estimated = int(bool(cls.parameter) and given is None)
        if len(classes) < 2 and not estimated:
            raise InputError(f"A test of {cls.law} needs at least two classes.")
        if len(classes) < 3 and estimated:
            raise InputError(
                f"Fitting {cls.law} needs at least three classes, since the estimate costs one df."
            )
        if estimated and np.flatnonzero(counts).tolist() in ([0], [len(counts) - 1]):
            raise InputError(f"Every case is in the first or the last class, so {cls.law} cannot be fitted.")
        fit = cls._fitted(classes, counts, given)
        if not (fit.chances >= MIN_POSITIVE_COUNT).all():
            raise InputError(
                f"By {cls.law}, the class {classes[int(fit.chances.argmin())].label} has a chance under the limit "
                f"of {MIN_POSITIVE_COUNT:g}. "
                + ("Merge it with its neighbours." if given is None else f"Check the stated {cls.parameter}.")
            )
        if skipped := [each.label for each in classes if each.place < 0]:
            notes.append(
                Note("values-added", f"These values are not listed, so they count as 0: {few_of(skipped)}.")
            )
        shape = (1, -1) if len(table.counts) == 1 else (-1, 1)
        observed, expected = counts.reshape(shape), (counts.sum() * fit.chances).reshape(shape)
        rows, columns = map(np.arange, table.counts.shape)
        df = len(classes) - 1 - estimated
        own = tuple(notes), tuple(classes), fit
        return cls(table, rows, columns, observed, expected, observed - expected, df, estimated, *own)

    @classmethod
    def _checked(cls, parameter: float) -> float:
        """Return a stated parameter as a float, or raise `InputError` if it is out of range."""
        check_number(parameter, f"The {cls.parameter}")
        if not 0 < parameter < cls.parameter_limit:
            allowed = "between 0 and 1" if cls.parameter_limit == 1 else "a finite number above 0"
            raise InputError(f"The {cls.parameter} is {parameter:g}, but it must be {allowed}.")
        return float(parameter)

    @classmethod
    def _classes(cls, table: Table) -> tuple[list[Class], list[Note]]:
        """Return the classes that the table's labels stand for, with notes on anything that was assumed.

        If no label is a number or a range, the categories are taken as consecutive values from `first_value`.
        """
        labels = categories_of(table)
        if classes := classes_of(labels, cls.first_value):
            return classes, []
        classes = [Class(k + cls.first_value, k + cls.first_value, k) for k in range(len(labels))]
        if labels[0] in (default_label("Row", 0), default_label("Column", 0)):
            return classes, []
        message = f"The labels are not numbers, so they were taken as {cls.first_value} to {classes[-1].low}, in order."
        return classes, [Note("values-assumed", message)]

    @classmethod
    @abstractmethod
    def _fitted(cls, classes: list[Class], counts: Floats, given: float | None) -> Fit:
        """Return the fit at the `given` parameter, or at the maximum-likelihood estimate if that is None.

        `counts` is a flat array with one count for each of the `classes`.
        """

    @property
    def given(self) -> str:
        return "total"

    @cached_property
    def null(self) -> Null:
        """Return the multinomial model with the total fixed, which does not allow for an estimated parameter."""
        return Total(self.observed, self.expected, self.deviation)

    @property
    def estimate(self) -> tuple[str, float] | None:
        return (self.parameter, self.fit.parameter) if self.estimated and self.fit.parameter else None

    @property
    def stated_parameter(self) -> float | None:
        """Return the parameter that the user stated, or None if it was estimated or the law has none."""
        return None if self.estimated else self.fit.parameter

    @property
    def places(self) -> Ints:
        return np.array([each.place for each in self.classes]).reshape(self.observed.shape)

    @property
    def kept(self) -> Floats:
        """Return the counts of the classes, with the zeros that were added for skipped values."""
        return self.observed

    @property
    def class_labels(self) -> list[str]:
        """Return a label for each class: the table's own if it has one, and otherwise the class's values or name."""
        labels, default = categories_of(self.table), "Column" if len(self.rows) == 1 else "Row"
        return [
            each.label
            if each.place < 0 or labels[each.place] == default_label(default, each.place)
            else labels[each.place]
            for each in self.classes
        ]

    @property
    def row_labels(self) -> list[str]:
        return super().row_labels if len(self.rows) == 1 else self.class_labels

    @property
    def column_labels(self) -> list[str]:
        return self.class_labels if len(self.rows) == 1 else super().column_labels

    def table_of(self, cells: Floats | Ints) -> Table:
        """Return a one-column table of the classes, with `cells` as its counts.

        A randomly drawn table can have values beyond the last class. They are added to that class, which is then
        labelled as open-ended.
        """
        labels, last = self.class_labels, len(self.classes) - 1
        if cells[last + 1 :].any():
            labels[-1] = Class(self.classes[-1].low, math.inf).label
        return Table(np.append(cells[:last], cells[last:].sum())[:, None], labels, ["Count"])

    @property
    def first_cell(self) -> str:
        return self.class_labels[0]

    @property
    def subject(self) -> str:
        return f"departure from {self.law}"

    @property
    def hypotheses(self) -> tuple[str, str]:
        law = self.law
        if self.stated_parameter:
            law += f" in which the {self.parameter} is {format_number(self.stated_parameter, 6)}"
        return f"The counts follow {law}.", f"The counts do not follow {law}."

    @property
    def fisher_name(self) -> str:
        return "Multinomial"

    @property
    def expected_working(self) -> Working:
        return Working(r"n \times \mathrm{probability}", r"# \times #", (self.n, self.fit.chances[0]))

    @property
    def df_working(self) -> Working:
        return one_way_df(self.observed.size, self.estimated)

    @property
    def residual_variance(self) -> Floats:
        """Return the null variance of each Pearson residual, which estimating the parameter reduces.

        For a class with probability p and slope p′ it is 1 − p − p′²/(p·information) (Rao, 1973, section 6b),
        without the last term if nothing was estimated. It is NaN where no variance is left.
        """
        fit = self.fit
        variance = share_of_others(fit.chances)
        if self.estimated:
            variance = variance - fit.slopes**2 / fit.chances / fit.information
        return np.where(variance > 1e-12, variance, np.nan).reshape(self.observed.shape)


def categories_of(table: Table) -> tuple[str, ...]:
    """Return the category labels of a one-way table, whether it is a row or a column."""
    return table.column_labels if len(table.counts) == 1 else table.row_labels
