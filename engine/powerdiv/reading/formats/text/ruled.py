"""This module reads tables drawn with rules and bars, as Stata, SAS, SPSS, jamovi and R's CrossTable print them."""

import re
from itertools import groupby, pairwise, takewhile

from powerdiv.basics.errors import InputError
from powerdiv.reading.counts import is_number
from powerdiv.reading.formats.framing import Frame, NumberedLine, cut, fields, joined
from powerdiv.reading.source import Row

_STROKES = str.maketrans(
    dict.fromkeys("─━═ƒ", "-") | dict.fromkeys("│┃║‚", "|") | dict.fromkeys("┼╋╪╫╬ˆ", "+")
)
_CROSSED_RULE = re.compile(r" *--+([+|]-+)+[+|]? *")
_PLAIN_RULE = re.compile(r" *(-{5,}|={5,}) *")
_ANY_RULE = re.compile(r"[-=+|:_ \u2500-\u257f]*")
_LEGEND = re.compile(
    r"Frequency|Expected|Deviation|Cell Chi-Square|Percent|(Tot|Row|Col) Pct|Cumulative Col%"
)
_LISTING = ["Frequency", "Percent", "Frequency", "Percent"]
_SAS_WIDTH = 8


def rows(lines: list[NumberedLine]) -> list[Row] | None:
    """Return the rows of the ruled table in `lines`, or None if there is none. Raise InputError if there are
    several.
    """
    lines = [(number, line.translate(_STROKES).rstrip()) for number, line in lines]
    return _crossed(lines) or _listing(lines) or _boxed(lines) or _between_rules(lines)


def _several_tables(number: int) -> InputError:
    return InputError(f"A second table starts at row {number}. The text can hold only one table.")


def _crossed(lines: list[NumberedLine]) -> list[Row] | None:
    """Read a table whose rules cross its bars, joining its panels if it was wrapped, or return None.

    A panel has one rule under the header and another above the totals. Markdown has only the first, so it gives
    None.
    """
    blocks = [list(block) for is_filled, block in groupby(lines, lambda line: bool(line[1])) if is_filled]
    panels = [block for block in blocks if sum(bool(_CROSSED_RULE.fullmatch(text)) for _, text in block) > 1]
    frames = [frame for panel in panels if (frame := _panel(panel))]
    if not frames or len(frames) < len(panels):
        return None
    # Stata repeats the totals at the right of each panel of a wide table.
    for frame in frames[:-1]:
        if frame.names[-1] == frames[-1].names[-1] == "Total":
            for cells in (frame.names, *(cells for _, cells in frame.body)):
                cells.pop()
    if whole := frames[0] if len(frames) == 1 else joined(frames):
        return whole.rows()
    raise _several_tables(frames[1].number)


def _panel(lines: list[NumberedLine]) -> Frame | None:
    """Read one panel, whose first crossed rule parts the header from the body. Return None if it is no table."""
    at = next(k for k, (_, text) in enumerate(lines) if _CROSSED_RULE.fullmatch(text))
    rule, header_number = lines[at][1], lines[at - 1][0]
    head, body = _head_and_body(lines, at)
    if not head or not body or "|" not in body[0][1]:
        return None
    # SAS and CrossTable close the rule at its right end, and draw a bar after every cell. Stata does neither.
    is_closed = rule[-1] in "+|"
    edge = body[0][1].index("|")
    ends = _ends_of_bars(rule, head[-1]) if is_closed else _ends_of_counts(body[0][1], edge)
    if not ends:
        return None
    header = [_split_line(text, edge, ends, is_closed) for text in head]
    found = [(number, _split_line(text, edge, ends, is_closed)) for number, text in body]
    if any(len(cells) != len(header[-1]) for _, cells in found):
        return None
    if rule.endswith("+"):
        return _sas(header_number, header, found)
    corner = " ".join(cells[0] for cells in header if cells[0])
    return Frame(header_number, _panel_title(head[:-1]), [corner], header[-1][1:], found)


