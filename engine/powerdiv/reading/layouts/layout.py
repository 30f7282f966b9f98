"""Telling a table's header and labels from its figures."""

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
    """`labels` are the columns of row labels, from the outermost in, and `columns` are those of figures."""

    header: list[SheetRow]
    body: list[SheetRow]
    columns: list[int]
    labels: list[int] = field(default_factory=list)

    def cells_of(self, column: int) -> list[str]:
        return [line[column] for line in self.body]

    def name_of(self, column: int) -> str:
        return next(filter(None, (line[column] for line in reversed(self.header))), "")

    def names_all(self, columns: list[int]) -> bool:
        """Whether the text above names every column, as a header does and a variable's name does not."""
        named = [any(line[j] for line in self.header) for j in columns]
        return bool(named) and all(named[:-1]) and (named[-1] or len(named) > 2)

    def keys(self, columns: list[int]) -> list[LabelKey]:
        return filled_in([tuple(line[j] for j in columns) or ("",) for line in self.body])


def filled_in(keys: list[LabelKey]) -> list[LabelKey]:
    """An outer label holds until it, or one outside it, is written again."""
    filled = keys[:1]
    for key in keys[1:]:
        start = next((place for place, label in enumerate(key) if label), len(key) - 1)
        filled.append(filled[-1][:start] + key[start:])
    return filled


def find_layout(lines: list[SheetRow], options: ReadOptions, arbiter: Arbiter) -> Layout:
    stated = [line for line in lines if options.row_roles.get(line.number) == "label"]
    above, body, notes = split(
        [line for line in lines if line not in stated] or lines, options.row_roles.keys()
    )
    arbiter.notes += notes
    if options.header is False and not stated and above and len(above[-1].filled) > 1:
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
    layout = Layout(header, body, used)
    if not stated and len(body) > 1 and body[0].number not in options.row_roles:
        _take_first_row(layout, options, arbiter)
    layout.labels = [j for j in used if options.column_roles.get(j + 1) == "label"]
    if not layout.labels and len(used) > 1 and options.labels is not False:
        layout.labels = _label_columns(layout, options, arbiter)
    start = 1 if layout.labels and _is_numbered(layout, options) and used[0] < layout.labels[0] else 0
    layout.columns = [j for j in used[start:] if j not in layout.labels] or layout.labels
    _refuse_unreadable_first_row(layout)
    return layout


def _header_lines(above: list[SheetRow], body: list[SheetRow], used: list[int]) -> list[SheetRow]:
    """The lines of text just above the body that reach over its columns."""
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
        # Under a whole header, only numbers beside a blank label can be one more: in order, or under repeated names.
        is_tier = in_order(first) or words.first_repeated([layout.name_of(j) for j in figures])
        if first[0] or figures[0] == layout.columns[0] or not (is_tier and rest[0][0]):
            return
    if options.header is not None:
        belief = Belief.KNOWN if options.header else Belief.NONE
    if _are_labels(arbiter, belief, "the first row", first, {"header": True}, {"header": False}):
        layout.header.append(layout.body.pop(0))


def _is_numbered(layout: Layout, options: ReadOptions) -> bool:
    first = layout.columns[0]
    runs = are_row_numbers([cell.removesuffix(":") for cell in layout.cells_of(first)])
    return runs and words.is_row_number(layout.name_of(first)) and first + 1 not in options.column_roles


