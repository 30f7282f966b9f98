"""Reading a sheet's layers as a three-way table. A column has one role throughout, and so has a row's label."""

from collections import Counter
from dataclasses import replace

import numpy as np

from powerdiv.basics.arrays import Floats
from powerdiv.basics.errors import InputError
from powerdiv.basics.limits import check_shape
from powerdiv.basics.notes import Note
from powerdiv.basics.watch import Watch
from powerdiv.reading.counts import CountReader
from powerdiv.reading.layouts import assembly
from powerdiv.reading.layouts.block import block_of
from powerdiv.reading.layouts.explanation import Explanation
from powerdiv.reading.layouts.groups import covers, is_named_size
from powerdiv.reading.layouts.heading import check_widths, column_names
from powerdiv.reading.layouts.layer_totals import kept_along, merged
from powerdiv.reading.layouts.stacks import Stack
from powerdiv.reading.layouts.totals import first_few, may_be_total, removal_note
from powerdiv.reading.layouts.weighing import explain, left_out_notes
from powerdiv.reading.layouts.words import NO_VALUE, NOT_COUNTS, category, hint_of, is_count_name
from powerdiv.reading.options import ReadOptions
from powerdiv.reading.roles import Reading, Role, Unreadable
from powerdiv.reading.source import Source, too_many_variables
from powerdiv.statistic.table import Table, default_label

# The line of the body for each layer and row label.
_Places = dict[tuple[str, str], int]


def read_layers(stack: Stack, source: Source, options: ReadOptions, watch: Watch) -> Reading | None:
    """None if there is one column of counts, which makes it a list of frequencies."""
    layout = stack.layout
    if len(layout.columns) < 2 or any(_is_worded(stack, j) for j in layout.columns):
        return None
    check_widths(replace(layout, body=[line for line in layout.body if line.numbers]), source.separator)
    names, title = column_names(layout)
    texts = [line[j] for line in layout.body for j in layout.columns]
    reader = CountReader(texts, source.separator, options.decimal)
    block = block_of(layout, names, reader)
    # Layers stand between a row and its totals, so only the columns are weighed as in a two-way table.
    pinned: dict[int, Role] = {
        line.number: "count"
        for line, hint in zip(layout.body, block.hints(0), strict=True)
        if hint not in NOT_COUNTS or options.row_roles.get(line.number) == "count"
    }
    reading = explain(block, replace(options, row_roles=pinned), watch)
    if reading.counts().shape[1] < 2:
        return None
    try:
        assembly.refuse_bad_cells(layout, reading)
        table = _table(stack, reading, options, title, source.separator == " " and not stack.headings)
    except InputError as error:
        raise Unreadable(str(error), assembly.cell_roles(layout, reading)) from None
    notes = [*source.notes, *layout.notes, *reader.notes, *reading.notes, *left_out_notes(reading)]
    roles = assembly.cell_roles(layout, reading)
    roles |= {(line.number, j + 1): "label" for line in stack.headings for j in line.filled}
    return Reading(replace(table, notes=tuple(merged(notes + assembly.blank_notes(reading)))), True, roles)


def _is_worded(stack: Stack, column: int) -> bool:
    cells = stack.layout.cells_of(column)
    return 2 * sum(cell[:1].isalpha() for cell in cells) > len(cells)


def _table(stack: Stack, reading: Explanation, options: ReadOptions, title: str, is_printed: bool) -> Table:
    lines = reading.lines(0, "count")
    counts = dict(zip(lines, reading.counts(), strict=True))
    lone = _lone_totals(stack, lines, options)
    places = {(stack.layers[i], stack.labels[i]): i for i in lines if i not in lone}
    layers, rows = (list(dict.fromkeys(pair[k] for pair in places)) for k in (0, 1))
    if len(places) + len(lone) < len(lines):
        (layer, label), _ = Counter((stack.layers[i], stack.labels[i]) for i in lines).most_common(1)[0]
        raise InputError(f"The layer “{layer}” has more than one row labelled “{label}”.")
    if options.totals:
        cube = _cube(places, counts, layers, rows)
        stated = [pair for pair, i in places.items() if options.row_roles.get(stack.layout.body[i].number)]
        for axis, labels in enumerate((layers, rows)):
            kept, notes = kept_along(cube, axis, labels, {pair[axis] for pair in stated})
            cube, labels[:] = cube.take(kept, axis), [labels[k] for k in kept]
            reading.notes += notes
    for (layer, label), i in places.items():
        reading.roles[0][i] = "count" if layer in layers and label in rows else "total"
    _check_lone_totals(stack, reading, {i: counts[i] for i in lone}, _cube(places, counts, layers, rows))
    for axis, labels in enumerate((layers, rows)):
        present = [label for label in labels if hint_of(label) not in NO_VALUE]
        labels[:] = labels if options.keep_na or len(present) < 2 else present
        for pair, i in places.items():
            if pair[axis] not in labels and reading.roles[0][i] == "count":
                reading.roles[0][i] = "missing"
    cube = _cube(places, counts, layers, rows)
    columns = _column_labels(reading)
    check_shape(len(layers) * len(rows), len(columns), True)
    if not options.counts and (derived := _derived_row(np.nan_to_num(cube))) is not None:
        reading.doubt(
            f"The rows labelled “{rows[derived]}” were counted, but look like percentages or expected values "
            "of other rows (--row-role, or --counts)."
        )
    if not options.counts and (derived := _derived_layer(np.nan_to_num(cube))) is not None:
        reading.doubt(f"The layer “{layers[derived]}” was counted, but looks like percentages (--counts).")
    _note_doubts(reading, cube, columns, is_printed or options.counts)
    for k, i in np.argwhere(np.isnan(cube[:, :, 0]))[:1].tolist():
        message = f"Absent rows count as zero; the first is “{rows[i]}” in the layer “{layers[k]}”."
        reading.notes.append(Note("blank-as-zero", message))
    return Table(
        np.nan_to_num(cube).reshape(-1, len(columns)),
        [assembly.without_index(row) or default_label("Row", i) for i, row in enumerate(rows)] * len(layers),
        columns,
        row_title=stack.layout.name_of(stack.layout.labels[-1]),
        column_title=title,
        layers=[layer for layer in layers for _ in rows],
        layer_title=stack.title,
    )


