"""The numbers of a layout as arrays, before any is known to be a count."""

from dataclasses import dataclass, replace
from math import nan

import numpy as np

from powerdiv.basics.arrays import Bools, Floats
from powerdiv.basics.errors import InputError
from powerdiv.basics.limits import MAX_TOTAL
from powerdiv.reading.counts import CountReader, is_blank, is_number
from powerdiv.reading.layouts.figures import Figure, figures_of
from powerdiv.reading.layouts.layout import Layout
from powerdiv.reading.layouts.totals import is_total_label
from powerdiv.reading.layouts.words import NO_VALUE, NOT_COUNTS, Hint, hint_of

# Side 0 is the rows, and side 1 the columns.
KINDS = ("row", "column")


@dataclass(frozen=True, eq=False)
class Printed:
    """Numbers with the unit of each one's last digit. NaN is a cell with none."""

    values: Floats
    steps: Floats
    is_percent: Bools

    @classmethod
    def of(cls, figures: list[list[Figure]]) -> "Printed":
        return cls(
            np.array([[figure.value for figure in row] for row in figures]),
            np.array([[figure.step for figure in row] for row in figures]),
            np.array([[figure.is_percent for figure in row] for row in figures]),
        )

    @property
    def is_fraction(self) -> Bools:
        return np.asarray(self.values > np.floor(self.values))


@dataclass(frozen=True, eq=False)
class Block:
    """`beside` has the figures in brackets, and `sizes` what events are out of. `is_bad` marks what cannot be a count.

    For each side, `names` has each line's name, and `numbers` its number in the source. `corner`
    is the heading over the labels.
    """

    own: Printed
    beside: Printed
    sizes: Floats
    is_bad: Bools
    names: tuple[list[str], list[str]]
    numbers: tuple[list[int], list[int]]
    corner: str

    def hints(self, side: int) -> list[Hint | None]:
        """A line whose every figure has a % sign is one of percentages, whatever it is called."""
        filled, marked = (
            np.moveaxis(mask, side, 0) for mask in (~np.isnan(self.own.values), self.own.is_percent)
        )
        are_percentages = (marked.any(axis=1) & (marked == filled).all(axis=1)).tolist()
        are_small = np.nan_to_num(self.own.values).max(axis=1 - side) < 1
        hints: list[Hint | None] = [hint_of(name) for name in self.names[side]]
        for line, name in enumerate(self.names[side]):
            if are_percentages[line] and hints[line] != "expected":
                hints[line] = "percent"
            elif are_small[line] and name.lower() == "p" and (self.own.values >= 1).any():
                hints[line] = "statistic"
        return hints

    def describe(self, side: int, line: int) -> str:
        name = self.names[side][line]
        return f"{KINDS[side]} {self.numbers[side][line]}" + f" (“{name}”)" * bool(name)

    def option(self, side: int, line: int, role: str) -> str:
        return f"--{KINDS[side]}-role {self.numbers[side][line]}={role}"

    def how_to_count(self, side: int, line: int) -> str:
        return f"If it holds counts, say so ({self.option(side, line, 'count')})."


def block_of(layout: Layout, column_names: list[str], reader: CountReader) -> Block:
    texts = [[line[j] for j in layout.columns] for line in layout.body]
    pairs = [[figures_of(text, reader) for text in row] for row in texts]
    own, beside = (Printed.of([[pair[k] for pair in row] for row in pairs]) for k in (0, 1))
    for i, k in np.argwhere(np.abs(own.values) > 4 * MAX_TOTAL)[:1].tolist():
        place = f"Row {layout.body[i].number}, column {layout.columns[k] + 1}"
        raise InputError(f"{place}: {texts[i][k][:40]} passes the limit of 10^15 on the total.")
    is_bad = np.array(
        [
            [not (is_blank(text) or (is_number(text) and reader.value(text) is not None)) for text in row]
            for row in texts
        ]
    )
    return Block(
        own,
        beside,
        np.array([[getattr(text, "size", nan) for text in row] for row in texts]),
        is_bad,
        ([_row_name([line[j] for j in layout.labels]) for line in layout.body], column_names),
        ([line.number for line in layout.body], [j + 1 for j in layout.columns]),
        layout.name_of(layout.labels[-1]) if layout.labels else "",
    )


def turned_inside_out(block: Block) -> Block | None:
    """The reading of 62.9 (22) in which the count is in the brackets, if those could all be counts."""
    own, beside = block.own, block.beside
    paired = ~np.isnan(beside.values)
    if (
        not paired.any()
        or beside.is_percent.any()
        or (beside.steps < 1).any()
        or (own.values[paired] > 100).any()
    ):
        return None

    def mixed(first: Printed, second: Printed) -> Printed:
        return replace(
            first,
            values=np.where(paired, second.values, first.values),
            steps=np.where(paired, second.steps, first.steps),
        )

    return replace(block, own=mixed(own, beside), beside=mixed(beside, own))


def _row_name(labels: list[str]) -> str:
    """The innermost label, unless it only says "Count" beside one that makes the row a total or missing."""
    inner = next(filter(None, reversed(labels)), "")
    outer = next((text for text in labels if is_total_label(text) or hint_of(text) in NO_VALUE), "")
    return outer if outer and hint_of(inner) not in NOT_COUNTS else inner
