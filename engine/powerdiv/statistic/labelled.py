"""This module takes the values and labels out of data frames, series and mappings.

It recognises pandas objects by their attributes, so pandas need not be installed.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from powerdiv.basics.arrays import Floats
from powerdiv.basics.errors import InputError
from powerdiv.basics.limits import MAX_CATEGORIES, check_shape
from powerdiv.basics.notes import Note
from powerdiv.statistic.cells import ObjectCells, cells_of, numbers_in, uneven

_LIKE_A_NUMBER = re.compile(r"[-+]?[\d\s.,'%()]*(e[-+]?\d+)?", re.IGNORECASE)
_LIKE_A_RANGE = re.compile(r"[<>≤≥].*|\d[\d.]* ?(\+|[-–] ?\d.*|(to|or) .*)")
_LAYERS_HINT = (
    "For layers, put their rows one under another, and name the layer of each row: Table(rows, layers=[...])."
)


@dataclass(frozen=True)
class AxisLabels:
    """The category labels along one axis, which may be absent, and the name of their variable.

    A default index, 0 to k − 1, goes in `numbers` instead of `labels`. It is kept because pandas also gives such an
    index to categories that really have those codes.
    """

    labels: tuple[str, ...] = ()
    title: str = ""
    numbers: tuple[str, ...] = ()

    @property
    def keys(self) -> tuple[str, ...]:
        """Return the labels, or else the default index, for matching categories."""
        return self.labels or self.numbers

    def padded(self, size: int) -> tuple[str, ...]:
        """Return the labels, or `size` blank ones if there are none."""
        return self.labels or ("",) * size

    def name(self, place: int) -> str:
        """Return how a message names the category at this index: by its quoted label, or else its number from 1."""
        return f"“{self.labels[place]}”" if self.labels and self.labels[place] else str(place + 1)


_BARE = AxisLabels()


@dataclass(frozen=True, eq=False)
class Labelled:
    """A two-dimensional array of values that are not yet checked, with whatever labels came with them."""

    cells: ObjectCells
    rows: AxisLabels = _BARE
    columns: AxisLabels = _BARE
    notes: tuple[Note, ...] = ()

    @property
    def has_labels(self) -> bool:
        """Return whether either axis has labels, other than a default index."""
        return bool(self.rows.labels or self.columns.labels)

    @property
    def categories(self) -> AxisLabels:
        """Return the labels that run along a single row or column."""
        return self.columns if len(self.cells) == 1 else self.rows

    def counts(self, is_layered: bool = False) -> Floats:
        """Return the cells as finite floats, or raise `InputError` if one is not or if the table is too large."""
        if is_layered:
            check_shape(len(self.cells), self.cells.shape[1], is_layered)
        else:
            _check_size(*self.cells.shape)
        return numbers_in(
            self.cells, lambda i, j: f"The count in row {self.rows.name(i)}, column {self.columns.name(j)}"
        )


def labelled(values: Any, name: str = "counts", *, flat: bool = False) -> Labelled:
    """Split a list, array, mapping, series or data frame into its cells and their labels.

    Keys that are pairs are taken as (row, column), unless `flat` asks for one category for each key. `name` says
    what the values are, for error messages.
    """
    if _is_indexed(values) and hasattr(values, "columns"):
        return _from_frame(values, name)
    if _is_keyed(values):
        return _from_keys(values, name, flat)
    if isinstance(values, list | tuple) and values and all(map(_is_keyed, values)):
        first, *others = (set(_side(row).keys) for row in values)
        if not others or any(first & labels for labels in others):
            return _from_rows(values, _BARE, name)
    try:
        return Labelled(cells_of(values, name))
    except InputError as error:
        if name == "counts" and _depth(values) == 3:
            raise InputError(f"{error} {_LAYERS_HINT}") from None
        raise


def _depth(values: Any) -> int:
    if isinstance(values, list | tuple):
        return 1 + (_depth(values[0]) if values else 0)
    return int(getattr(values, "ndim", 0))


def _is_indexed(values: object) -> bool:
    return hasattr(getattr(values, "index", None), "names")


def _is_keyed(values: object) -> bool:
    return isinstance(values, Mapping) or _is_indexed(values)


def _check_size(rows: int, columns: int) -> None:
    """Refuse an oversized input, such as raw data, early, but leave room for a row and a column of totals."""
    if max(rows, columns) > MAX_CATEGORIES + 1:
        check_shape(rows, columns)


def _text(key: object) -> str:
    return ", ".join(filter(None, map(_text, key))) if isinstance(key, tuple) else str(key)


def _titles(index: object) -> list[str]:
    """Return the names of an index's levels, blanking the row_0 and col_0 that `pandas.crosstab` makes up."""
    names = ["" if name is None else _text(name) for name in getattr(index, "names", ())]
    return ["" if re.fullmatch(r"(row|col)_\d", name) else name for name in names]


