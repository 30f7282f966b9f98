"""This module defines the test of conditional independence in a three-way table, whose strata are called layers."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from powerdiv.basics import sources
from powerdiv.basics.arrays import Floats, Ints
from powerdiv.basics.errors import InputError
from powerdiv.basics.formatting import format_number, format_p
from powerdiv.basics.notes import Note
from powerdiv.chisquared.count_rules import broken_rules
from powerdiv.chisquared.tails import Tail, tail
from powerdiv.designs.design import Design, FollowUp, Groups, Working, few_of
from powerdiv.designs.independence import Independence, association_in, more_common, variables_of
from powerdiv.designs.linear_test import LinearTest
from powerdiv.designs.mantel_haenszel import MOST_CELLS, GeneralAssociation, leeway
from powerdiv.designs.options import DesignOptions, Orientation
from powerdiv.statistic.table import Table, default_label

POOLED = "All layers pooled"


@dataclass(frozen=True, eq=False)
class Layered(Design):
    """The test that rows and columns are independent within every layer, with Mantel-Haenszel's test beside it.

    Each layer's expected counts come from its own margins. `observed` is a single row that holds the cells of every
    layer with at least two filled rows and two filled columns. `parts` has the design of each such layer.

    `cube` holds the counts of all the layers, in the shape (layers, rows, columns), without the rows and columns
    that are empty everywhere. `names` label its layers and `categories` its rows. `cells` gives each tested cell's
    index in the flattened cube, and `cube_places` gives each cube cell's index in the flattened table, or −1.
    """

    title = "test of independence within layers"
    finding = "of association within layers"
    given = "row and column totals in each layer"

    names: tuple[str, ...]
    categories: tuple[str, ...]
    cube: Floats
    cube_places: Ints
    cells: Ints
    parts: tuple[Independence, ...]

    @classmethod
    def suits(cls, table: Table) -> bool:
        return bool(table.layers)

    @classmethod
    def of(cls, table: Table, stated: DesignOptions) -> Self:
        names, categories, rows = _arranged(table)
        columns = np.flatnonzero(table.counts.any(axis=0))
        places = np.where(rows[..., None] < 0, -1, rows[..., None] * table.counts.shape[1] + columns)
        cube = np.where(places < 0, 0, table.counts.take(places))
        is_used = cube.any(axis=(0, 2))
        cube, places, categories = (
            cube[:, is_used],
            places[:, is_used],
            np.array(categories)[is_used].tolist(),
        )
        says = (cube.any(axis=2).sum(axis=1) > 1) & (cube.any(axis=1).sum(axis=1) > 1)
        if not says.any():
            raise InputError("No layer has counts in two rows and two columns, so there is nothing to test.")
        parts = tuple(Independence.of(Table(layer), stated) for layer in cube[says])
        cells = np.concatenate(
            [
                k * cube[0].size + part.places.ravel()
                for k, part in zip(np.flatnonzero(says), parts, strict=True)
            ]
        )
        observed, expected, deviation = (
            np.concatenate([getattr(part, name).ravel() for part in parts])[None]
            for name in ("observed", "expected", "deviation")
        )
        df, notes = sum(part.df for part in parts), []
        if silent := [f"“{names[k]}”" for k in np.flatnonzero(~says)]:
            message = f"Layers left out, since they are empty or have only one filled row or column: {few_of(silent)}."
            notes.append(Note("empty-dropped", f"{message} That makes df = {df:,}."))
        elif observed.size < max(cube.size, table.counts.size):
            message = (
                f"Rows or columns that are empty in a layer were left out of it. That makes df = {df:,}."
            )
            notes.append(Note("empty-dropped", message))
        kept = np.flatnonzero(table.counts.any(axis=1))
        own = names, tuple(categories), cube, places, cells, parts
        return cls(table, kept, columns, observed, expected, deviation, df, 0, tuple(notes), *own)

    @property
    def n(self) -> float:
        """Return the number of cases in all the layers, including the layers that are not tested."""
        return float(self.cube.sum())

    @property
    def blocks(self) -> tuple[Design, ...]:
        return self.parts

    @property
    def places(self) -> Ints:
        return self.cube_places.take(self.cells)[None]

    @property
    def same_residual_as(self) -> Ints:
        starts = np.cumsum([0, *(part.observed.size for part in self.parts[:-1])])
        return np.concatenate(
            [start + part.same_residual_as.ravel() for start, part in zip(starts, self.parts, strict=True)]
        )[None]

    @property
    def is_fourfold(self) -> bool:
        """Return whether the layers are 2×2 tables."""
        return self.cube.shape[1:] == (2, 2)

    @property
    def follow_ups(self) -> tuple[FollowUp, ...]:
        return ("forest",) if self.is_fourfold else ()

    @cached_property
    def pooled(self) -> Independence:
        """Return the test of independence for the table summed over its layers."""
        return Independence.of(
            Table(self.cube.sum(axis=0), self.categories, self.column_labels), DesignOptions()
        )

    @property
    def groups(self) -> Groups:
        """Return each layer's filled rows as one panel, followed by a panel for the pooled table."""
        stack, panels = np.vstack([self.cube, self.cube.sum(axis=0)[None]]), (*self.names, POOLED)
        layers, rows = np.nonzero(stack.any(axis=2))
        return Groups(
            stack[layers, rows],
            [self.categories[row] for row in rows],
            self.column_labels,
            self.table.row_title,
            self.table.column_title,
            panels=[panels[layer] for layer in layers],
        )

    @cached_property
    def pooled_test(self) -> Tail:
        """Return Pearson's chi-squared test of the table summed over its layers."""
        return tail(float((self.pooled.deviation**2 / self.pooled.expected).sum()), self.pooled.df)

    @property
    def rests_on_linear_test(self) -> bool:
        return True

    @property
    def mean_shift(self) -> float:
        """Return Σ df/(n − 1) over the layers, since given its margins a layer's X² has the mean df × n/(n − 1)."""
        return sum(part.df / max(part.n - 1, 1) for part in self.parts)

    def direction(self, is_greater: bool) -> str:
        first = self.parts[0]
        rows = [self.categories[row] for row in first.rows]
        return f"{more_common(self.column_labels[first.columns[0]], rows, is_greater)} {self.within}"

    @property
    def orientation(self) -> Orientation:
        first = self.parts[0]
        rows = [self.categories[row] for row in first.rows]
        return Orientation("association", rows, [self.column_labels[column] for column in first.columns])

    @property
    def sources(self) -> tuple[str, ...]:
        if self.is_cochrans_q:
            return (sources.COCHRAN_Q,)
        return (sources.MANTEL_HAENSZEL, sources.BRESLOW_DAY if self.is_fourfold else sources.LANDIS)

    @property
    def is_cochrans_q(self) -> bool:
        """Return whether each layer is one case that answers yes or no under three or more conditions.

        The Cochran-Mantel-Haenszel test is then Cochran's Q.
        """
        return any(
            self.cube.shape[answers] == 2 < self.cube.shape[3 - answers]
            and (self.cube.sum(axis=answers) == 1).all()
            for answers in (1, 2)
        )

    @property
    def linear_test(self) -> LinearTest | None:
        return self.general_association

    @cached_property
    def general_association(self) -> LinearTest | None:
        """Return the Cochran-Mantel-Haenszel test, or None if the layers are too large or one has n ≤ 1."""
        test = GeneralAssociation.of(self.cube, self.cells)
        if test is None:
            return None
        name = "Cochran's Q" if self.is_cochrans_q else "Mantel-Haenszel"
        return LinearTest(
            key="mantel-haenszel",
            name=name,
            title="Cochran’s Q test" if self.is_cochrans_q else "Cochran-Mantel-Haenszel test",
            symbol="Q" if self.is_cochrans_q else "M²",
            finding="of a common association",
            subject=f"common {self.subject}",
            hypotheses=(self.hypotheses[0], "They are associated in the same way across the layers."),
            direction=self.direction,
            contrast=(
                f"# looks for association in any layer, in any direction. {name} looks for one "
                "that the layers share, and δ plays no part in it."
            ),
            rule=r"(\sum O - \sum E)^{T} V^{-1} (\sum O - \sum E)",
            components=test.components(self.deviation.T)[:, 0],
            components_of=test.components,
            layers=self.cube,
            pooled=leeway(self.cube),
        )

    def notes_at(self, alpha: float) -> tuple[Note, ...]:
        """Return the design's notes, after any that say pooling misleads or Mantel-Haenszel's test is left out."""
        return (*self._pooling_notes(alpha), *self.notes)

    def _pooling_notes(self, alpha: float) -> list[Note]:
        test = self.general_association
        if test is None:
            message = (
                f"Mantel-Haenszel's test needs layers of at most {MOST_CELLS} cells, each with n above 1."
            )
            return [Note("companion-left-out", message)]
        if len(self.names) < 2:
            return []
        within, pooled = test.tail, self.pooled_test
        are_trusted = test.is_chi_squared_trusted and not broken_rules(self.pooled.expected)
        # If either chi-squared p-value is not trusted, the two must lie well to either side of α.
        (less, more), room = sorted([within.p, pooled.p]), 1 if are_trusted else 4
        if self.is_fourfold and self._reverses(test):
            fault = "would reverse the direction of the association (Simpson's paradox)"
        elif less * room <= alpha < more / room:
            fault = f"would change the verdict at α = {format_number(alpha)}"
        else:
            return []
        figures = (
            f" The pooled table has a two-sided p = {format_p(pooled, 3, alpha)}, and "
            f"Mantel-Haenszel's test has p = {format_p(within, 3, alpha)}."
        )
        return [Note("pooling-misleads", f"Pooling the layers {fault}." + figures * are_trusted)]

    def _reverses(self, within: LinearTest) -> bool:
        """Return whether the pooled and common odds ratios lie over a standard error to opposite sides of 1."""
        are_opposite = within.components[0] * self.pooled.deviation[0, 0] < 0
        return bool(are_opposite and min(within.statistic, self.pooled_test.x) > 1)

    @property
    def within(self) -> str:
        """Return the phrase "within the layers", or "within the levels of" the layer variable if it has a title."""
        return (
            f"within the levels of {self.table.layer_title}"
            if self.table.layer_title
            else "within the layers"
        )

    @property
    def subject(self) -> str:
        return f"{association_in(self.table)} {self.within}"

    @property
    def hypotheses(self) -> tuple[str, str]:
        both = variables_of(self.table)
        return f"{both} are independent {self.within}.", f"{both} are associated in at least one layer."

    @property
    def fisher_name(self) -> str:
        return "Fisher"

    @property
    def expected_working(self) -> Working:
        rule = r"\frac{\mathrm{row\ total} \times \mathrm{column\ total}}{\mathrm{layer\ total}}"
        first = self.parts[0].expected_working
        return Working(rule, first.template, first.numbers)

    @property
    def df_working(self) -> Working:
        dfs = [part.df for part in self.parts]
        rule = r"\sum_{\mathrm{layers}} (\mathrm{rows} - 1)(\mathrm{columns} - 1)"
        shown = tuple(dfs[:5])
        terms = " + ".join("#" for _ in shown)
        return Working(rule, terms if len(shown) == len(dfs) else terms + r" + \cdots", shown)

    @property
    def residual_variance(self) -> Floats:
        return np.concatenate([part.residual_variance.ravel() for part in self.parts])[None]


