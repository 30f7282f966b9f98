"""This module counts coded cases into a table, with notes on all that was left out or assumed."""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

import numpy as np

from powerdiv.basics.errors import InputError
from powerdiv.basics.limits import MAX_CATEGORIES
from powerdiv.basics.notes import Note
from powerdiv.reading.cases.coding import MOST_TEXTS
from powerdiv.reading.cases.counting import CountsByCategory, count_cells
from powerdiv.reading.cases.labels import is_missing, natural, similar
from powerdiv.reading.cases.loading import Cases
from powerdiv.reading.cases.long_pairs import occasion_title, occasions_in, paired_cells
from powerdiv.reading.cases.surveys import weighted
from powerdiv.reading.cases.suspects import codes_apart, missing_codes, not_cases
from powerdiv.reading.counts import count_text, shorten
from powerdiv.reading.layouts.assembly import crossed_table
from powerdiv.reading.layouts.summary import without_totals
from powerdiv.reading.layouts.words import may_be_total
from powerdiv.reading.options import ReadOptions
from powerdiv.statistic.table import OrderSource, Table

Sorter = Callable[[list[str]], list[str]]


def categories(cases: Cases, place: int, keep_na: bool) -> set[str] | None:
    """Return a column's distinct values that are not missing, or None if there are too many to tabulate."""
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
    """Cross-tabulate the cases by the columns that the options choose, and return the table with its notes.

    `left_out` has the categories to omit from each variable. `order` rearranges the categories that have no coded
    order. A table of one variable has the categories in `always`, even if they have no cases.
    """
    variables, weight = cases.header.chosen(options)
    _check_category_limit(cases, variables, options.keep_na)
    identifier = _loaded_identifier(cases, options)
    is_paired = identifier is not None

    counted = variables if identifier is None else [*variables, identifier]
    cells, counting_notes = count_cells(cases, counted, weight, options)
    notes = [*_file_notes(cases, options), *_heading_notes(cases, variables), *counting_notes]
    cells, subgroup, left_out_notes = _without_categories(cells, cases, variables, left_out)
    notes += left_out_notes
    if not cells:
        raise InputError("No row has a value in the chosen columns, so there is nothing to count.")
    if weight is not None and options.totals:
        cells, total_notes = _without_total_rows(cells)
        notes += total_notes
    if len(variables) == 1:
        cells = {(label,): 0.0 for label in always} | cells

    if identifier is None:
        titles = [_title(cases, place) for place in variables]
    else:
        occasion, answer = variables
        cells, titles, pair_notes = _as_pairs(cells, cases, occasion, identifier)
        notes += pair_notes
        variables = [answer, answer]
    names = [cases.header.key(place) for place in variables]

    levels, is_square = _levels_in(cells, len(variables), is_paired, has_left_out=any(left_out))
    levels, orders = _ordered_levels(levels, cases, variables, order, is_listed=weight is not None)
    notes += _label_notes(levels, cases, variables, options.keep_na)

    table = _table_of(cells, levels, titles, names, is_square)
    if options.any_weight is None and not is_paired:
        notes += not_cases(table.counts, levels, _unused_names(cases, variables))
    table = replace(table, notes=tuple(dict.fromkeys(notes)), orders=orders, subgroup=subgroup)
    if cases.sample:
        return weighted(table, cases, options, levels, left_out)
    return table


def _check_category_limit(cases: Cases, variables: list[int], keep_na: bool) -> None:
    for place in variables:
        if categories(cases, place, keep_na) is None:
            name = cases.header.key(place)
            raise InputError(f"The column “{name}” has more than the limit of {MAX_CATEGORIES} categories.")


def _loaded_identifier(cases: Cases, options: ReadOptions) -> int | None:
    """Return the index of the ID column, if one is chosen, after checking that its values were loaded."""
    identifier = cases.header.identifier(options)
    if identifier is not None and identifier not in cases.columns:
        raise InputError(
            f"The column “{options.id}” has so many IDs that the file must be read again for it."
        )
    return identifier


def _title(cases: Cases, place: int) -> str:
    return cases.variable(place).title or cases.header.names[place]


def _unused_names(cases: Cases, variables: list[int]) -> list[str]:
    return [name for place, name in enumerate(cases.header.names) if place not in variables]


def _without_categories(
    cells: CountsByCategory, cases: Cases, variables: list[int], left_out: Sequence[Collection[str]]
) -> tuple[CountsByCategory, str, list[Note]]:
    """Remove the categories in `left_out`. Return the other cells, the subgroup that remains in words, and notes."""
    cells, notes = dict(cells), []
    conditions = [cases.subgroup] if cases.subgroup else []
    for k, place in enumerate(variables):
        keys = [key for key in cells if key[k] in left_out[k]]
        if not keys:
            continue
        removed = [cells.pop(key) for key in keys]
        size = count_text(round(math.fsum(removed), 6))
        labels = list(dict.fromkeys(key[k] for key in keys))
        quoted = ", ".join(f"“{label}”" for label in labels)
        name = cases.header.key(place)
        notes.append(Note("category-left-out", f"Left out by choice: {quoted} of “{name}” (n = {size})."))
        conditions.append(f"{cases.variable(place).title or name} is not {' or '.join(labels)}")
    return cells, ", and ".join(conditions), notes