def _head_and_body(lines: list[NumberedLine], at: int) -> tuple[list[str], list[NumberedLine]]:
    """Return the lines with bars just above the rule at index `at`, and the rows of the table below that rule."""
    head = [text for _, text in takewhile(lambda line: "|" in line[1], reversed(lines[:at]))][::-1]
    below = [line for line in lines[at:] if not _ANY_RULE.fullmatch(line[1])]
    return head, list(takewhile(lambda line: "|" in line[1] or _is_margin(line[1]), below))


def _ends_of_bars(rule: str, header: str) -> list[int]:
    """Return where the columns of counts end, from a rule's crossings. The totals may lie beyond the last one."""
    ends = [bar.start() for bar in re.finditer(r"[+|]", rule)][1:]
    if not header.endswith("|"):
        ends.append(len(header))
    return ends


def _ends_of_counts(first_row: str, edge: int) -> list[int]:
    """Return where each number ends beyond the bar at `edge`, or an empty list if any word there is no number."""
    if not all(map(is_number, first_row[edge:].replace("|", " ").split())):
        return []
    return [word.end() for word in re.finditer(r"[^ |]+", first_row) if word.start() > edge]


def _split_line(text: str, edge: int, ends: list[int], is_closed: bool) -> list[str]:
    """Split a panel's line into its label and cells: at the bars if each cell has one, and otherwise by position."""
    if is_closed and "|" in text:
        cells = [cell.strip() for cell in text.split("|")]
        written = len(cells) if cells[-1] else len(cells) - 1
        return (cells + [""] * len(ends))[: max(len(ends) + 1, written)]
    return [text[:edge].strip(), *_under(text, edge, ends)]


def _panel_title(upper_lines: list[str]) -> str:
    """Return the name of the column variable: all the words after the first bar, above the column labels."""
    return " ".join(word for text in upper_lines for word in text.partition("|")[2].replace("|", " ").split())


def _is_margin(text: str) -> bool:
    """Return whether a line is numbers alone, perhaps after "Total". SAS draws no bars in its rows of totals."""
    words = text.split()
    return all(map(is_number, words[words[0] == "Total" :]))


def _under(text: str, edge: int, ends: list[int]) -> list[str]:
    """Sort the words beyond `edge` into the columns that end at `ends`, each by the place where it starts."""
    cells: list[list[str]] = [[] for _ in ends]
    for word in re.finditer(r"[^ |]+", text):
        if word.start() >= edge:
            cells[min(sum(word.start() >= end for end in ends), len(ends) - 1)].append(word[0])
    return [" ".join(cell) for cell in cells]


def _sas(number: int, head: list[list[str]], body: list[Row]) -> Frame:
    """Build the frame of a table from SAS's PROC FREQ, or raise InputError if its legend lists no counts.

    The corner holds the legend, and a long label runs on over the lines of its cell.
    """
    corner, *stacks = zip(*head, strict=True) if len({*map(len, head)}) == 1 else zip(head[-1])
    legend = [text for text in corner if _LEGEND.fullmatch(text)]
    if legend and "Frequency" not in legend:
        raise InputError(f"The legend at row {number} lists no Frequency, and the test needs counts.")
    names = [
        "".join(f"{piece} " if len(piece) < _SAS_WIDTH else piece for piece in stack).strip()
        for stack in stacks
    ]
    start = 0
    for k, (line, cells) in enumerate(body):
        if k and line == body[k - 1][0] + 1:
            body[start][1][0], cells[0] = f"{body[start][1][0]} {cells[0]}".strip(), ""
        else:
            start = k
    return Frame(number, "", [""], names, body)


def _listing(lines: list[NumberedLine]) -> list[Row] | None:
    """Read SAS's one-way table, or return None. Its last two column names each have "Cumulative" on the line above."""
    heads = [k for k in range(1, len(lines)) if lines[k][1].split()[-4:] == _LISTING]
    if not heads or lines[heads[0] - 1][1].split() != ["Cumulative"] * 2:
        return None
    if len(heads) > 1:
        raise _several_tables(lines[heads[1]][0])
    number, head = lines[heads[0]]
    below = [(n, text.strip().rsplit(None, 4)) for n, text in lines[heads[0] + 1 :] if text.strip("- ")]
    body = list(takewhile(lambda row: "Missing =" not in " ".join(row[1]), below))
    names = ["Frequency", "Percent", "Cumulative Frequency", "Cumulative Percent"]
    return Frame(number, "", [" ".join(head.split()[:-4])], names, body).rows()


