"""This module finds the layers on a flat sheet, where each lies under a heading: a row with a name and no counts."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import count, takewhile

from powerdiv.statistic.table import default_label


@dataclass(frozen=True)
class Layer:
    """One layer of a sheet.

    `heading` is the index of the row that names it, or None if no row does. `rows` are the indices of its other
    rows in the sheet, and `labels` are their labels.
    """

    name: str
    heading: int | None
    rows: tuple[int, ...]
    labels: tuple[str, ...]

    @property
    def start(self) -> int:
        """Return the index of the layer's first row in the sheet, which is its heading if it has one."""
        return self.rows[0] if self.heading is None else self.heading


def unused_name(names: Collection[str]) -> str:
    """Return a default name for a new layer, such as "Layer 3", that is not among `names`."""
    return next(name for k in count(len(names)) if (name := default_label("Layer", k)) not in names)


def _runs(labels: Sequence[str], typed: Sequence[int]) -> list[tuple[int | None, list[int]]]:
    """Return the index of each heading, or None for a layer without one, with the indices of the rows under it.

    A row without counts is a category and not a heading if a row with counts has the same label, unless that would
    give one layer the same row twice.
    """
    filled, last, keys = set(typed), max(typed, default=-1), [label.casefold() for label in labels]
    categories = {keys[row] for row in typed}
    runs: list[tuple[int | None, list[int]]] = []
    is_open = False

    def is_heading(row: int) -> bool:
        heading, rows = runs[-1] if is_open else (None, [])
        above = {keys[each] for each in rows}
        if keys[row] in categories:  # Layers and rows may both be Yes and No, but no layer has a row twice.
            below = {keys[each] for each in takewhile(filled.__contains__, count(row + 1))}
            return keys[row] in above | below
        # Labels may be typed ahead of their counts.
        is_ahead = heading is not None and heading > last and bool(keys[row - 1])
        return not is_ahead or not above.isdisjoint(keys[row + 1 : row + 2])

    for row, key in enumerate(keys):
        if row not in filled and not key:
            is_open = is_open and not runs[-1][1]
        elif row not in filled and is_heading(row):
            runs.append((row, []))
            is_open = True
        else:
            if not is_open:
                runs.append((None, []))
            runs[-1][1].append(row)
            is_open = True
    return runs


def sections_in(labels: Sequence[str], typed: Sequence[int]) -> list[Layer]:
    """Return every layer of a sheet, even one that has no counts yet.

    `labels` are the sheet's row labels, and `typed` are the indices of the rows with counts.
    """
    filled = set(typed)
    layers: list[Layer] = []
    first: tuple[str, ...] = ()
    for heading, rows in _runs(labels, typed):
        names = tuple(
            labels[row] or (first[place] if place < len(first) else default_label("Row", place))
            for place, row in enumerate(rows)
        )
        name = unused_name([layer.name for layer in layers]) if heading is None else labels[heading]
        layers.append(Layer(name, heading, tuple(rows), names))
        first = first or names * any(row in filled for row in rows)
    return layers


def with_counts(sections: Sequence[Layer], last: int) -> list[Layer]:
    """Return the layers cut off after row `last`, the last with counts, leaving out any that become empty."""
    sizes = [sum(row <= last for row in layer.rows) for layer in sections]
    return [
        replace(layer, rows=layer.rows[:size], labels=layer.labels[:size])
        for layer, size in zip(sections, sizes, strict=True)
        if size
    ]


def sheet_rows(layers: Sequence[str]) -> list[int | str]:
    """Return the layout of a layered sheet, given the name of the layer of each row of a table.

    Each entry is one row of the sheet: a layer's name for a heading, or else the index of a row of the table.
    """
    rows: dict[str, list[int | str]] = {}
    for row, name in enumerate(layers):
        rows.setdefault(name, [name]).append(row)
    return [each for layer in rows.values() for each in layer]
