"""Counting the cases in each combination of categories, without those that have a missing value."""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from powerdiv.basics.arrays import Floats
from powerdiv.basics.hints import Hint, HintedMessage
from powerdiv.basics.notes import Note
from powerdiv.reading.cases.coding import Codes, Column
from powerdiv.reading.cases.labels import is_missing
from powerdiv.reading.cases.loading import Cases
from powerdiv.reading.cases.outline import filled_down
from powerdiv.reading.cases.weights import bad_weight, frequency_notes, weights_in
from powerdiv.reading.options import ReadOptions

CountsByCategory = dict[tuple[str, ...], float]


_MOST_BINS = 1 << 20


def _combinations(
    columns: list[Column], is_ordered: bool, weights: Floats | None
) -> tuple[list[list[int]], list[int], list[float]]:
    """Return the combinations that occur, as a list of codes per column, with their numbers of rows and total
    weights.

    They are in order of first appearance if `is_ordered`. Otherwise their order is not to be relied on.
    """
    shape = [len(column.found) for column in columns]
    keys: Codes = columns[0].codes.astype(np.int64)
    for column in columns[1:]:
        keys *= len(column.found)
        keys += column.codes
    names = None
    if math.prod(shape) > _MOST_BINS:
        names, keys = np.unique(keys, return_inverse=True)
    times = np.bincount(keys)
    totals = times if weights is None else np.bincount(keys, weights)
    found, earliest = np.flatnonzero(times), np.full(len(times), len(keys))
    if is_ordered or names is not None:
        np.minimum.at(earliest, keys, np.arange(len(keys)))
    found = found[np.argsort(earliest[found], kind="stable")]
    codes = np.unravel_index(found if names is None else names[found], shape)
    return [each.tolist() for each in codes], times[found].tolist(), totals[found].astype(np.float64).tolist()


def count_cells(
    cases: Cases, variables: list[int], weight: int | None, options: ReadOptions
) -> tuple[CountsByCategory, list[Note]]:
    """Return the count of each combination of categories, and notes. Rows with a missing value are left out."""
    columns = [cases.columns[place] for place in variables]
    size = len(columns[0].codes)
    if not size:
        return {}, []
    if weight is not None:
        return sum_frequencies(cases, variables, weight, options)
    codes, times, totals = _combinations(columns, is_ordered=len(variables) == 1, weights=None)
    decoded = _decoded(codes, columns, cases, variables, options.keep_na)
    cells: CountsByCategory = {}
    missing: Counter[str] = Counter()
    for (labels, gap), rows, total in zip(decoded, times, totals, strict=True):
        if gap is None:
            cells[labels] = cells.get(labels, 0) + total
        else:
            missing[gap] += rows
    return cells, _missing_notes(missing, size)


def sum_frequencies(
    cases: Cases, variables: list[int], weight: int, options: ReadOptions
) -> tuple[CountsByCategory, list[Note]]:
    """Return the total weight of each combination of categories in a frequency list, and notes."""
    columns, notes = [], []
    for place in variables:
        column, note = filled_down(cases, place, weight)
        columns.append(column)
        if note:
            notes.append(note)
    weights = weights_in(cases, weight, options)
    # As a last variable, the faults keep the rows whose weight is missing or invalid apart from the others.
    columns.append(weights.faults)
    codes, times, totals = _combinations(columns, is_ordered=True, weights=weights.values)
    decoded = _decoded(codes, columns, cases, [*variables, weight], options.keep_na)
    cells: CountsByCategory = {}
    missing: Counter[str] = Counter()
    for (labels, gap), fault, rows, total in zip(decoded, codes[-1], times, totals, strict=True):
        if gap is not None:
            missing[gap] += rows
        elif math.isnan(total):
            raise bad_weight(cases, weight, weights, int(np.argmax(weights.faults.codes == fault)))
        else:
            category = labels[:-1]
            cells[category] = cells.get(category, 0) + total
    notes += _missing_notes(missing, len(weights.values))
    notes += weights.notes
    notes += frequency_notes(cases, weight, weights.values, len(cells), options)
    return cells, notes


def _decoded(
    codes: list[list[int]], columns: list[Column], cases: Cases, places: list[int], keep_na: bool
) -> Iterator[tuple[tuple[str, ...], str | None]]:
    """Yield the labels of each combination of codes, with its first missing value, or None if it has none."""
    texts = [column.texts for column in columns]
    absent = []
    for place, found in zip(places, texts, strict=True):
        variable = cases.variable(place)
        absent.append([is_missing(text, keep_na, variable) for text in found])
    for key in zip(*codes, strict=True):
        labels = [str(found[code]) for found, code in zip(texts, key, strict=True)]
        gaps = [labels[k] for k, code in enumerate(key) if absent[k][code]]
        yield tuple(labels), gaps[0] if gaps else None


def _missing_notes(missing: Counter[str], size: int) -> list[Note]:
    """Return a note on how many of `size` rows were left out for each kind of missing value, if any were."""
    if not missing:
        return []
    kinds = ", ".join(
        f"{rows:,} “{text}”" if text else f"{rows:,} blank" for text, rows in missing.most_common()
    )
    hint = "" if list(missing) == [""] else Hint("--keep-na")
    message = HintedMessage(
        f"Left out {missing.total():,} of {size:,} rows for a missing value ({kinds})", hint, "."
    )
    return [Note("missing-dropped", message)]