def _boxed(lines: list[NumberedLine]) -> list[Row] | None:
    """Read SPSS's boxed table, in which a cell that spans columns lacks the bars between them, or return None."""
    boxed = [
        (n, text) for n, text in lines if text.lstrip().startswith("|") and not _ANY_RULE.fullmatch(text)
    ]
    bars = [
        [bar.start() for bar in re.finditer(r"[|+\u2500-\u257f](?=-)|(?<=-)[+\u2500-\u257f]|\|", t)]
        for _, t in boxed
    ]
    if len({*map(len, bars)}) < 2 or len({(found[0], found[-1]) for found in bars}) > 1:
        return None
    starts = max(bars, key=len)
    if any("\\|" in text for _, text in boxed) or not all({*found} <= {*starts} for found in bars):
        return None
    table = []
    for (number, text), found in zip(boxed, bars, strict=True):
        cells = {start: text[start + 1 : end].strip() for start, end in pairwise(found)}
        texts = [cells.get(start, "") for start in starts[:-1]]
        table.append((number, ["" if re.fullmatch("---+", cell) else cell for cell in texts]))
    return table


def _between_rules(lines: list[NumberedLine]) -> list[Row] | None:
    """Read a table with wide gutters, a rule above and below its header, and one at its foot, or return None."""
    if not (rules := _three_rules(lines)):
        return None
    head, body = ([line for line in lines[a + 1 : b] if line[1]] for a, b in pairwise(rules))
    if len(head) not in (1, 2) or not body or any("|" in text for _, text in body):
        return None
    frame = _cut_at_gutters(head, body)
    return frame.rows() if frame else None


def _three_rules(lines: list[NumberedLine]) -> list[int] | None:
    """Return the indices of the rules above the header, below it and at the foot, or None if there is no such table.

    Further rules are allowed only where jamovi's tests follow the table. Otherwise no row of numbers may follow.
    """
    rules = [k for k, (_, text) in enumerate(lines) if _PLAIN_RULE.fullmatch(text)]
    titles = [text.strip().lower() for _, text in lines]
    if len(rules) < 3 or (len(rules) > 3 and not {"χ² tests", "χ² goodness of fit"} & {*titles}):
        return None
    if sum(titles[k - 1] == "contingency tables" for k in rules) > 1:
        raise _several_tables(lines[rules[3 % len(rules)]][0])
    if len(rules) == 3 and any(sum(map(is_number, text.split())) > 1 for _, text in lines[rules[2] :]):
        return None
    return rules[:3]


def _cut_at_gutters(head: list[NumberedLine], body: list[NumberedLine]) -> Frame | None:
    """Cut lines into columns at gutters of two spaces or more, or return None if that gives no clean table.

    The last line of `head` has the column labels, and a line above it names the column variable.
    """
    header_number, header = head[-1]
    spans = fields([header, *(text for _, text in body)], 2)
    names, found = cut(header, spans), [(number, cut(text, spans)) for number, text in body]
    first_row = found[0][1]
    has_joined_numbers = any(re.search(r"\d +\d", cell) for _, row in found for cell in row[1:])
    if len(spans) < 2 or has_joined_numbers or not all(first_row):
        return None
    title = head[0][1].strip() if len(head) == 2 else ""
    if title != " ".join(title.split()):  # A line with gutters of its own is not one name.
        return None
    label_columns = 2 if len(names) > 2 and not names[1] else 1
    has_row_labels = bool(title) or not is_number(first_row[0]) or any(map(is_number, names))
    return Frame(header_number, title, names[:label_columns], names[label_columns:], found, has_row_labels)
