"""Counting coded cases into a table, with notes on all that was left out or assumed."""

import math
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

import numpy as np

from powerdiv.basics.arrays import Floats
from powerdiv.basics.errors import InputError
from powerdiv.basics.hints import Hint, HintedMessage
from powerdiv.basics.limits import MAX_CATEGORIES
from powerdiv.basics.notes import Note
from powerdiv.reading.cases.coding import MOST_TEXTS, Codes, Column
from powerdiv.reading.cases.labels import is_missing, natural, similar
from powerdiv.reading.cases.loading import Cases
from powerdiv.reading.cases.long_pairs import occasion_title, occasions_in, paired_cells
from powerdiv.reading.cases.outline import filled_down
from powerdiv.reading.cases.surveys import weighted
from powerdiv.reading.cases.suspects import codes_apart, missing_codes, not_cases
from powerdiv.reading.cases.weights import bad_weight, frequency_notes, weights_in
from powerdiv.reading.counts import count_text, shorten
from powerdiv.reading.layouts.assembly import crossed_table
from powerdiv.reading.layouts.summary import without_totals
from powerdiv.reading.layouts.words import may_be_total
from powerdiv.reading.options import ReadOptions
from powerdiv.statistic.table import OrderSource, Table

CountsByCategory = dict[tuple[str, ...], float]
Sorter = Callable[[list[str]], list[str]]

_MOST_BINS = 1 << 20


def categories(cases: Cases, place: int, keep_na: bool) -> set[str] | None:
    """None if there are too many."""
    if place not in cases.columns or len(cases.columns[place].found) > MOST_TEXTS:
        return None
    variable = cases.variable(place)
    found = {str(text) for text in cases.columns[place].texts if not is_missing(text, keep_na, variable)}
    return found if len(found) <= MAX_CATEGORIES else None


def tabulate(
    cases: Cases,
    options: ReadOptions,
    left_out: Sequence[Collection[str]] = ((), (), ()),
    order: Sorter | None = None,
    always: Collection[str] = (),
) -> Table:
    """`left_out` has categories of each variable. `order` rearranges those that have no coded order.

    A table of one variable has the categories in `always`, even if they have no cases.
    """
    variables, weight = cases.header.chosen(options)
    names = [cases.header.key(place) for place in variables]
    for name, place in zip(names, variables, strict=True):
        if categories(cases, place, options.keep_na) is None:
            raise InputError(f"The column “{name}” has more than the limit of {MAX_CATEGORIES} categories.")
    identifier = cases.header.identifier(options)
    if identifier is not None and identifier not in cases.columns:
        raise InputError(
            f"The column “{options.id}” has so many IDs that the file must be read again for it."
        )
    cells, notes = _cells(
        cases, variables if identifier is None else [*variables, identifier], weight, options
    )
    notes = [*_file_notes(cases, options), *_heading_notes(cases, variables), *notes]
    conditions = [cases.subgroup] if cases.subgroup else []
    for k, name in enumerate(names):
        if gone := {key: cells.pop(key) for key in list(cells) if key[k] in left_out[k]}:
            labels = ", ".join(f"“{label}”" for label in dict.fromkeys(key[k] for key in gone))
            size = count_text(round(math.fsum(gone.values()), 6))
            notes.append(Note("category-left-out", f"Left out by choice: {labels} of “{name}” (n = {size})."))
            title = cases.variable(variables[k]).title or name
            conditions.append(f"{title} is not {' or '.join(dict.fromkeys(key[k] for key in gone))}")
    if not cells:
        raise InputError("No row has a value in the chosen columns, so there is nothing to count.")
    if weight is not None and options.totals and any(map(may_be_total, {x for key in cells for x in key})):
        keys = list(cells)
        kept, _, total_notes = without_totals(np.array([[cells[key]] for key in keys]), keys, [("",)])
        cells, notes = {keys[k]: cells[keys[k]] for k in kept}, notes + total_notes
    if len(variables) == 1:
        cells = {(label,): 0.0 for label in always} | cells
    titles = [cases.variable(place).title or cases.header.names[place] for place in variables]
    if identifier is not None:
        used = {key[0] for key in cells}
        found = [text for text in dict.fromkeys(cases.columns[variables[0]].texts) if text in used]
        occasions = occasions_in(found, cases.variable(variables[0]), names[0])
        cells, pair_notes = paired_cells(cells, occasions, cases.header.key(identifier))
        titles = [occasion_title(occasion, titles[0]) for occasion in occasions]
        variables, names, notes = [variables[1]] * 2, [names[1]] * 2, notes + pair_notes
    levels = [list(dict.fromkeys(key[k] for key in cells)) for k in range(len(variables))]
    is_square = identifier is not None or (_may_be_pairs(levels) and not any(left_out))
    if is_square:
        levels = [list(dict.fromkeys([*levels[0], *levels[1]]))] * 2
    orders: dict[str, OrderSource] = {}
    for k, (side, place) in enumerate(zip(("row", "column", "layer"), variables, strict=False)):
        found = sorted(levels[k], key=natural) if weight is None else levels[k]
        ranks = {level: rank for rank, level in enumerate(dict.fromkeys(cases.variable(place).levels))}
        found = order(found) if order else found
        levels[k] = sorted(found, key=lambda level: ranks.get(level, len(ranks)))
        orders[side] = "coded" if ranks else "sorted" if weight is None else "listed"
        if not options.keep_na:
            notes += codes_apart(levels[k], cases.variable(place).apart, names[k])
    notes += similar(levels)
    if not options.keep_na:
        notes += missing_codes(levels, names)
    if len(variables) == 1:
        table = Table([[cells[level,] for level in levels[0]]], ["Count"], *levels, column_title=titles[0])
        orders = {"column": orders["row"]}
    else:
        if not is_square or len(levels[0]) == 1:
            _check_both_vary(cells, names)
        table = crossed_table(cells, levels, titles)
    if options.any_weight is None and identifier is None:
        unused = [name for place, name in enumerate(cases.header.names) if place not in variables]
        notes += not_cases(table.counts, levels, unused)
    table = replace(
        table, notes=tuple(dict.fromkeys(notes)), orders=orders, subgroup=", and ".join(conditions)
    )
    return weighted(table, cases, options, levels, left_out) if cases.sample else table