def _cube(places: _Places, counts: dict[int, Floats], layers: list[str], rows: list[str]) -> Floats:
    """By layer, row and column, with NaN for a row that a layer lacks."""
    absent = np.full_like(next(iter(counts.values())), np.nan)
    return np.array([[counts.get(places.get((layer, row), -1), absent) for row in rows] for layer in layers])


def _lone_totals(stack: Stack, lines: list[int], options: ReadOptions) -> list[int]:
    """The lines outside the pattern of layers and rows, such as the grand total."""
    labels, body, last = stack.labels, stack.layout.body, lines[-1]
    lone = [i for i in lines if not labels[i] or options.row_roles.get(body[i].number) == "total"]
    same = [stack.layers[i] for i in lines[:-1] if labels[i] == labels[last]]
    is_grand = may_be_total(labels[last]) and (not same or stack.layers[last] in same)
    is_free = options.totals and body[last].number not in options.row_roles and last not in lone
    return lone + [last] * (is_grand and is_free)


def _check_lone_totals(stack: Stack, reading: Explanation, lone: dict[int, Floats], cube: Floats) -> None:
    sums = np.vstack([np.nansum(cube, axis=1), np.nansum(cube, axis=(0, 1))])
    named = []
    for i, counts in lone.items():
        line, reading.roles[0][i] = stack.layout.body[i], "total"
        name = " ".join(filter(None, (line[j] for j in stack.layout.labels)))
        if not counts.any():  # A layer's name on a line of its own.
            reading.roles[0][i] = "label"
            continue
        named.append(f"row “{name}”" if name else f"row {line.number}")
        if np.isclose(sums, counts, rtol=1e-9).all(axis=1).any():
            continue
        if not name or not (stack.labels[i] or may_be_total(name)):
            raise InputError(f"Row {line.number} has counts but no label within its layer, and is no total.")
        reading.doubt(f"A total does not add up, so check the counts: {named[-1]}.", code="totals-mismatch")
    if named:
        reading.notes.append(removal_note(first_few(named)))


def _column_labels(reading: Explanation) -> list[str]:
    names = [reading.block.names[1][k] for k in reading.lines(1, "count")]
    names = [assembly.without_index(category(name, "derived" in reading.roles[1])) for name in names]
    if len(set(filter(None, names))) < len(list(filter(None, names))):
        raise too_many_variables()
    return names + ["Others" if names[0] else ""] * bool(reading.sizes)


def _derived_row(cube: Floats) -> int | None:
    """A row that is, in every layer and to the nearest whole number, worked out from one of the first rows."""
    for source in range(min(cube.shape[1], 4)):
        counts = cube[:, source]
        across, down, total = counts.sum(axis=1, keepdims=True), counts.sum(axis=0), counts.sum()
        with np.errstate(invalid="ignore", divide="ignore"):
            formulas = [100 * counts / whole for whole in (across, down, total)] + [across * down / total]
        for row in range(cube.shape[1]):
            if row != source and any((np.abs(cube[:, row] - each) < 0.501).all() for each in formulas):
                return row
    return None


def _derived_layer(cube: Floats) -> int | None:
    """A layer that has the percentages of the first, to the nearest whole number."""
    for axes in (0, 1, (0, 1)):
        with np.errstate(invalid="ignore"):
            gaps = np.abs(cube[1:] - 100 * cube[0] / cube[0].sum(axis=axes, keepdims=True))
        if len(found := np.flatnonzero((gaps < 0.501).all(axis=(1, 2)))):
            return int(found[0]) + 1
    return None


def _note_doubts(reading: Explanation, cube: Floats, columns: list[str], is_sure: bool) -> None:
    """Other things lie on a sheet as layers do. What R or pandas printed needs no such care."""
    sums = np.nansum(cube, axis=1)
    if not is_sure and np.allclose(sums, sums[0], rtol=0.02):
        reading.doubt(
            "Every layer has about the same column totals. If these are several variables of the same cases, "
            "they are not layers: test each alone. If they are layers, say so (--counts)."
        )
    if np.isnan(cube[:, :, 0]).any(axis=1).all():
        reading.doubt("No layer has every row. Check that the outer labels name layers.")
    if not is_sure and (np.nan_to_num(cube) % 1).any():
        reading.doubt(
            "Some counts in the layers are fractions. Check that they are not percentages or means."
        )
    if not reading.sizes and (named := [name for name in columns if len(name) > 1 and is_count_name(name)]):
        reading.doubt(f"“{named[0]}” was read as one category of the columns. Check that this is not a list.")
    first = reading.lines(0, "count")[: cube.shape[1]]
    roles: list[Role] = ["count" if line in first else "ignored" for line in range(len(reading.roles[0]))]
    within = replace(reading, roles=(roles, reading.roles[1]))
    for line in first:
        if is_named_size(within, 0, line) and covers(within, 0, line):
            reading.doubt(
                f"{reading.block.describe(0, line)} was counted, but may be the size of each group."
            )
