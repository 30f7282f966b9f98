"""This module tells a table's header and its columns of labels from its figures."""

from powerdiv.basics.errors import InputError
from powerdiv.reading.counts import is_blank, is_failed_number, is_text
from powerdiv.reading.layouts import numeric_labels, words
from powerdiv.reading.layouts.arbiter import Arbiter
from powerdiv.reading.layouts.body import SheetRow, split
from powerdiv.reading.layouts.evidence import Belief
from powerdiv.reading.layouts.label_columns import (
    are_labels,
    find_label_columns,
    has_row_numbers,
)
from powerdiv.reading.layouts.layout import Layout
from powerdiv.reading.layouts.sequences import in_order
from powerdiv.reading.options import ReadOptions


def find_layout(lines: list[SheetRow], options: ReadOptions, arbiter: Arbiter) -> Layout:
    """Return the sheet's layout: which rows are its header and its body, and which columns hold labels and figures.

    What `options` state is obeyed. Each guess goes through `arbiter`, which notes it and offers the other reading.
    """
    stated_header = [line for line in lines if options.row_roles.get(line.number) == "label"]
    other_lines = [line for line in lines if line not in stated_header] or lines
    above, body, notes = split(other_lines, options.row_roles.keys())
    arbiter.notes += notes
    if options.header is False and not stated_header:
        _refuse_text_above(above)
    layout = _initial_layout(stated_header, above, body)
    may_start_with_header = (
        not stated_header and len(layout.body) > 1 and layout.body[0].number not in options.row_roles
    )
    if may_start_with_header:
        _take_first_row(layout, options, arbiter)
    _take_label_columns(layout, options, arbiter)
    _refuse_unreadable_first_row(layout)
    return layout


def _refuse_text_above(above: list[SheetRow]) -> None:
    """Raise InputError if a sheet that is said to have no header has several cells of text just above its counts."""
    if above and len(above[-1].filled) > 1:
        raise InputError(above[-1].refusal())


def _initial_layout(stated_header: list[SheetRow], above: list[SheetRow], body: list[SheetRow]) -> Layout:
    """Return a layout with the stated header, or else the text above the body, and with no columns of labels yet."""
    used = sorted({j for line in body for j in line.filled})
    header = stated_header or _header_lines(above, body, used)
    # A line of percentages that comes before its counts belongs to the body.
    while len(header) > 1 and header[-1].is_figures:
        body.insert(0, header.pop())
    if header:
        used = _with_blank_columns(used, header[-1].filled)
    return Layout(header, body, used)


def _with_blank_columns(used: list[int], named: list[int]) -> list[int]:
    """Return the columns that the body uses, with those that the header names but that are blank throughout."""
    names_most_columns = len(named) >= len(used) - 1
    added = [j for j in named if j > used[0] and (j < used[-1] or names_most_columns)]
    return sorted({*used, *added})


def _take_label_columns(layout: Layout, options: ReadOptions, arbiter: Arbiter) -> None:
    """Move the columns of labels from `layout.columns` to `layout.labels`, and drop row numbers before them."""
    used = layout.columns
    layout.labels = [j for j in used if options.column_roles.get(j + 1) == "label"]
    must_guess = not layout.labels and len(used) > 1 and options.labels is not False
    if must_guess:
        layout.labels = find_label_columns(layout, options, arbiter)
    is_numbered = bool(layout.labels) and has_row_numbers(layout, options) and used[0] < layout.labels[0]
    if is_numbered:
        used = used[1:]
    layout.columns = [j for j in used if j not in layout.labels] or layout.labels


def _header_lines(above: list[SheetRow], body: list[SheetRow], used: list[int]) -> list[SheetRow]:
    """Return the lines of text just above the body that reach over its columns, and so are not titles."""
    header: list[SheetRow] = []
    for line in reversed(above):
        is_title = len(used) > 1 and line.filled[-1] <= used[0]
        if header and (is_title or header[0].number - line.number > 1):
            break
        if not (is_title or all(map(is_blank, line.cells))):
            header.insert(0, line)
    if header and header[-1][0] and len(header[-1].cells) > 1:
        # R's write.table leaves out the corner, so its header is one cell short.
        width = len(header[-1].cells)
        if used[-1] == width and all(len(line.cells) == width + 1 for line in body):
            header[-1] = SheetRow(header[-1].number, ["", *header[-1].cells])
    return header


def _take_first_row(layout: Layout, options: ReadOptions, arbiter: Arbiter) -> None:
    """Move the body's first row into the header, if its numbers are the columns' names."""
    first, *rest = ([line[j] for j in layout.columns] for line in layout.body)
    figures = [
        j for j, *below in zip(layout.columns, *rest, strict=True) if not numeric_labels.is_worded(below)
    ]
    belief = numeric_labels.header_belief(first, rest, bool(layout.header))
    if layout.names_all(figures[1:] or figures) or (
        len(figures) > 2 and all(map(layout.name_of, figures[:-1]))
    ):
        # Under a complete header, a row of numbers is a further tier of it only if the row's label is blank, and the
        # numbers are in order or lie under repeated names.
        is_tier = in_order(first) or words.first_repeated([layout.name_of(j) for j in figures])
        if first[0] or figures[0] == layout.columns[0] or not (is_tier and rest[0][0]):
            return
    if options.header is not None:
        belief = Belief.KNOWN if options.header else Belief.NONE
    if are_labels(arbiter, belief, "the first row", first, {"header": True}, {"header": False}):
        layout.header.append(layout.body.pop(0))


def _refuse_unreadable_first_row(layout: Layout) -> None:
    """Raise InputError if a line of text under a complete header is a row of bad counts, and not more header.

    A line that holds only units or numbers is dropped from the header instead.
    """
    if len(layout.header) < 2 or layout.header[-1].numbers:
        return
    upper, lower = layout.header[-2:]
    names, cells = ([line[j] for j in layout.columns] for line in (upper, lower))
    if not (all(names) and all(cells)) or words.first_repeated(names) or upper.is_remark:
        return
    if all(words.stated_size(cell) or words.is_frequency(cell) or words.is_derived(cell) for cell in cells):
        return
    is_labelled_twice = layout.labels and upper[layout.labels[-1]] and lower[layout.labels[-1]]
    if all(not is_text(cell) or cell[0] in "([" for cell in cells):  # The line gives units.
        layout.header.pop()
    elif is_labelled_twice or all(map(is_failed_number, cells)):
        raise InputError(lower.refusal(layout.columns[0]))
