"""Telling a table's header and labels from its counts."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

from powerdiv.basics.errors import InputError
from powerdiv.basics.notes import Note
from powerdiv.reading.counts import is_failed_number, is_number, is_text, shorten
from powerdiv.reading.layouts import labels
from powerdiv.reading.layouts.body import Line, RawData, split
from powerdiv.reading.layouts.figures import is_figure
from powerdiv.reading.layouts.words import NOT_COUNTS, hint_of, is_count_name, stated_size
from powerdiv.reading.options import ReadOptions


@dataclass
class Layout:
    """`labels` are the columns of row labels, from the outermost in, and `columns` are those of figures."""

    header: list[Line]
    body: list[Line]
    columns: list[int]
    labels: list[int] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)

    def cells_of(self, column: int) -> list[str]:
        return [line[column] for line in self.body]

    def filled_down(self, column: int) -> list[str]:
        """An outer label holds until the next one."""
        above = ""
        return [above := text or above for text in self.cells_of(column)]

    def name_of(self, column: int) -> str:
        return next(filter(None, (line[column] for line in reversed(self.header))), "")

    def names_all(self, columns: list[int]) -> bool:
        """Whether the text above names every column, as a header does and a variable's name does not."""
        named = [any(line[j] for line in self.header) for j in columns]
        return bool(named) and all(named[:-1]) and (named[-1] or len(named) > 2)

    def guess(self, what: str, cells: list[str], reading: str) -> None:
        self.notes.append(
            Note("header-guessed", f"{what} ({shorten(', '.join(cells))}) was read as {reading}.")
        )


def find_layout(lines: list[Line], options: ReadOptions) -> Layout:
    stated = [line for line in lines if options.row_roles.get(line.number) == "label"]
    above, body, notes = split(
        [line for line in lines if line not in stated] or lines, options.row_roles.keys()
    )
    if stated or body[0].number in options.row_roles:
        options = replace(options, header=False if stated or not above else None)
        above = above * (not stated)
    if options.header is False and above and len(above[-1].filled) > 1:
        raise InputError(above[-1].refusal())
    used = sorted({j for line in body for j in line.filled})
    header = stated or _header_lines(above, body, used)
    while len(header) > 1 and header[-1].is_figures:  # Percentages that come before their counts.
        body.insert(0, header.pop())
    if header:  # It may name a column that is blank throughout.
        named = header[-1].filled
        used = sorted(
            {*used, *(j for j in named if j > used[0] and (j < used[-1] or len(named) >= len(used) - 1))}
        )
    layout = Layout(header, body, used, notes=notes)
    roles = options.column_roles
    if named := [j for j in used if roles.get(j + 1) == "label"]:
        layout.labels, layout.columns = named, [j for j in used if j not in named] or named
    elif used[0] + 1 not in roles and (
        options.labels is False or not _take_inner_labels(layout, roles.keys())
    ):
        _take_first_column(layout, options)
        _take_values_after_row_numbers(layout, options)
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


def _is_worded(layout: Layout, column: int) -> bool:
    """Whether a column holds words, and is not one of counts that are withheld or of p-values such as <0.001."""
    cells = layout.cells_of(column)
    words = [text for text in cells if is_text(text) and not is_figure(text)]
    if hint_of(layout.name_of(column)) in NOT_COUNTS or all(map(labels.is_withheld, words)):
        return False
    return len(words) > max(sum(map(is_number, cells)), len(cells) > 1)


def _take_inner_labels(layout: Layout, given: Collection[int]) -> bool:
    """Handle labels that stand after a variable's name, a row number or other labels."""
    used = layout.columns
    worded = [j for j in used[1:] if j + 1 not in given and _is_worded(layout, j)]
    if not worded:
        return False
    leading = [j for j in used if j <= worded[-1]]
    if worded[-1] == used[-1]:
        raise RawData(next(line for line in layout.body if is_text(line[worded[-1]])).refusal(worded[-1]))
    layout.labels, layout.columns = leading[_numbers_the_rows(layout, used[0]) :], used[len(leading) :]
    return True


def _numbers_the_rows(layout: Layout, column: int) -> bool:
    runs = labels.are_row_numbers([cell.removesuffix(":") for cell in layout.cells_of(column)])
    return runs and (not layout.name_of(column) or labels.is_row_number_name(layout.name_of(column)))


def _take_values_after_row_numbers(layout: Layout, options: ReadOptions) -> None:
    """R and pandas number the rows of a list of values and their frequencies, so its labels come second."""
    if not (layout.labels and _numbers_the_rows(layout, layout.labels[0]) and len(layout.columns) > 1):
        return
    first, second, *others = layout.columns
    name, cells = layout.name_of(first), layout.cells_of(first)
    if first + 1 in options.column_roles or not is_text(name) or not labels.all_differ(cells):
        return
    follows = labels.is_frequency_name(layout.name_of(second)) and all(
        hint_of(layout.name_of(j)) for j in others
    )
    is_size = layout.name_of(second) == "N" and not labels.look_chosen(cells)
    if (follows and not is_size) or labels.is_variable_name(name) or labels.are_years(cells):
        layout.labels, layout.columns = [first], layout.columns[1:]
    elif labels.are_doses(cells):
        layout.guess(f"Column {first + 1}", cells, "labels")
        layout.labels, layout.columns = [first], layout.columns[1:]


def _take_first_column(layout: Layout, options: ReadOptions) -> None:
    first, *others = layout.columns
    if not others:
        return
    cells, top = layout.cells_of(first), [layout.body[0][j] for j in others]
    has_header = layout.names_all(others)
    corner = layout.header[-1][first] if has_header else None
    if options.labels is not None:
        is_labels, is_sure = options.labels, True
    elif len(cells) > 1 and len(set(cells)) < len(cells) and all(map(labels.is_withheld, cells)):
        raise InputError(layout.body[0].refusal(first))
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
        layout.labels, layout.columns = [first], others


def _refuse_unreadable_first_row(layout: Layout) -> None:
    """A line of text under a complete header is a row of bad counts, not more header."""
    if len(layout.header) < 2:
        return
    upper, lower = layout.header[-2:]
    names, cells = ([line[j] for j in layout.columns] for line in (upper, lower))
    if not (all(names) and all(cells)) or len(set(names)) < len(names) or upper.is_remark:
        return
    if all(stated_size(cell) for cell in cells):
        return
    if all(map(labels.is_unit, cells)):
        layout.header.pop()
        return
    is_labelled_twice = layout.labels and upper[layout.labels[-1]] and lower[layout.labels[-1]]
    if all(map(is_failed_number, cells)) or (
        is_labelled_twice and not all(is_count_name(cell) or hint_of(cell) for cell in cells)
    ):
        raise InputError(lower.refusal(layout.columns[0]))


def _take_first_row(layout: Layout, above: list[Line], options: ReadOptions) -> None:
    """Move the body's first row into the header, if its numbers are the columns' names."""
    first, *rest = ([line[j] for j in layout.columns] for line in layout.body)
    corner, *others = layout.cells_of(layout.labels[-1]) if layout.labels else [None]
    row_labels = [text or "" for text in others]
    if layout.names_all(layout.columns) and not (corner == "" and all(others) and labels.in_order(first)):
        return
    # R prints a one-way table as its variable's name, then the values, then the counts.
    is_one_way = len(rest) == 1 and len(first) > 2 and labels.in_order(first)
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
