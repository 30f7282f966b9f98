"""Telling a table's header and labels from its counts."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from powerdiv.basics.errors import InputError
from powerdiv.basics.notes import Note
from powerdiv.reading.counts import is_failed_number, is_number, is_text, shorten
from powerdiv.reading.layouts import labels
from powerdiv.reading.layouts.body import Line, RawData, filled_lines, split
from powerdiv.reading.layouts.totals import is_total_label
from powerdiv.reading.options import ReadOptions
from powerdiv.reading.source import Row


@dataclass
class Layout:
    """`label` is the column of row labels, if there is one, and `columns` are those of counts."""

    header: list[Line]
    body: list[Line]
    columns: list[int]
    label: int | None = None
    notes: list[Note] = field(default_factory=list)

    def cells_of(self, column: int) -> list[str]:
        return [line[column] for line in self.body]

    def names_all(self, columns: list[int]) -> bool:
        """Whether the text above names every column, as a header does and a variable's name does not."""
        named = [any(line[j] for line in self.header) for j in columns]
        return bool(named) and all(named[:-1]) and (named[-1] or len(named) > 2)

    def guess(self, what: str, cells: list[str], reading: str) -> None:
        self.notes.append(
            Note("header-guessed", f"{what} ({shorten(', '.join(cells))}) was read as {reading}.")
        )


def find_layout(rows: Iterable[Row], options: ReadOptions) -> Layout:
    above, body, notes = split(filled_lines(rows))
    if options.header is False and above and len(above[-1].filled) > 1:
        raise InputError(above[-1].refusal())
    used = sorted({j for line in body for j in line.filled})
    header = _header_lines(above, body, used)
    if header:  # It may name a column that is blank throughout.
        named = header[-1].filled
        used = sorted(
            {*used, *(j for j in named if j > used[0] and (j < used[-1] or len(named) >= len(used) - 1))}
        )
    layout = Layout(header, body, used, notes=notes)
    if options.labels is False or not _take_inner_labels(layout):
        _take_first_column(layout, options)
    _refuse_unreadable_first_row(layout)
    _take_first_row(layout, above, options)
    return layout


def _header_lines(above: list[Line], body: list[Line], used: list[int]) -> list[Line]:
    """The lines of text just above the body that reach over its columns."""
    header: list[Line] = []
    for line in reversed(above):
        is_title = len(used) > 1 and line.filled[-1] <= used[0]
        if header and (is_title or header[0].number - line.number > 1):
            break
        if not is_title:
            header.insert(0, line)
    if header and header[-1][0] and len(header[-1].cells) > 1:
        # R's write.table leaves out the corner, so its header is one cell short.
        width = len(header[-1].cells)
        if used[-1] == width and all(len(line.cells) == width + 1 for line in body):
            header[-1] = Line(header[-1].number, ["", *header[-1].cells])
    return header


def _is_worded(cells: list[str]) -> bool:
    words = sum(is_text(text) and not text.endswith("%") for text in cells)
    return words > max(sum(map(is_number, cells)), len(cells) > 1)


def _take_inner_labels(layout: Layout) -> bool:
    """Handle labels that stand after a variable's name or a row number. A second variable means raw data."""
    used = layout.columns
    worded = [j for j in used[1:] if _is_worded(layout.cells_of(j))]
    if not worded:
        return False
    leading = [j for j in used if j <= worded[-1]]
    is_index = labels.are_codes(layout.cells_of(used[0])) and not any(line[used[0]] for line in layout.header)
    varying = [
        j
        for j in leading[is_index:]
        if len({text for text in layout.cells_of(j) if text and not is_total_label(text)}) > 1
    ]
    if len(varying) > 1 or worded[-1] == used[-1]:
        raise RawData(next(line for line in layout.body if is_text(line[worded[-1]])).refusal(worded[-1]))
    layout.label, layout.columns = (varying or leading)[-1], used[len(leading) :]
    for line in layout.body:  # SPSS puts "Total" under the variable's name, not under the labels.
        if is_total_label(line[used[0]]) and len(line.cells) > layout.label:
            line.cells[layout.label] = line[used[0]]
    return True


def _take_first_column(layout: Layout, options: ReadOptions) -> None:
    first, *others = layout.columns
    if not others:
        return
    cells, top = layout.cells_of(first), [layout.body[0][j] for j in others]
    has_header = layout.names_all(others)
    corner = layout.header[-1][first] if has_header else None
    if options.labels is not None:
        is_labels, is_sure = options.labels, True
    elif corner and labels.numbers_the_cases(corner, cells):
        raise RawData(f"The first column, “{corner}”, numbers the cases, so these are not counts.")
    elif (
        not has_header and len(cells) > 1 and not is_number(cells[0]) and all(map(is_number, cells[1:] + top))
    ):
        is_labels, is_sure = bool(options.header) or labels.are_both_edges(cells[0], top, cells[1:]), False
        if is_labels and options.header is not False:
            layout.header.append(layout.body.pop(0))
            layout.guess(f"Row {layout.header[-1].number}", top, "column labels")
            cells = cells[1:]
    else:
        names = [layout.header[-1][j] for j in others] if has_header else []
        is_labels, is_sure = labels.is_label_column(cells, corner, names)
    if not is_sure:
        layout.guess("The first column", cells, "labels" if is_labels else "counts")
    if is_labels:
        layout.label, layout.columns = first, others


def _refuse_unreadable_first_row(layout: Layout) -> None:
    """A line of text under a complete header is a row of bad counts, not more header."""
    if len(layout.header) < 2:
        return
    upper, lower = layout.header[-2:]
    names, cells = ([line[j] for j in layout.columns] for line in (upper, lower))
    if not (all(names) and all(cells)) or len(set(names)) < len(names) or upper.is_remark:
        return
    if all(map(labels.is_unit, cells)):
        layout.header.pop()
        return
    is_labelled_twice = layout.label is not None and upper[layout.label] and lower[layout.label]
    if all(map(is_failed_number, cells)) or (
        is_labelled_twice and not all(map(labels.is_frequency_name, cells))
    ):
        raise InputError(lower.refusal(layout.columns[0]))


def _take_first_row(layout: Layout, above: list[Line], options: ReadOptions) -> None:
    """Move the body's first row into the header, if its numbers are the columns' names."""
    first, *rest = ([line[j] for j in layout.columns] for line in layout.body)
    corner, *others = [None] if layout.label is None else layout.cells_of(layout.label)
    row_labels = [text or "" for text in others]
    if layout.names_all(layout.columns) and not (corner == "" and all(others) and labels.in_order(first)):
        return
    # R prints a one-way table as its variable's name, then the values, then the counts.
    is_one_way = len(rest) == 1 and len(first) > 2 and labels.are_codes(first)
    is_one_way = is_one_way and bool(above) and len(" ".join(above[-1].cells).split()) == 1
    is_header, is_sure = labels.is_header(first, rest, corner, row_labels, bool(layout.header) or is_one_way)
    if options.header is not None:
        is_header, is_sure = options.header and bool(rest), True
    if not is_sure:
        layout.guess(
            f"Row {layout.body[0].number}", first, "column labels" if is_header else "counts, with no header"
        )
    if is_header:
        layout.header.append(layout.body.pop(0))
