"""The table that a reading stands for, and the role that it gives each cell of the source."""

import math
import re

import numpy as np

from powerdiv.basics.errors import InputError
from powerdiv.basics.limits import check_shape
from powerdiv.basics.notes import Note
from powerdiv.reading.counts import blank_note, shorten
from powerdiv.reading.layouts.block import KINDS
from powerdiv.reading.layouts.body import RawData
from powerdiv.reading.layouts.explanation import Explanation
from powerdiv.reading.layouts.labels import repeat_notes
from powerdiv.reading.layouts.layout import Layout
from powerdiv.reading.layouts.totals import without_listed_totals
from powerdiv.reading.layouts.words import category, is_count_name
from powerdiv.reading.options import ReadOptions
from powerdiv.reading.roles import Role
from powerdiv.reading.source import too_many_variables
from powerdiv.statistic.table import Table

# Where a row and a column cross, the later of their roles holds.
_STRENGTH: tuple[Role, ...] = ("count", "total", "size", "expected", "derived", "missing", "label", "ignored")
_LUMPED = re.compile(r"[^\w<>≤≥]*\d+( +\d+)[\d\W]*")


def cell_roles(layout: Layout, reading: Explanation) -> dict[tuple[int, int], Role]:
    roles: dict[tuple[int, int], Role] = {
        (line.number, j + 1): "label" for line in layout.header for j in line.filled
    }
    for line, row_role in zip(layout.body, reading.roles[0], strict=True):
        roles |= {(line.number, j + 1): "label" for j in layout.labels}
        for j, role in zip(layout.columns, reading.roles[1], strict=True):
            roles[line.number, j + 1] = (
                role if row_role == "count" else max(role, row_role, key=_STRENGTH.index)
            )
    return roles


def assemble(
    layout: Layout, reading: Explanation, column_title: str, notes: list[Note], options: ReadOptions
) -> Table:
    refuse_bad_cells(layout, reading)
    block, rows, columns = reading.block, reading.lines(0, "count"), reading.lines(1, "count")
    notes = notes + blank_notes(reading)
    variables, label_notes = _variables(layout, rows)
    if all(len(set(cells)) == len(cells) for _, cells in variables):  # An ID beside a name adds nothing.
        variables = variables[-1:]
    names, notes = [block.names[1][k] for k in columns], notes + label_notes
    if len(variables) > 1:
        return _cross_tabulated(variables, reading, names, notes, options)
    row_title, row_labels = variables[0] if variables else ("", [""] * len(rows))
    labels = [
        [without_index(category(text, "derived" in roles)) for text in texts]
        for texts, roles in zip((row_labels, names), reading.roles, strict=True)
    ]
    for kind, texts in zip(KINDS, labels, strict=True):
        notes += repeat_notes(kind, texts)
    if lumped := next((text for text in labels[0] if _LUMPED.fullmatch(text)), None):
        message = f"“{shorten(lumped)}” was read as a label, but may hold counts (--separator, --no-labels)."
        notes.append(Note("header-guessed", message))
    has_counts = [not np.isnan(row).all() for row in reading.cells(block.own.values, "count")]
    if any(labels[0]) and all(
        bool(label) != filled for label, filled in zip(labels[0], has_counts, strict=True)
    ):
        message = "Only the rows without counts have labels. If those name layers, label the rows under them."
        notes.append(Note("role-guessed", message))
    if reading.sizes:
        outcomes = labels[1 - reading.sizes[0]]
        outcomes.append("Others" if outcomes[0] else "")
    counts = reading.counts()
    check_shape(*counts.shape)
    return Table(
        counts,
        *labels,
        row_title=row_title,
        column_title=column_title,
        notes=notes,
        expected=_expected(reading),
    )


def blank_notes(reading: Explanation) -> list[Note]:
    block, rows, columns = reading.block, reading.lines(0, "count"), reading.lines(1, "count")
    blanks = np.argwhere(np.isnan(reading.cells(block.own.values, "count")))
    return [
        blank_note(len(blanks), f"row {block.numbers[0][rows[i]]}, column {block.numbers[1][columns[k]]}")
        for i, k in blanks[:1].tolist()
    ]


