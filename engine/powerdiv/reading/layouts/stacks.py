"""Finding layers on a sheet: named in an outer column of labels, or above each block of rows."""

from dataclasses import dataclass, field
from itertools import groupby, pairwise

from powerdiv.basics.errors import InputError
from powerdiv.reading.counts import is_number, is_text
from powerdiv.reading.layouts.body import Line, split
from powerdiv.reading.layouts.figures import is_figure
from powerdiv.reading.layouts.labels import are_row_numbers
from powerdiv.reading.layouts.layout import Layout
from powerdiv.reading.layouts.totals import may_be_total
from powerdiv.reading.layouts.words import NOT_COUNTS, hint_of, is_count_name
from powerdiv.reading.options import ReadOptions
from powerdiv.reading.source import too_many_variables


@dataclass(frozen=True, eq=False)
class Stack:
    """`layers` names the layer of each line of the body. `headings` are the lines of labels between blocks."""

    layout: Layout
    layers: list[str]
    title: str = ""
    headings: list[Line] = field(default_factory=list)

    @property
    def labels(self) -> list[str]:
        return self.layout.cells_of(self.layout.labels[-1])


def find_stack(lines: list[Line], options: ReadOptions) -> Stack | None:
    if options.labels is False:
        return None
    for find in (_in_blocks, _in_columns):
        try:
            stack = find(lines, options)
        except InputError:  # The reader of two-way tables says what is wrong.
            continue
        if stack and not options.column_roles and _has_third_labels(stack):
            raise too_many_variables()
        if stack and _obeys(stack.layout, options) and _has_shared_rows(stack.layers, stack.labels):
            return stack
    return None


def _obeys(layout: Layout, options: ReadOptions) -> bool:
    roles = options.column_roles
    stated = sorted(number - 1 for number, role in roles.items() if role == "label")
    return stated in ([], layout.labels) and all(roles.get(j + 1, "label") == "label" for j in layout.labels)


def _has_shared_rows(layers: list[str], labels: list[str]) -> bool:
    """Whether two layers or more have mostly the same categories, each of them once."""
    pairs = [
        (layer, label)
        for layer, label in zip(layers, labels, strict=True)
        if label and hint_of(label) not in NOT_COUNTS
    ]
    if pairs and may_be_total(pairs[-1][1]):  # The grand total may follow the last layer's own.
        pairs.pop()
    plain = [pair for pair in pairs if not any(map(may_be_total, pair))]
    names, categories = ({pair[k] for pair in plain} for k in (0, 1))
    if any(hint_of(name) in NOT_COUNTS for name in names):
        return False
    initials = {"n"} if "y" in map(str.lower, categories) else set()
    if any(is_count_name(label) and label.lower() not in initials for label in categories):
        return False
    is_full = 2 * len(plain) > len(names) * len(categories)
    return len(set(pairs)) == len(pairs) and len(names) > 1 and len(categories) > 1 and is_full


def _has_third_labels(stack: Stack) -> bool:
    """Whether the inner labels are themselves written once, over others that repeat."""
    layout = stack.layout
    if len(layout.labels) < 2 or len(layout.columns) < 3 or "" not in stack.labels:
        return False
    middle = layout.filled_down(layout.labels[-1])
    outer = [f"{layer}\n{label}" for layer, label in zip(stack.layers, middle, strict=True)]
    is_crossed = len(set(outer)) > max(len(set(stack.layers)), len(set(middle)))
    return is_crossed and _has_shared_rows(outer, layout.cells_of(layout.columns[0]))


def _layout(header: list[Line], body: list[Line], labels: list[int]) -> Layout:
    last = max(line.filled[-1] for line in body)
    used = {j for line in body + header[-1:] for j in line.filled if labels[-1] < j <= last}
    return Layout(header, body, sorted(used), labels)


def _in_columns(lines: list[Line], options: ReadOptions) -> Stack | None:
    above, body, notes = split(lines, options.row_roles.keys())
    used = sorted({j for line in body for j in line.filled})
    is_numbered = are_row_numbers([line[used[0]] for line in body])
    if len(used := used[is_numbered:]) < 4:
        return None
    outer, inner = used[:2]
    while len(body) > 2 and _is_header(body, outer, inner, options):
        above, body = [*above, body[0]], body[1:]
    header = [line for line in above if line.filled[-1] > outer]
    layout = _layout(header, body, [outer, inner])
    layout.notes = notes
    names, labels = layout.cells_of(outer), layout.cells_of(inner)
    if not (names[0] and layout.columns) or (options.header is False and header):
        return None
    stack = Stack(layout, layout.filled_down(outer), layout.name_of(outer))
    is_stated = options.column_roles.get(inner + 1) == "label"
    is_outline = "" in names and all(a != b for a, b in pairwise(filter(None, names)))
    if "" in names and not is_outline:  # Such blanks may be missing values.
        is_total = [may_be_total(label) for name, label in zip(names, labels, strict=True) if not name]
        if not all(is_total):
            return None
    if is_stated or any(is_text(label) and not may_be_total(label) for label in labels):
        return stack
    if is_outline:
        return stack if layout.names_all(layout.columns) else None
    if options.counts or not (is_text(layout.name_of(outer)) and is_text(layout.name_of(inner))):
        return None
    runs = [
        [label for _, label in run]
        for name, run in groupby(zip(names, labels, strict=True), key=lambda pair: pair[0])
        if not may_be_total(name)
    ]
    layout.guess(f"Column {inner + 1}", labels, "labels within layers")
    return stack if all(run == runs[0] for run in runs) else None


