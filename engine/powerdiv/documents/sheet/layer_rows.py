"""Layers on a flat sheet: each lies under a row that has its name and no counts."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import count, takewhile

from powerdiv.statistic.table import default_label


@dataclass(frozen=True)
class Layer:
    """`heading` is the row that names it, if one does. `labels` are those of its `rows`."""

    name: str
    heading: int | None
    rows: tuple[int, ...]
    labels: tuple[str, ...]

    @property
    def start(self) -> int:
        return self.rows[0] if self.heading is None else self.heading


def unused_name(names: Collection[str]) -> str:
    return next(name for k in count(len(names)) if (name := default_label("Layer", k)) not in names)


def _runs(labels: Sequence[str], typed: Sequence[int]) -> list[tuple[int | None, list[int]]]:
    """Each heading, and the rows under it. A row without counts is still a category if a layer has its label."""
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
    """Every layer, even one that has no counts yet. `typed` are the rows with counts."""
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
    """The layers as far as the `last` row with counts."""
    sizes = [sum(row <= last for row in layer.rows) for layer in sections]
    return [
        replace(layer, rows=layer.rows[:size], labels=layer.labels[:size])
        for layer, size in zip(sections, sizes, strict=True)
        if size
    ]


def sheet_rows(layers: Sequence[str]) -> list[int | str]:
    """For a table's layer of each row: what each row of the sheet holds, a layer's name or a row of the table."""
    rows: dict[str, list[int | str]] = {}
    for row, name in enumerate(layers):
        rows.setdefault(name, [name]).append(row)
    return [each for layer in rows.values() for each in layer]