def _file_notes(cases: Cases, options: ReadOptions) -> list[Note]:
    """Once there is a weight, the file's own need not be pointed out."""
    return [note for note in cases.notes if options.any_weight is None or note.code != "weight-variable"]


def _may_be_pairs(levels: list[list[str]]) -> bool:
    """One side has a single category of the other's, as when everyone passed the first time."""
    fewer, more = min(levels, key=len), max(levels, key=len)
    return len(levels) == 2 and len(fewer) == 1 and set(fewer) < set(more)


def _check_both_vary(cells: CountsByCategory, names: list[str]) -> None:
    for k, name in enumerate(names[:2]):
        if len(used := {key[k] for key, count in cells.items() if count}) == 1:
            raise InputError(
                f"The column “{name}” has only one category, “{shorten(used.pop())}”, "
                "and a test of association needs two or more."
            )


def _combinations(
    columns: list[Column], is_ordered: bool, weights: Floats | None
) -> tuple[list[list[int]], list[int], list[float]]:
    """Each column's codes in the combinations that occur, how often, and with what total weight.

    The order is that of first appearance.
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


def _cells(
    cases: Cases, variables: list[int], weight: int | None, options: ReadOptions
) -> tuple[CountsByCategory, list[Note]]:
    places, columns = list(variables), [cases.columns[place] for place in variables]
    notes: list[Note] = []
    if not (size := len(columns[0].codes)):
        return {}, []
    weights = None
    if weight is not None:
        for k, place in enumerate(variables):
            columns[k], note = filled_down(cases, place, weight)
            notes += filter(None, [note])
        weights = weights_in(cases, weight, options)
        places, columns = [*places, weight], [*columns, weights.faults]
    texts = [column.texts for column in columns]
    absent = [
        [is_missing(text, options.keep_na, cases.variable(place)) for text in found]
        for place, found in zip(places, texts, strict=True)
    ]
    codes, times, totals = _combinations(
        columns, weight is not None or len(variables) == 1, weights.values if weights else None
    )
    cells: CountsByCategory = {}
    missing: Counter[str] = Counter()
    for key, rows, total in zip(zip(*codes, strict=True), times, totals, strict=True):
        labels = [str(found[code]) for found, code in zip(texts, key, strict=True)]
        if gaps := [labels[k] for k, code in enumerate(key) if absent[k][code]]:
            missing[f"“{gaps[0]}”" if gaps[0] else "blank"] += rows
        elif weights and weight is not None and math.isnan(total):
            raise bad_weight(cases, weight, weights, int(np.argmax(weights.faults.codes == key[-1])))
        else:
            category = tuple(labels[: len(variables)])
            cells[category] = cells.get(category, 0) + total
    if missing:
        kinds = ", ".join(f"{times:,} {kind}" for kind, times in missing.most_common())
        hint = "" if list(missing) == ["blank"] else Hint("--keep-na")
        message = HintedMessage(
            f"Left out {missing.total():,} of {size:,} rows for a missing value ({kinds})", hint, "."
        )
        notes.append(Note("missing-dropped", message))
    if weights and weight is not None:
        notes += [*weights.notes, *frequency_notes(cases, weight, weights.values, len(cells), options)]
    return cells, notes


def _heading_notes(cases: Cases, variables: list[int]) -> list[Note]:
    """Only the chosen columns are quoted, since notes are saved and a row could be a person's."""

    def named(rows: dict[int, list[str]]) -> str:
        quoted = {
            n: ", ".join(f"“{shorten(row[k])}”" for k in variables if any(row[k : k + 1]))
            for n, row in rows.items()
        }
        return " and ".join(f"row {n} ({text})" if text else f"row {n}" for n, text in quoted.items())

    notes = []
    if cases.headings:
        notes.append(Note("rows-ignored", f"Left out as headings, not cases: {named(cases.headings)}."))
    if cases.dropped:
        rows = ", ".join(f"row {number}" for number in cases.dropped)
        notes.append(Note("rows-ignored", f"Left out by choice: {rows}."))
    if cases.doubtful:
        message = f"Counted as a case, but unlike the others: {named(cases.doubtful)}. It may be a heading."
        notes.append(Note("header-guessed", message))
    return notes
