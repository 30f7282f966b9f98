"""Layers on a flat sheet: each lies under a row that has its name and no counts."""

from collections.abc import Sequence
from dataclasses import dataclass

from powerdiv.statistic.table import default_label


@dataclass(frozen=True)
class Layer:
    """`heading` is the row that names it, if one does. `labels` are those of its `rows`."""

    name: str
    heading: int | None
    rows: tuple[int, ...]
    labels: tuple[str, ...]


def layers_in(labels: Sequence[str], typed: Sequence[int]) -> list[Layer]:
    """`typed` are the rows with counts. A row without any is still a category if another layer has its label."""
    filled = set(typed)
    categories = {labels[row].casefold() for row in typed} - {""}
    runs: list[tuple[int | None, list[int]]] = []
    heading, is_open = None, False
    for row, label in enumerate(labels[: max(typed, default=-1) + 1]):
        if row in filled or label.casefold() in categories:
            if not is_open:
                runs.append((heading, []))
            runs[-1][1].append(row)
            heading, is_open = None, True
        else:
            heading, is_open = row if label else heading, False
    layers: list[Layer] = []
    for heading, rows in runs:
        first = layers[0].labels if layers else ()
        names = [
            labels[row] or (first[place] if place < len(first) else default_label("Row", place))
            for place, row in enumerate(rows)
        ]
        name = default_label("Layer", len(layers)) if heading is None else labels[heading]
        layers.append(Layer(name, heading, tuple(rows), tuple(names)))
    return layers


def sheet_rows(layers: Sequence[str]) -> list[int | str]:
    """For a table's layer of each row: what each row of the sheet holds, a layer's name or a row of the table."""
    rows: dict[str, list[int | str]] = {}
    for row, name in enumerate(layers):
        rows.setdefault(name, [name]).append(row)
    return [each for layer in rows.values() for each in layer]