def _is_header(body: list[Line], outer: int, inner: int, options: ReadOptions) -> bool:
    """Whether the first line's numbers name the columns: it has no layer, or labels that no other line has."""
    first, *rest = body
    if first.number in options.row_roles:
        return options.row_roles[first.number] == "label"
    if not first[outer]:
        return True
    is_alone = bool(rest[0][outer]) and all(line[j] != first[j] for line in rest for j in (outer, inner))
    return is_alone and is_text(first[outer]) and is_text(first[inner]) and options.header is not False


def _in_blocks(lines: list[Line], options: ReadOptions) -> Stack | None:
    counted = [line for line in lines if any(is_number(line[j]) for j in line.filled[1:])]
    if not counted:
        return None
    place = min(line.filled[0] for line in counted)
    blocks = _blocks(lines, place, {line[place] for line in counted})
    if len(blocks) < 2 or not all(name for name, _, _ in blocks):
        return None
    # A header of numbers is known by standing first in every block.
    tops = {tuple(rows[0].cells) for _, _, rows in blocks}
    is_guessed = len(tops) == 1 and not blocks[0][1] and all(len(rows) > 2 for _, _, rows in blocks)
    if is_guessed:
        blocks = [(name, rows[:1], rows[1:]) for name, _, rows in blocks]
    header, last = blocks[0][1], blocks[-1][2]
    _, kept, notes = split(last, options.row_roles.keys())
    del last[last.index(kept[-1]) + 1 :]
    if options.header is False and header:
        return None
    if any(own and _names(own[-1:], place) != _names(header[-1:], place) for _, own, _ in blocks):
        return None
    layout = _layout(header, [line for _, _, rows in blocks for line in rows], [place])
    layout.notes = notes
    if is_guessed:
        layout.guess(f"Row {header[0].number}", _names(header, place), "column labels")
    taken = {line.number for line in layout.body}
    headings = [line for line in lines if line.number not in taken and line.number < max(taken)]
    titles, names = zip(*(_titled(name) for name, _, _ in blocks), strict=True)
    if len(set(titles)) > 1:
        titles, names = ("",), tuple(name for name, _, _ in blocks)
    layers = [name for name, (_, _, rows) in zip(names, blocks, strict=True) for _ in rows]
    return Stack(layout, layers, titles[0], headings)


def _titled(heading: str) -> tuple[str, str]:
    """The variable and the category of a heading such as "clinic = Hill"."""
    title, _, name = heading.partition(" = ")
    return (title, name) if name else ("", heading)


def _names(header: list[Line], place: int) -> list[str]:
    return [line[j] for line in header for j in line.filled if j > place]


def _blocks(lines: list[Line], place: int, categories: set[str]) -> list[tuple[str, list[Line], list[Line]]]:
    """Each block's name, header and rows. The name stands alone, or in the corner of a header that repeats."""
    blocks: list[tuple[str, list[Line], list[Line]]] = []
    name, header, is_open = "", list[Line](), False
    for at, line in enumerate(lines):
        beside = [line[j] for j in line.filled if j > place]
        is_lone = len(line.filled) == 1 and not beside and (not line[place] or line[place] not in categories)
        has_figures = any(is_number(text) or is_figure(text) for text in beside)
        is_next_lone = at + 1 < len(lines) and lines[at + 1].filled[-1] <= place
        # Numbers name the columns if they have no label, or stand above the first layer's name.
        is_top = not blocks and not header and is_next_lone
        is_top = is_top and sum(other[place] == line[place] for other in lines) == 1
        is_header = bool(beside) and (not has_figures or is_top or not (line[place] or is_open))
        if is_lone or is_header:
            if is_open:
                name, header, is_open = "", [], False
            if is_lone:
                name = line[line.filled[0]]
            else:
                header.append(line)
        elif is_open:
            blocks[-1][2].append(line)
        else:
            blocks.append((name, header, [line]))
            is_open = True
    if not is_open and header:  # Text under the last counts is a row that cannot be read.
        return []
    corners = [header[-1][place] if header else "" for _, header, _ in blocks]
    if all(corners) and len(set(corners)) == len(corners) and not any(name for name, _, _ in blocks[1:]):
        return [
            (corner, [Line(own[-1].number, [""] * (place + 1) + own[-1].cells[place + 1 :])], rows)
            for corner, (_, own, rows) in zip(corners, blocks, strict=True)
        ]
    return blocks
