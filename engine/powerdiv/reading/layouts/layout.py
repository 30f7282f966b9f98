"""This module tells a table's header and its columns of labels from its figures."""

from dataclasses import dataclass, field

from powerdiv.basics.errors import InputError
from powerdiv.reading.counts import is_blank, is_failed_number, is_number, is_text, shorten
from powerdiv.reading.layouts import numeric_labels, words
from powerdiv.reading.layouts.arbiter import Arbiter, Options
from powerdiv.reading.layouts.block import LabelKey
from powerdiv.reading.layouts.body import RawData, SheetRow, split
from powerdiv.reading.layouts.evidence import Belief
from powerdiv.reading.layouts.sequences import all_differ, are_row_numbers, are_years, in_order, rise
from powerdiv.reading.options import ReadOptions

_MOST_VARIABLES = 4


@dataclass
class Layout:
    """The places of a table's parts in a sheet.

    `header` has the rows that name the columns, and `body` the rows of figures. `labels` are the columns of row
    labels, from the outermost in, and `columns` are those of figures. Both hold indices from 0.
    """

    header: list[SheetRow]
    body: list[SheetRow]
    columns: list[int]
    labels: list[int] = field(default_factory=list)

    def cells_of(self, column: int) -> list[str]:
        """Return a column's texts, one for each row of the body."""
        return [line[column] for line in self.body]

    def name_of(self, column: int) -> str:
        """Return a column's lowest header cell that is not empty, or an empty string."""
        return next(filter(None, (line[column] for line in reversed(self.header))), "")

    def names_all(self, columns: list[int]) -> bool:
        """Return whether the text above names all these columns, as a header does and a variable's name does not.

        The last of three or more columns may lack a name.
        """
        named = [any(line[j] for line in self.header) for j in columns]
        return bool(named) and all(named[:-1]) and (named[-1] or len(named) > 2)

    def keys(self, columns: list[int]) -> list[LabelKey]:
        """Return each body row's labels from these columns, with blank outer labels filled in from above."""
        return filled_in([tuple(line[j] for j in columns) or ("",) for line in self.body])


def filled_in(keys: list[LabelKey]) -> list[LabelKey]:
    """Return the keys with their blank outer labels copied from the key before, as for merged cells.

    An outer label holds until it, or one outside it, is written again.
    """
    filled = keys[:1]
    for key in keys[1:]:
        start = next((place for place, label in enumerate(key) if label), len(key) - 1)
        filled.append(filled[-1][:start] + key[start:])
    return filled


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
        layout.labels = _label_columns(layout, options, arbiter)
    has_row_numbers = bool(layout.labels) and _is_numbered(layout, options) and used[0] < layout.labels[0]
    if has_row_numbers:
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


def _are_labels(
    arbiter: Arbiter, belief: Belief, what: str, cells: list[str], yes: Options, no: Options
) -> bool:
    """Return whether the arbiter takes these cells for labels. Its note quotes them after `what`."""
    what = f"{what} ({shorten(', '.join(filter(None, cells)))})"
    return arbiter.accepts(belief, what, "labels", yes, no, ("header-guessed",) * 2)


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
    if _are_labels(arbiter, belief, "the first row", first, {"header": True}, {"header": False}):
        layout.header.append(layout.body.pop(0))


def _is_numbered(layout: Layout, options: ReadOptions) -> bool:
    """Return whether the first column only numbers the rows, as R and pandas do, and has no role from the user."""
    first = layout.columns[0]
    runs = are_row_numbers([cell.removesuffix(":") for cell in layout.cells_of(first)])
    return runs and words.is_row_number(layout.name_of(first)) and first + 1 not in options.column_roles


def _label_columns(layout: Layout, options: ReadOptions, arbiter: Arbiter) -> list[int]:
    """Return the columns that hold the rows' labels, when the user has named none.

    The candidates are tried in turn: columns of words, columns of codes that cross, a column of values after the
    row numbers, and the first column.
    """
    first = layout.columns[0]
    is_numbered = _is_numbered(layout, options)
    rest = layout.columns[1:] if is_numbered else layout.columns
    worded = _worded_columns(layout, rest, options)
    if worded and worded[0] > rest[0]:
        return worded
    free = [j for j in rest if j + 1 not in options.column_roles]
    if not options.counts and (crossed := _crossed_columns(layout, rest, len(worded), free, arbiter)):
        return crossed
    if worded or first + 1 in options.column_roles:
        return worded
    has_values_second = is_numbered and rest[0] in free and len(rest) > 1 and _are_values(layout, rest)
    if has_values_second:
        _note_values_as_labels(layout, rest, arbiter)
        return rest[:1]
    return [first] if _first_column_is_labels(layout, options, arbiter) else []


def _note_values_as_labels(layout: Layout, columns: list[int], arbiter: Arbiter) -> None:
    """Tell the arbiter that the first of these columns is taken for labels. It is a guess, unless R listed them."""
    cells, number = layout.cells_of(columns[0]), columns[0] + 1
    is_listed_by_r = rise(cells) and layout.name_of(columns[1]) == "Freq"
    belief = Belief.KNOWN if is_listed_by_r else Belief.LIKELY
    _are_labels(arbiter, belief, f"column {number}", cells, {}, {"column_roles": {number: "count"}})