def _arranged(table: Table) -> tuple[tuple[str, ...], list[str], Ints]:
    """Return the layers' names, the row categories, and the table's row index for each layer and category.

    The index is −1 where a layer lacks a category. Rows are matched across layers by their labels, and an
    unlabelled row is matched with the row at the same position in the first layer.
    """
    layers: dict[str, dict[str, int]] = {}
    spellings: dict[str, str] = {}
    for row, (name, label) in enumerate(zip(table.layers, table.row_labels, strict=True)):
        layer, first = layers.setdefault(name, {}), list(next(iter(layers.values())))
        if label == default_label("Row", row):
            is_known = len(layers) > 1 and len(layer) < len(first)
            label = first[len(layer)] if is_known else default_label("Row", len(layer))
        label = spellings.setdefault(label.casefold(), label)
        if layer.setdefault(label, row) != row:
            raise InputError(f"The layer “{name}” has two rows called “{label}”.")
    categories = list(spellings.values())
    if len(layers) > 1 and len(categories) > max(map(len, layers.values())):
        raise InputError(
            f"No layer has all the rows ({few_of([f'“{label}”' for label in categories])}). Give the rows the "
            "same labels in every layer, with zeros where a layer has no cases."
        )
    rows = [[layer.get(label, -1) for label in categories] for layer in layers.values()]
    return tuple(layers), categories, np.array(rows)