def _side_of(index: Any) -> AxisLabels:
    is_default = (getattr(index, "start", None), getattr(index, "step", None)) == (
        0,
        1,
    ) and index.name is None
    keys = tuple(map(_text, index))
    return AxisLabels(numbers=keys) if is_default else AxisLabels(keys, _text(tuple(_titles(index))))


def _side(keyed: Any) -> AxisLabels:
    return _side_of(keyed.keys())


def _from_frame(frame: Any, name: str) -> Labelled:
    cells = cells_of(np.asarray(frame, dtype=object), name)
    rows, columns = _side_of(frame.index), _side_of(frame.columns)
    if not _starts_with_labels(cells):
        return Labelled(cells, rows, columns)
    title = columns.labels[0] if columns.labels else ""
    labels = tuple(cell if isinstance(cell, str) else "" for cell in cells[:, 0])
    rows = AxisLabels(labels, "" if re.fullmatch(r"Unnamed: \d+", title) else title)
    return Labelled(cells[:, 1:], rows, AxisLabels(columns.labels[1:], columns.title))


def _starts_with_labels(cells: ObjectCells) -> bool:
    """Return whether the first column holds row labels.

    Counts written as text, such as 1,204, are not labels, even with one typing mistake among them.
    """
    texts = [cell for cell in cells[:, 0] if isinstance(cell, str)]
    if cells.shape[1] < 2 or not texts:
        return False
    if words := [text for text in texts if not _LIKE_A_NUMBER.fullmatch(text)]:
        return 2 * len(words) > len(cells) or any(map(_LIKE_A_RANGE.fullmatch, words))
    are_codes = len(texts) == len(cells) and all(map(str.isdecimal, texts))
    return are_codes and not any(isinstance(cell, str) for cell in cells[:, 1:].ravel())


def _from_keys(keyed: Any, name: str, flat: bool) -> Labelled:
    keys, values = list(keyed.keys()), [value for _, value in keyed.items()]
    if any(_is_keyed(value) or isinstance(value, list | tuple) or np.ndim(value) for value in values):
        return _from_rows(values, _side(keyed), name)
    cells = cells_of(values, name)
    if flat or not any(isinstance(key, tuple) and len(key) > 1 for key in keys):
        return Labelled(cells, columns=_side(keyed))
    if odd := [key for key in keys if not (isinstance(key, tuple) and len(key) == 2)]:
        raise InputError(f"The key “{_text(odd[0])}” is not a pair of a row and a column.")
    return _from_pairs([(_text(row), _text(column)) for row, column in keys], cells[0], _titles(keyed.keys()))


def _from_pairs(pairs: list[tuple[str, str]], values: ObjectCells, titles: list[str]) -> Labelled:
    """Build a table from values keyed by (row, column). An absent pair never occurred, so its count is zero."""
    rows, columns = (tuple(dict.fromkeys(side)) for side in zip(*pairs, strict=True))
    _check_size(len(rows), len(columns))
    cells, seen = np.zeros((len(rows), len(columns)), dtype=object), set()
    for (row, column), value in zip(pairs, values, strict=True):
        if (row, column) in seen:
            raise InputError(f"Row “{row}”, column “{column}” has more than one count.")
        seen.add((row, column))
        cells[rows.index(row), columns.index(column)] = value
    row_title, column_title = titles or ("", "")
    return Labelled(cells, AxisLabels(rows, row_title), AxisLabels(columns, column_title))


def _from_rows(rows: Sequence[Any], side: AxisLabels, name: str) -> Labelled:
    """Stack rows into a table, lining up their cells by key if they have keys."""
    parts = [labelled(row, name, flat=True) for row in rows]
    if any(len(part.cells) > 1 for part in parts):
        hint = f" {_LAYERS_HINT}" if name == "counts" else ""
        raise InputError(f"The {name} can have at most two dimensions.{hint}")
    if not any(part.has_labels for part in parts):
        if len({part.cells.size for part in parts}) > 1:
            raise uneven(name)
        return Labelled(np.vstack([part.cells for part in parts]), side)
    columns = tuple(dict.fromkeys(label for part in parts for label in part.columns.keys))
    _check_size(len(parts), len(columns))
    cells, absent = np.zeros((len(parts), len(columns)), dtype=object), []
    for i, part in enumerate(parts):
        labels = part.columns.keys
        if len(set(labels)) != part.cells.size:
            raise InputError(
                f"Row {side.name(i)} needs a different label for each count, as the others have."
            )
        cells[i, [columns.index(label) for label in labels]] = part.cells[0]
        absent += [f"row {side.name(i)}, column “{label}”" for label in columns if label not in labels]
    notes = [
        Note("blank-as-zero", f"Absent cells count as zero; the first is in {cell}.") for cell in absent[:1]
    ]
    return Labelled(cells, side, AxisLabels(columns, parts[0].columns.title), tuple(notes))