def _first_column_is_labels(layout: Layout, options: ReadOptions, arbiter: Arbiter) -> bool:
    """Return whether the arbiter takes a first column of numbers for labels. Raise RawData if it numbers cases."""
    first, *others = layout.columns
    cells, names = layout.cells_of(first), [layout.name_of(j) for j in others]
    corner = layout.header[-1][first] if layout.names_all(others) else None
    if options.labels:
        belief = Belief.KNOWN
    elif corner and _are_case_numbers(cells, corner, names):
        raise RawData(f"The first column, “{corner}”, numbers the cases, so these are not counts.")
    else:
        belief = numeric_labels.label_belief(cells, corner, names)
    return _are_labels(arbiter, belief, "the first column", cells, {"labels": True}, {"labels": False})


def _are_case_numbers(cells: list[str], corner: str, names: list[str]) -> bool:
    """Return whether a first column is named like ID, holds over five numbers and stands beside named variables."""
    are_names_of_counts = all(is_number(name) or words.is_frequency(name) for name in names)
    are_many_numbers = len(cells) > 5 and all(map(is_number, cells))
    return words.is_case_number(corner) and are_many_numbers and not are_names_of_counts


def _worded_columns(layout: Layout, columns: list[int], options: ReadOptions) -> list[int]:
    """Return the columns that words mark as labels, which are usually the columns of words before the figures.

    Words after the first column of figures are comments, labels, or a sign of raw data, which raises RawData.
    """
    figures, worded = _figures_and_words(layout, columns, options)
    if not worded or not figures:
        return worded[:-1]
    before, after = [j for j in worded if j < figures[0]], [j for j in worded if j > figures[0]]
    if not after:
        return before
    if before and _tell_rows_apart(layout, before):
        if _are_comments(layout, after, figures):
            return before
    elif after[-1] < figures[-1]:
        return [j for j in columns if j <= after[-1]]
    elif len(columns) == 2 and _are_labels_after_counts(layout, after, figures[0]):
        return after
    raise _raw_data_error(layout, after[-1])


def _figures_and_words(
    layout: Layout, columns: list[int], options: ReadOptions
) -> tuple[list[int], list[int]]:
    """Return the columns of figures, which include any that the user gave a role, and the columns of words.

    A later column of words that is named like a statistic, such as a p-value or an interval, is in neither list.
    """
    figures, worded = [], []
    for j in columns:
        if j + 1 in options.column_roles or not numeric_labels.is_worded(layout.cells_of(j)):
            figures.append(j)
        elif j == columns[0] or not words.is_statistic(layout.name_of(j)):
            worded.append(j)
    return figures, worded


def _tell_rows_apart(layout: Layout, columns: list[int]) -> bool:
    """Return whether no two rows have the same labels in these columns, apart from rows that have none."""
    keys = [key for key in layout.keys(columns) if any(key)]
    return len(set(keys)) == len(keys)


def _are_comments(layout: Layout, columns: list[int], figures: list[int]) -> bool:
    """Return whether each column is named like Comments or, beside several columns of figures, never repeats."""
    return all(
        words.is_comment(layout.name_of(j)) or (len(figures) > 1 and _tell_rows_apart(layout, [j]))
        for j in columns
    )


def _are_labels_after_counts(layout: Layout, worded: list[int], figures: int) -> bool:
    """Return whether the words tell the rows apart, and the column of figures before them is not row numbers."""
    return _tell_rows_apart(layout, worded) and not are_row_numbers(layout.cells_of(figures))


def _raw_data_error(layout: Layout, column: int) -> RawData:
    """Return the error that points to the first cell of text in a column where counts should be."""
    line = next(line for line in layout.body if is_text(line[column]))
    return RawData(line.refusal(column))


def _is_total(key: LabelKey) -> bool:
    """Return whether a row's labels name it as a total."""
    return any(map(words.is_total, key)) or (words.may_be_total(key[0]) and not key[-1])


def _crossed_columns(
    layout: Layout, columns: list[int], worded: int, free: list[int], arbiter: Arbiter
) -> list[int]:
    """Return the first columns as labels if they list each combination of some codes once, and otherwise none.

    `worded` is the number of columns of words that they start with, and `free` has the columns to which the user
    gave no role. With no header, the codes must be small.
    """
    for size in range(max(worded + 1, 2), min(len(columns), _MOST_VARIABLES + 1)):
        chosen, coded = columns[:size], columns[worded:size]
        keys = [key for key in layout.keys(chosen) if not _is_total(key)]
        if len({key[:-1] for key in keys}) == len(keys):  # The columns before it tell the rows apart.
            break
        is_outline = "" in layout.cells_of(chosen[0])
        is_named = words.is_frequency(layout.name_of(columns[size]))
        are_variables = all(
            j in free
            and (is_text(str(layout.name_of(j))) or is_outline or {*layout.cells_of(j)} <= {*"01234"})
            for j in coded
        )
        if are_variables and numeric_labels.is_crossing(keys, is_named or is_outline):
            belief = Belief.KNOWN if is_named or is_outline else Belief.LIKELY
            _are_labels(
                arbiter, belief, f"column {chosen[-1] + 1}", layout.cells_of(chosen[-1]), {}, {"counts": True}
            )
            return chosen
    return []


def _are_values(layout: Layout, columns: list[int]) -> bool:
    """Return whether the first of these columns, which follow the row numbers, holds the values that were counted.

    R and pandas number the rows of a list of values and their frequencies, so its labels come second.
    """
    (name, second, *others), cells = map(layout.name_of, columns), layout.cells_of(columns[0])
    is_list = words.is_frequency(second) and second != "N" and all(map(words.is_derived, others))
    return (
        is_text(str(name)) and all_differ(cells) and (is_list or words.is_variable(name) or are_years(cells))
    )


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
