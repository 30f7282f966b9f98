"""This module reads a sheet that holds a table of counts: first its layout, then each line's role, then the table."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from powerdiv.basics.arrays import Floats
from powerdiv.basics.errors import InputError
from powerdiv.basics.hints import Hint, HintedMessage, without_hints
from powerdiv.basics.limits import MAX_TOTAL
from powerdiv.basics.notes import Note
from powerdiv.basics.task_control import TaskControl
from powerdiv.reading.counts import CountReader, blank_note
from powerdiv.reading.layouts import derived, groups, others, totals, words
from powerdiv.reading.layouts.arbiter import Arbiter, AxisRoles, Recogniser, left_out_notes
from powerdiv.reading.layouts.assembly import Variables, assemble
from powerdiv.reading.layouts.block import CountBlock, LabelKey
from powerdiv.reading.layouts.body import RawData, SheetRow, filled_lines
from powerdiv.reading.layouts.case_signs import refuse_cases
from powerdiv.reading.layouts.completing import arms_out_of, check_rates, completed
from powerdiv.reading.layouts.heading import check_widths, column_keys
from powerdiv.reading.layouts.layout import Layout
from powerdiv.reading.layouts.layout_search import find_layout
from powerdiv.reading.layouts.stacks import StackedBlocks, unstacked
from powerdiv.reading.options import ReadOptions
from powerdiv.reading.roles import CellRoles, Reading, Role, Unreadable
from powerdiv.reading.source import Source
from powerdiv.statistic.table import Table

# These roles need no evidence, so a line that is given one is taken out before the sheet is read.
_SET_ASIDE = ("ignored", "derived")
# A cell takes its row's role or its column's, whichever comes later in this list.
_STRENGTH: tuple[Role, ...] = ("count", "total", "size", "expected", "derived", "missing", "label", "ignored")


def _recognisers(options: ReadOptions) -> list[Recogniser]:
    """Return the recognisers that the options allow, in the order in which they must run.

    Those for what is not a count at all come first. Group sizes come next, since they may be labelled as totals,
    and then totals, before the rest.
    """
    wanted: dict[Recogniser, bool] = {
        others.text_columns: True,
        others.facts_about_rows: not options.counts,
        groups.sizes_by_a_rate: True,
        derived.fractions: True,
        derived.whole_numbers: True,
        derived.percent_signs: not options.counts,
        groups.sizes_beside_events: options.totals,
        groups.sizes_of_arms: options.totals,
        totals.subtotals: options.totals,
        totals.totals: options.totals,
        groups.sizes_beside_several: options.totals and not options.counts,
        others.means: not options.counts,
        others.missing_answers: not options.keep_na,
        others.expected_values: True,
        others.second_variable: not options.counts,
        others.variables_as_layers: not options.counts,
    }
    return [recogniser for recogniser, is_wanted in wanted.items() if is_wanted]


def read_summary(source: Source, options: ReadOptions, control: TaskControl) -> Reading:
    """Read a source as a table of counts, and return the table, each cell's role and the other readings to offer.

    Raise RawData if the source seems to hold one row per case, and InputError if it cannot be read for another
    reason. Once the roles are known, that error is an Unreadable, which carries them for the preview.
    """
    if source.variables:
        raise RawData("The file holds one row for each case.")
    lines, given = _without_set_aside(filled_lines(source.rows(control)), options)
    stack, arbiter = StackedBlocks(lines) if options.labels is False else unstacked(lines), Arbiter()
    layout = find_layout(stack.lines, options, arbiter)
    check_widths(layout, source.separator)
    if not (options.counts or options.column_roles or stack.layers):
        refuse_cases(layout)
    texts = [[line[j] for j in layout.columns] for line in layout.body]
    reader = CountReader((text for row in texts for text in row), source.separator, options.decimal)
    arbiter.notes += reader.notes
    arbiter.offers += reader.offers
    keys, titles = layout.keys(layout.labels), [layout.name_of(j) for j in layout.labels] or [""]
    if stack.layers:
        keys = [
            (stack.layers.get(line.number, ""), *key) for line, key in zip(layout.body, keys, strict=True)
        ]
        titles.insert(0, stack.title)
    across, title = column_keys(layout)
    block = CountBlock.of_texts(texts, keys, across, reader)
    _refuse_cells(layout, np.abs(block.values) > 4 * MAX_TOTAL, "passes the limit of 10^15 on the total")
    rows = AxisRoles("row", [line.number for line in layout.body], options.row_roles)
    columns = AxisRoles("column", [j + 1 for j in layout.columns], options.column_roles)
    arbiter.give_roles(block, rows, columns, _recognisers(options), control)
    shares = _expected(block, rows, columns) or _expected(block.turned(), columns, rows)
    roles = {**_cell_roles(layout, rows, columns), **given}
    try:
        arbiter.notes += _checked_counts(layout, block, rows, columns)
        table = _table(block, rows, columns, (titles, title), options, arbiter)
    except RawData:
        raise
    except InputError as error:
        raise Unreadable(str(error), roles) from None
    notes = [*source.notes, *left_out_notes(block, rows, columns), *arbiter.notes]
    table = replace(table, notes=tuple(dict.fromkeys(notes)), expected=shares)
    return Reading(table, bool(layout.header or layout.labels), roles, tuple(arbiter.offers))


def _without_set_aside(lines: list[SheetRow], options: ReadOptions) -> tuple[list[SheetRow], CellRoles]:
    """Return the lines with the cells that the user marked as ignored or derived made blank, and those cells'
    roles.

    Raise InputError if a line that is empty or absent was given any role but "ignored" or "count".
    """
    for kind, roles, known in (
        ("row", options.row_roles, {line.number for line in lines}),
        ("column", options.column_roles, {j + 1 for line in lines for j in line.filled}),
    ):
        if absent := [
            number
            for number, role in roles.items()
            if number not in known and role not in ("ignored", "count")
        ]:
            raise InputError(f"A role was given to {kind} {absent[0]}, which is empty or not in the source.")
    given: dict[tuple[int, int], Role] = {
        (line.number, j + 1): role
        for line in lines
        for j in line.filled
        for role in (options.row_roles.get(line.number), options.column_roles.get(j + 1))
        if role and role in _SET_ASIDE
    }
    kept = [
        SheetRow(
            line.number, ["" if (line.number, j) in given else text for j, text in enumerate(line.cells, 1)]
        )
        for line in lines
    ]
    if not (kept := [line for line in kept if line.filled]):
        raise Unreadable("Every cell is left out, so there is nothing to read.", given)
    return kept, given


def _cell_roles(layout: Layout, rows: AxisRoles, columns: AxisRoles) -> CellRoles:
    """Return the role of each cell of the layout, by its row and column in the source, both from 1."""
    roles: dict[tuple[int, int], Role] = {
        (line.number, j + 1): "label" for line in layout.header for j in line.filled
    }
    for number, row_role in zip(rows.numbers, rows.roles, strict=True):
        roles |= {(number, j + 1): "label" for j in layout.labels}
        for column, role in zip(columns.numbers, columns.roles, strict=True):
            roles[number, column] = max(role, row_role, key=_STRENGTH.index)
    return roles


def _refuse_cells(layout: Layout, is_faulty: np.ndarray, reason: str = "") -> None:
    """Raise InputError for the first faulty cell, if any, with this reason or else with why it is not a count."""
    for i, k in np.argwhere(is_faulty)[:1].tolist():
        line, j = layout.body[i], layout.columns[k]
        raise InputError(
            f"Row {line.number}, column {j + 1}: {line[j][:40]} {reason}." if reason else line.refusal(j)
        )


def _checked_counts(layout: Layout, block: CountBlock, rows: AxisRoles, columns: AxisRoles) -> list[Note]:
    """Raise InputError if any count or group size is unreadable, and return a note on the blank counts, if any."""
    if not (rows.lines("count") and columns.lines("count")):
        raise InputError("No row and column are left to hold the counts.")
    is_used, is_counted = (
        np.outer(np.isin(rows.roles, roles), np.isin(columns.roles, roles))
        for roles in (["count", "size"], ["count"])
    )
    _refuse_cells(layout, is_used & (block.cells["is_text"] | block.cells["is_marked"] | (block.values < 0)))
    blanks = np.argwhere(is_counted & np.isnan(block.values)).tolist()
    return [
        blank_note(len(blanks), f"row {rows.numbers[i]}, column {columns.numbers[j]}") for i, j in blanks[:1]
    ]


def _expected(block: CountBlock, side: AxisRoles, other: AxisRoles) -> tuple[float, ...] | None:
    """Return the expected values that stand beside a single row of counts, which are its null hypothesis, or None.

    Beside several rows of counts they are derived values, and their role in `side` is changed to say so. The same
    goes for any further rows of expected values. If the user gave such a row its role, raise InputError instead.
    """
    part = block.within(other.lines("count"))
    lines = sorted(
        side.lines("expected"), key=lambda k: (side.numbers[k] not in side.stated, -np.nansum(part.values[k]))
    )
    is_one_way = len(side.lines("count")) == 1 and not side.lines("size")
    for line in lines[1:] if is_one_way else lines:
        if side.numbers[line] in side.stated:
            raise InputError(
                f"The {part.describe(line)} can hold expected values only beside one {side.kind} of counts."
            )
        side.roles[line] = "derived"
    if not (lines and is_one_way):
        return None
    for k in np.flatnonzero(~(part.values[lines[0]] > 0))[:1].tolist():
        raise InputError(f"The expected value of {part.turned().describe(k)} must be a number above zero.")
    return tuple(part.values[lines[0]].tolist())


def _table(
    block: CountBlock,
    rows: AxisRoles,
    columns: AxisRoles,
    titles: tuple[list[str], str],
    options: ReadOptions,
    arbiter: Arbiter,
) -> Table:
    """Return the table of the lines that are counted, with its groups completed and its percentages checked.

    `titles` has the names of the columns of labels, and then the name of the variable across the top.
    """
    down, across = block.within(columns.lines("count")), block.only(rows.lines("count")).turned()
    counts = down.only(rows.lines("count"))
    sizes = across.values[columns.lines("size")] if columns.lines("size") else arms_out_of(counts)
    counts, notes = completed(counts.turned(), sizes)
    layers_in = options.layers_in or ("rows" if len(sizes) > 1 else None)
    counts, more = completed(counts.turned(), down.values[rows.lines("size")])
    arbiter.notes += notes + more
    if len(counts.keys) == 1:
        arbiter.notes += check_rates(counts, down.only(rows.lines("derived")))
    elif len(counts.column_keys) == 1:
        arbiter.notes += check_rates(counts.turned(), across.only(columns.lines("derived")))
    if not options.counts:
        arbiter.notes += _percentage_notes(counts, titles[0])
    row_titles, column_title = (
        titles[0] if len(titles[0]) == len(counts.keys[0]) else [""] * len(counts.keys[0]),
        titles[1],
    )
    return assemble(
        np.nan_to_num(counts.values),
        Variables.of(counts.keys, row_titles, "derived" in rows.roles, len(counts.column_keys) == 1),
        Variables.of(
            counts.column_keys, [column_title] * len(counts.column_keys[0]), "derived" in columns.roles, False
        ),
        layers_in,
        arbiter,
    )


def _percentage_notes(counts: CountBlock, titles: list[str]) -> list[Note]:
    """Return a note if every row or every column sums to about 100, and the counts seem to be percentages.

    Whole percentages pass for counts in groups of 100, unless a % sign in a heading or their rounding gives them
    away.
    """
    for part in (counts, counts.turned()):
        sums, is_whole = np.nansum(part.values, axis=0), not (part.values % 1 > 0).any()
        is_named = any(map(words.has_percent_sign, [*titles, *part.names, *part.turned().names]))
        is_told = is_named or not is_whole or (len(sums) > 2 and (sums != 100).any())
        if len(part.keys) > 1 and is_told and (np.abs(sums - 100) <= max(len(part.keys) // 3, 0.5)).all():
            message = HintedMessage(
                f"Each {part.turned().kind} sums to about 100. If these are percentages, "
                "multiply them by their groups' sizes, since a test needs counts",
                Hint("--counts"),
                ".",
            )
            return [Note("role-guessed", message)]
    return []


def without_totals(
    counts: Floats, keys: Sequence[LabelKey], column_keys: Sequence[LabelKey]
) -> tuple[list[int], list[int], list[Note]]:
    """Return the rows and the columns that are not totals, and notes on the others, for counts from no sheet."""
    block, arbiter = CountBlock.of_counts(counts, keys, column_keys), Arbiter()
    rows, columns = AxisRoles("row", range(len(keys))), AxisRoles("column", range(len(column_keys)))
    arbiter.give_roles(block, rows, columns, [totals.subtotals, totals.totals], TaskControl())
    # Here the lines have no numbers that an option could name.
    guesses = [replace(note, message=without_hints(note.message)) for note in arbiter.notes]
    notes = [*left_out_notes(block, rows, columns), *guesses]
    return rows.lines("count"), columns.lines("count"), notes