def _without_total_rows(cells: CountsByCategory) -> tuple[CountsByCategory, list[Note]]:
    """Return the cells of a frequency list without those that are totals of the others, and notes on them."""
    labels = {label for key in cells for label in key}
    if not any(map(may_be_total, labels)):
        return cells, []
    keys = list(cells)
    kept, _, notes = without_totals(np.array([[cells[key]] for key in keys]), keys, [("",)])
    return {keys[k]: cells[keys[k]] for k in kept}, notes


def _as_pairs(
    cells: CountsByCategory, cases: Cases, occasion: int, identifier: int
) -> tuple[CountsByCategory, list[str], list[Note]]:
    """Match long-form rows by their ID. Return the counts of the pairs, the two occasions' titles, and notes."""
    used = {key[0] for key in cells}
    found = [text for text in dict.fromkeys(cases.columns[occasion].texts) if text in used]
    occasions = occasions_in(found, cases.variable(occasion), cases.header.key(occasion))
    pairs, notes = paired_cells(cells, occasions, cases.header.key(identifier))
    titles = [occasion_title(each, _title(cases, occasion)) for each in occasions]
    return pairs, titles, notes


def _levels_in(
    cells: CountsByCategory, dimensions: int, is_paired: bool, has_left_out: bool
) -> tuple[list[list[str]], bool]:
    """Return each variable's categories in the order of the cells, and whether rows and columns share them.

    They are shared where the data is paired, or may be, so that the table is square.
    """
    levels = [list(dict.fromkeys(key[k] for key in cells)) for k in range(dimensions)]
    if is_paired or (_may_be_pairs(levels) and not has_left_out):
        shared = list(dict.fromkeys([*levels[0], *levels[1]]))
        return [shared, shared], True
    return levels, False


def _ordered_levels(
    levels: list[list[str]], cases: Cases, variables: list[int], order: Sorter | None, is_listed: bool
) -> tuple[list[list[str]], dict[str, OrderSource]]:
    """Return each variable's categories in the table's order, and the source of that order for each axis.

    A coded order comes first. Otherwise a frequency list (`is_listed`) keeps its own order and cases are sorted,
    after which `order` may rearrange either.
    """
    axes = ("column",) if len(variables) == 1 else ("row", "column", "layer")
    ordered = []
    sources: dict[str, OrderSource] = {}
    for axis, labels, place in zip(axes, levels, variables, strict=False):
        if is_listed:
            sources[axis] = "listed"
        else:
            sources[axis] = "sorted"
            labels = sorted(labels, key=natural)
        if order:
            labels = order(labels)
        coded_levels = cases.variable(place).levels
        if coded_levels:
            sources[axis] = "coded"
        ordered.append(_in_coded_order(labels, coded_levels))
    return ordered, sources


def _in_coded_order(labels: list[str], coded_levels: Sequence[str]) -> list[str]:
    """Sort the labels as they are in `coded_levels`. Any others come last, in the order that they had."""
    ranks = {level: rank for rank, level in enumerate(dict.fromkeys(coded_levels))}
    return sorted(labels, key=lambda label: ranks.get(label, len(ranks)))


def _label_notes(levels: list[list[str]], cases: Cases, variables: list[int], keep_na: bool) -> list[Note]:
    """Return notes on categories that look alike and, unless `keep_na`, on those that may be missing codes."""
    if keep_na:
        return similar(levels)
    names = [cases.header.key(place) for place in variables]
    notes = []
    for labels, place, name in zip(levels, variables, names, strict=True):
        notes += codes_apart(labels, cases.variable(place).apart, name)
    return [*notes, *similar(levels), *missing_codes(levels, names)]


def _table_of(
    cells: CountsByCategory, levels: list[list[str]], titles: list[str], names: list[str], is_square: bool
) -> Table:
    """Lay out the cells as a single row for one variable, and as a crossed table for two or three."""
    if len(levels) == 1:
        counts = [cells[level,] for level in levels[0]]
        return Table([counts], ["Count"], levels[0], column_title=titles[0])
    if not is_square or len(levels[0]) == 1:
        _check_both_vary(cells, names)
    return crossed_table(cells, levels, titles)


def _file_notes(cases: Cases, options: ReadOptions) -> list[Note]:
    """Return the notes from loading the cases. That on the file's own weight is dropped once a weight is chosen."""
    return [note for note in cases.notes if options.any_weight is None or note.code != "weight-variable"]


def _may_be_pairs(levels: list[list[str]]) -> bool:
    """Return whether one of two variables has a single category, which is among the other's several.

    Paired data looks like this when, for example, everyone passed the first time.
    """
    fewer, more = min(levels, key=len), max(levels, key=len)
    return len(levels) == 2 and len(fewer) == 1 and set(fewer) < set(more)


def _check_both_vary(cells: CountsByCategory, names: list[str]) -> None:
    for k, name in enumerate(names[:2]):
        if len(used := {key[k] for key, count in cells.items() if count}) == 1:
            raise InputError(
                f"The column “{name}” has only one category, “{shorten(used.pop())}”, "
                "and a test of association needs two or more."
            )


def _heading_notes(cases: Cases, variables: list[int]) -> list[Note]:
    """Return notes on the rows that were left out as headings or by choice, and on those that may be headings.

    Only the chosen columns are quoted, since notes are saved and a row could be a person's.
    """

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