def refuse_bad_cells(layout: Layout, reading: Explanation) -> None:
    block = reading.block
    for i in reading.lines(0, "count", "size"):
        for k in reading.lines(1, "count", "size"):
            line, j = layout.body[i], layout.columns[k]
            if block.is_bad[i, k]:
                raise InputError(line.refusal(j))
    if reading.refusal:
        raise InputError(reading.refusal)


def _expected(reading: Explanation) -> list[float] | None:
    block = reading.block
    for side in (0, 1):
        for line in reading.lines(side, "expected"):
            values = reading.along(block.own.values, side, line)
            for k in np.flatnonzero(~(values > 0)).tolist():
                place = f"{block.describe(side, line)}, {block.describe(1 - side, reading.lines(1 - side, 'count')[k])}"
                raise InputError(f"The expected value in {place} must be a number above zero.")
            return list(values.tolist())
    return None


def _variables(layout: Layout, rows: list[int]) -> tuple[list[tuple[str, list[str]]], list[Note]]:
    """The name and labels of each column of labels that varies."""
    found = []
    for j in layout.labels:
        cells = layout.cells_of(j) if j == layout.labels[-1] else layout.filled_down(j)
        found.append((layout.name_of(j), [cells[i] for i in rows], j))
    varying = [each for each in found if len(set(each[1])) > 1] or [
        each for each in found if not is_count_name(each[1][0])
    ][-1:]
    notes = [
        Note(
            "role-guessed", f"Column {j + 1} (“{title}”) holds only “{shorten(cells[0])}”, and was left out."
        )
        for title, cells, j in found
        if varying and j > varying[-1][2] and title and not is_count_name(cells[0])
    ]
    # SPSS writes the variable's name beside its first label.
    outer = next((cells[0] for _, cells, j in found if varying and j < varying[0][2]), "")
    return [(title or outer, cells) for title, cells, _ in varying or found[-1:]], notes


def _cross_tabulated(
    variables: list[tuple[str, list[str]]],
    reading: Explanation,
    names: list[str],
    notes: list[Note],
    options: ReadOptions,
) -> Table:
    """A list of each pair of labels with its frequency. Its totals get that role, unless the user counts one."""
    counts = reading.counts()
    titles, columns = zip(*variables, strict=True)
    pairs, (row_labels, column_labels, *more) = (
        list(zip(*columns, strict=True)),
        [list(dict.fromkeys(cells)) for cells in columns],
    )
    is_list = len(set(pairs)) == len(pairs) > max(len(row_labels), len(column_labels))
    is_crossed = len(set(pairs)) == len(pairs) > math.prod(map(len, (row_labels, column_labels, *more))) / 2
    if more and is_crossed and counts.shape[1] > 1:
        raise too_many_variables()
    if more or counts.shape[1] > 1 or not is_list:
        raise RawData(
            f"There are {len(variables)} columns of labels, and they do not make one two-way table.",
            has_third=bool(more),
        )
    table = np.zeros((len(row_labels), len(column_labels)))
    for (row, column), count in zip(pairs, counts[:, 0], strict=True):
        table[row_labels.index(row), column_labels.index(column)] = count
    if names[0] and not is_count_name(names[0]):
        message = f"“{names[0]}” was taken for the frequency of each pair of labels (--rows, --columns and --weight)."
        notes = [*notes, Note("role-guessed", message)]
    if options.totals:
        rest, kept, found = without_listed_totals(table, [row_labels, column_labels])
        lines = [
            line
            for line, (row, column) in zip(reading.lines(0, "count"), pairs, strict=True)
            if row not in kept[0] or column not in kept[1]
        ]
        if not any(reading.block.numbers[0][line] in options.row_roles for line in lines):
            table, (row_labels, column_labels), notes = rest, kept, notes + found
            for line in lines:
                reading.roles[0][line] = "total"
    return Table(table, row_labels, column_labels, row_title=titles[0], column_title=titles[1], notes=notes)


def without_index(label: str) -> str:
    """R prints an unnamed row as [1,] and an unnamed column as [,1]."""
    return "" if re.fullmatch(r"\[,?\d+,?\]", label) else label