def _label_columns(layout: Layout, options: ReadOptions, arbiter: Arbiter) -> list[int]:
    first = layout.columns[0]
    rest = layout.columns[1:] if _is_numbered(layout, options) else layout.columns
    worded = _worded_columns(layout, rest, options)
    if worded and worded[0] > rest[0]:
        return worded
    free = [j for j in rest if j + 1 not in options.column_roles]
    if not options.counts and (crossed := _crossed_columns(layout, rest, len(worded), free, arbiter)):
        return crossed
    if worded or first + 1 in options.column_roles:
        return worded
    if rest[0] != first and rest[0] in free and len(rest) > 1 and _are_values(layout, rest):
        no = {"column_roles": {rest[0] + 1: "count"}}
        cells = layout.cells_of(rest[0])
        belief = (
            Belief.KNOWN if rise(cells) and layout.name_of(rest[1]) == "Freq" else Belief.LIKELY
        )  # As R lists a table.
        _are_labels(arbiter, belief, f"column {rest[0] + 1}", cells, {}, no)
        return rest[:1]
    cells, names = layout.cells_of(first), [layout.name_of(j) for j in layout.columns[1:]]
    corner = layout.header[-1][first] if layout.names_all(layout.columns[1:]) else None
    if (
        corner
        and not options.labels
        and words.is_case_number(corner)
        and not all(is_number(name) or words.is_frequency(name) for name in names)
        and len(cells) > 5
        and all(map(is_number, cells))
    ):
        raise RawData(f"The first column, “{corner}”, numbers the cases, so these are not counts.")
    belief = Belief.KNOWN if options.labels else numeric_labels.label_belief(cells, corner, names)
    return (
        [first]
        if _are_labels(arbiter, belief, "the first column", cells, {"labels": True}, {"labels": False})
        else []
    )


def _worded_columns(layout: Layout, columns: list[int], options: ReadOptions) -> list[int]:
    """The columns up to the last of words. Words after the figures are comments, labels, or the mark of raw data."""
    figures = [
        j
        for j in columns
        if j + 1 in options.column_roles or not numeric_labels.is_worded(layout.cells_of(j))
    ]
    worded = [
        j
        for j in columns
        if j not in figures and (j == columns[0] or not words.is_statistic(layout.name_of(j)))
    ]
    if not worded or not figures:
        return worded[:-1]
    before, after = [j for j in worded if j < figures[0]], [j for j in worded if j > figures[0]]
    if not after:
        return before

    def differ(group: list[int]) -> bool:
        keys = [key for key in layout.keys(group) if any(key)]
        return len(set(keys)) == len(keys)

    if before and differ(before):
        if all(words.is_comment(layout.name_of(j)) or (len(figures) > 1 and differ([j])) for j in after):
            return before
    elif after[-1] < figures[-1]:
        return [j for j in columns if j <= after[-1]]
    elif len(columns) == 2 and differ(after) and not are_row_numbers(layout.cells_of(figures[0])):
        return after
    raise RawData(next(line for line in layout.body if is_text(line[after[-1]])).refusal(after[-1]))


def _is_total(key: LabelKey) -> bool:
    return any(map(words.is_total, key)) or (words.may_be_total(key[0]) and not key[-1])


def _crossed_columns(
    layout: Layout, columns: list[int], worded: int, free: list[int], arbiter: Arbiter
) -> list[int]:
    """The first columns, if they list each combination of some codes once. With no header, codes must be small."""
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
    """R and pandas number the rows of a list of values and their frequencies, so its labels come second."""
    (name, second, *others), cells = map(layout.name_of, columns), layout.cells_of(columns[0])
    is_list = words.is_frequency(second) and second != "N" and all(map(words.is_derived, others))
    return (
        is_text(str(name)) and all_differ(cells) and (is_list or words.is_variable(name) or are_years(cells))
    )


def _refuse_unreadable_first_row(layout: Layout) -> None:
    """A line of text under a complete header is a row of bad counts, not more header."""
    if len(layout.header) < 2 or layout.header[-1].numbers:
        return
    upper, lower = layout.header[-2:]
    names, cells = ([line[j] for j in layout.columns] for line in (upper, lower))
    if not (all(names) and all(cells)) or words.first_repeated(names) or upper.is_remark:
        return
    if all(words.stated_size(cell) or words.is_frequency(cell) or words.is_derived(cell) for cell in cells):
        return
    is_labelled_twice = layout.labels and upper[layout.labels[-1]] and lower[layout.labels[-1]]
    if all(not is_text(cell) or cell[0] in "([" for cell in cells):  # Units.
        layout.header.pop()
    elif is_labelled_twice or all(map(is_failed_number, cells)):
        raise InputError(lower.refusal(layout.columns[0]))
