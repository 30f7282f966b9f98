"""This module reads tables as R and pandas print them, which it recognises by where their labels stand.

Other text with columns lined up by spaces is left to `aligned`.
"""

import re
from dataclasses import replace
from itertools import pairwise

from powerdiv.basics.errors import InputError
from powerdiv.reading.counts import is_number, is_text
from powerdiv.reading.formats.framing import Frame, NumberedLine, cut, fields, joined
from powerdiv.reading.source import Row, too_many_variables

_COUNT = re.compile(r"-?(\d{1,3}(,\d{3})+|\d+)(\.\d*)?(e[-+]?\d+)?%?|NA|NaN|<NA>")
_PROMPT = re.compile(r">( |$)(?!\d)|>>>|In \[\d+\]:|Out ?\[\d+\]: *$")
_REMARK = re.compile(r"# (A tibble|Groups):|\[\d+ rows x \d+ columns\]| *(<[a-z0-9+]{3,8}> *)+$")
_SERIES = re.compile(r"(?:Name: (.{1,200}?), )?(?:Length: \d+, )?dtype: \w+ *")
_CUT_SHORT = re.compile(r"# .{0,12}\d+ more (row|variable)| \[ reached |(.*\d | *)\s?\.\.\.? +[\d.]")
_LAYER = re.compile(r", , (?:(.*?) = )?(.+)")
_QUOTED = re.compile(r'"(?:[^"\\]|\\.)*"|\S+')
_MOST_TITLES = 3
# A narrower block was not wrapped for lack of room, so it is a table of its own.
_NARROWEST_WRAP = 30

_Span = tuple[int, int]


def table(lines: list[NumberedLine]) -> Frame | None:
    """Return the table that R or pandas printed in `lines`, or None if there is none.

    Prompts, remarks and a few lines of title are skipped. A frame of one row that is not declared looks like R's
    one-way table, but may be two rows of counts. Raise InputError if the print-out was cut short, or if its
    variables are too many or cannot be read as they are arranged.
    """
    texts = ["", *(line for _, line in lines), ""]
    kept = [
        (number, line)
        for (number, line), above, below in zip(lines, texts, texts[2:], strict=False)
        if (line.strip() or _is_unnamed(line, above, below))
        and not (_PROMPT.match(line) or _REMARK.match(line))
    ]
    if len(kept) < 2 or is_delimited([line for _, line in kept]):
        return None
    _refuse_cut_short(kept)
    _refuse_more_variables([line for _, line in kept])
    is_one_command = not any(kept[0][0] < n < kept[-1][0] and _PROMPT.match(line) for n, line in lines)
    for start, (_, line) in enumerate(kept[: min(_MOST_TITLES + 1, len(kept) - 1)]):
        if found := _print_out(kept[start:], is_one_command):
            return found if found.is_declared or not start else None
        # A title has no columns, and only the first may end in a number, as "Table 1" does.
        if "  " in line.strip() or sum(map(is_number, line.split()[-2:])) > (0 if start else 1):
            break
    return None


def _print_out(lines: list[NumberedLine], is_one_command: bool) -> Frame | None:
    """Try each known layout on lines that start at the table's top, and return the first that fits, or None.

    Blocks are joined as one wrapped table only if `is_one_command`, which means that no prompt stands between them.
    """
    if lines[0][1].lstrip().startswith('"'):
        return _quoted(lines)
    if footer := _SERIES.fullmatch(lines[-1][1]):
        return _series(lines[:-1], footer[1] or "count")
    return _layers(lines) or _one_way(lines) or (is_one_command and _wrapped(lines)) or _block(lines)


def _is_unnamed(line: str, above: str, below: str) -> bool:
    """Return whether a line of spaces stands for a variable without a name, and so is part of the table.

    R leaves such a line under ftable's header, or over a table's corner.
    """
    return bool(line) and (len(line) == len(above) or (not above.strip() and bool(below[:1].strip())))


def is_delimited(lines: list[str]) -> bool:
    """Return whether all the lines have the same nonzero number of commas, of semicolons or of bars.

    An R matrix does not count, though its headings, such as [,1], hold commas.
    """
    marks = ({line.count(mark) for line in lines} for mark in ",;|")
    return "[,1]" not in lines[0] and any(len(found) == 1 and 0 not in found for found in marks)


def _refuse_cut_short(lines: list[NumberedLine]) -> None:
    for number, line in lines:
        if _CUT_SHORT.match(line):
            raise InputError(f"Row {number} shows that part of the table was not printed. Print all of it.")


def _refuse_more_variables(lines: list[str]) -> None:
    """Raise InputError for a print-out of four or more variables, or of two variables across the columns.

    R heads each slice of a four-way table with two labels, and ftable can put two variables across.
    """
    slices = [line[4:].split(", ") for line in lines if line.startswith(", , ")]
    if len(slices) > 1 and all(len(parts) > 1 for parts in slices):
        are_named = all("= " in part for parts in slices for part in parts)
        if are_named or all(len(set(labels)) < len(slices) for labels in zip(*slices, strict=False)):
            raise too_many_variables()
    if len(lines) > 4 and re.match(r" +\S", lines[0]) and not lines[2].startswith(" "):
        upper, lower, corner = (line.split() for line in lines[:3])
        is_flat = len(lines[0]) - len(lines[0].lstrip()) == len(lines[1]) - len(lines[1].lstrip())
        is_nested = len(upper) > 2 and lower[1:] == [*dict.fromkeys(lower[1:])] * (len(upper) - 1)
        if is_flat and is_nested and not any(map(is_number, corner)):
            if len(corner) > 1:
                raise too_many_variables()
            raise InputError(
                "Two variables lie across the columns. Put the layers down the side, as ftable does with "
                "row.vars = 1:2."
            )


def _quoted(lines: list[NumberedLine]) -> Frame | None:
    """Read the quoted output of R's write.table or write.ftable, or return None.

    write.table leaves out the corner. write.ftable names the variables, and writes a layer's label only once.
    """
    (number, head), *body = [(n, _QUOTED.findall(line)) for n, line in lines if line.strip()]
    if not body or any(word[0] != '"' or '","' in word for word in head + [words[0] for _, words in body]):
        return None
    size = sum(word[0] != '"' for word in body[-1][1]) if lines[0][1].startswith(" ") else len(head)
    head = _unquoted(head)
    corner = (
        _unquoted(body.pop(0)[1]) if size == len(head) - 1 and body[1:] else [""] * (len(body[0][1]) - size)
    )
    if not (corner and size) or any(not size < len(words) <= size + len(corner) for _, words in body):
        return None
    found = [(n, [""] * (len(corner) + size - len(words)) + _unquoted(words)) for n, words in body]
    return Frame(number, " ".join(head[:-size]), corner, head[-size:], found)


def _unquoted(words: list[str]) -> list[str]:
    return [word[1:-1].replace('\\"', '"') if word[0] == '"' else word for word in words]


def _one_way(lines: list[NumberedLine]) -> Frame | None:
    """Read R's one-way table, or return None.

    R prints the variable's name, and then labels over counts, in as many pairs of lines as it needs.
    """
    title, pairs = (lines[0][1].rstrip(), lines[1:]) if len(lines) % 2 else ("", lines)
    if title.startswith(" ") or not (found := _labels_over_counts(pairs)):
        return None
    names, counts = found
    is_certain = _is_certainly_one_way(title, names, pairs)
    if not (is_certain or _is_likely_one_way(title, names, pairs)):
        return None
    return Frame(pairs[0][0], title, [], names, [(pairs[1][0], counts)], is_certain)


def _labels_over_counts(pairs: list[NumberedLine]) -> tuple[list[str], list[str]] | None:
    """Return the labels and counts from alternate lines, or None unless they are laid out as R does it.

    All columns have one width, and each cell is flush right with a space after it. There must be two or more labels,
    all different.
    """
    width = len(re.split(r"(?<=\S) ", pairs[1][1], maxsplit=1)[0]) + 1
    names, counts = list[str](), list[str]()
    for (_, upper), (_, lower) in zip(pairs[::2], pairs[1::2], strict=True):
        spans = [(at, at + width) for at in range(0, len(lower.rstrip()), width)]
        for line, found in ((upper, names), (lower, counts)):
            found += (cells := cut(line, spans))
            if " ".join(cell.rjust(width - 1) for cell in cells) != line.rstrip():
                return None
    if not (all(names) and all(map(_COUNT.fullmatch, counts))):
        return None
    if len(set(names)) < len(names) or len(names) < 2:
        return None
    return names, counts


def _is_certainly_one_way(title: str, names: list[str], pairs: list[NumberedLine]) -> bool:
    """Return whether the lines can only be R's one-way table. Labels that are all numbers need more evidence."""
    if any(map(is_text, names)):
        return bool(title) or _is_padded(pairs)
    is_wrapped_in_order = len(pairs) > 2 and is_rising(names)
    return (bool(title) or is_wrapped_in_order) and _is_padded(pairs)


def _is_likely_one_way(title: str, names: list[str], pairs: list[NumberedLine]) -> bool:
    """Return whether the lines look like R's one-way table, though they could be two rows of counts."""
    if not is_rising(names):
        return False
    if _is_padded(pairs):
        return pairs[0][0] > 1  # R prints a line above the labels, even for a variable without a name.
    return bool(re.fullmatch(r"[\w.$]+", title)) and len(pairs) == 2 and len(names) > 2


def _is_padded(lines: list[NumberedLine]) -> bool:
    """Return whether every line ends in a space, as those of R's one-way table do."""
    return all(line.endswith(" ") for _, line in lines)


def is_rising(labels: list[str]) -> bool:
    """Return whether the labels that are numbers strictly increase, as they do when R has sorted them."""
    values = [float(label) for label in labels if re.fullmatch(r"-?\d+(\.\d+)?", label)]
    return all(a < b for a, b in pairwise(values))


def _series(lines: list[NumberedLine], name: str) -> Frame | None:
    """Read a pandas Series: perhaps the names of its index, and then labels and one value on each line."""
    is_named = len(lines[0][1].rstrip()) < len(lines[-1][1].rstrip())
    corner, body = (lines[0][1], lines[1:]) if is_named else ("", lines)
    parts = [line.rstrip().rpartition(" ") for _, line in body]
    labels = [label for label, _, _ in parts]
    if not all(label.strip() for label in labels):
        return None
    spans = _label_spans(fields([corner, *labels], 1 if "  " in corner.strip() else 2), corner, labels)
    found = [(n, [*cut(label, spans), value]) for (n, _), (label, _, value) in zip(body, parts, strict=True)]
    return Frame(lines[0][0], "", cut(corner, spans), [name], found)


def _layers(lines: list[NumberedLine]) -> Frame | None:
    """Read tables with the same columns as the layers of one table, or return None.

    Each stands under a line that names its layer: R's ", , site = Hill", or just the label. The layers become the
    first column of labels.
    """
    marked = _LAYER.fullmatch(lines[0][1].strip())
    starts = _marked_layer_starts(lines) if marked else _bare_layer_starts(lines)
    if not starts or not (frames := _layer_frames(lines, list(starts))):
        return None
    labels = list(starts.values())
    if not marked and (len(set(labels)) < len(labels) or frames[0].labels != frames[-1].labels):
        return None
    variable = (marked and marked[1]) or ""
    return _stacked(frames, variable, labels)


def _marked_layer_starts(lines: list[NumberedLine]) -> dict[int, str]:
    """Return the label of each layer by the index of its line, where R heads the layers as in ", , site = Hill"."""
    return {at: match[2] for at, (_, line) in enumerate(lines) if (match := _LAYER.fullmatch(line.strip()))}


def _bare_layer_starts(lines: list[NumberedLine]) -> dict[int, str]:
    """Return the label of each layer by the index of its line, where a label stands alone above a repeated header.

    The result is empty unless there are two or more such labels, each flush left and without columns.
    """
    header = lines[1][1]
    starts = {at: lines[at][1].strip() for at, (_, below) in enumerate(lines[1:]) if below == header}
    if len(starts) < 2 or any(lines[at][1].startswith(" ") or "  " in label for at, label in starts.items()):
        return {}
    return starts


def _layer_frames(lines: list[NumberedLine], starts: list[int]) -> list[Frame] | None:
    """Return the table under each layer's line, or None if one is unreadable or has another header than the first."""
    frames: list[Frame] = []
    for at, stop in pairwise([*starts, len(lines)]):
        layer = lines[at + 1 : stop]
        if len(layer) < 2 or not (frame := _wrapped(layer) or _block(layer)):
            return None
        if frames and (frame.corner, frame.names) != (frames[0].corner, frames[0].names):
            return None
        frames.append(frame)
    return frames


def _stacked(frames: list[Frame], variable: str, labels: list[str]) -> Frame:
    """Stack the layers' tables, adding a first column that has each layer's label on that layer's first row."""
    body: list[Row] = []
    for label, frame in zip(labels, frames, strict=True):
        body += [(number, ["" if i else label, *cells]) for i, (number, cells) in enumerate(frame.body)]
    return replace(frames[0], corner=[variable, *frames[0].corner], body=body)


def _wrapped(lines: list[NumberedLine]) -> Frame | None:
    """Read a wide table that was printed as several blocks of columns with the same rows, or return None."""
    lines = [(number, line.rstrip().removesuffix("\\")) for number, line in lines]
    for size in range(2, len(lines) // 2 + 1):
        if (
            len(lines) % size
            or len({line.split(None, 1)[0] for _, line in lines[size - 1 :: size] if line.strip()}) > 1
        ):
            continue
        frames = []
        for at in range(0, len(lines), size):
            if not (frame := _block(lines[at : at + size])):
                break
            frames.append(frame)
        else:
            if (frames[0].title or len(lines[size - 1][1]) >= _NARROWEST_WRAP) and (whole := joined(frames)):
                return whole
    return None


def _block(lines: list[NumberedLine]) -> Frame | None:
    """Read one block of lines as R's two-way table, a data frame or a flat table, or return None."""
    lines = [(number, line.rstrip()) for number, line in lines]
    return _r_table(lines) or _data_frame(lines) or _flat_table(lines)


def _r_table(lines: list[NumberedLine]) -> Frame | None:
    """Read R's two-way table, or return None.

    The column variable's name has a line of its own, and starts where the indented row labels end.
    """
    title, head, *below = [line for _, line in lines]
    if not (head and below and all(line.startswith("  ") for line in below)) or "  " in title.strip():
        return None
    edge = len(title) - len(title.lstrip())
    if any(line[edge : edge + 1].strip() or "  " in line[:edge].strip() for line in [head, *below]):
        edge = 0  # A selection often misses the first line's indent.
    ends = _count_ends(head, below, max(edge, head.find(" ")))
    if not ends or (len(title) == len(head) and is_number(title.split()[-1])):
        return None
    edge = max(head.find(" "), *(len(line[: ends[0]].rpartition(" ")[0].rstrip()) for line in below))
    if re.match(r" +\S", head[:edge]) or any("  " in line[:edge].strip() for line in below):
        return None
    return _cut_up(lines[1:], [(0, edge)], ends, title)


def _data_frame(lines: list[NumberedLine]) -> Frame | None:
    """Read a data frame whose rows are numbered and whose columns are flush right with their names, or return None."""
    head, *body = [line for _, line in lines]
    if not all(re.match(r"\d+ ", line) and len(line) == len(head) for line in body):
        return None
    edge = max(line.index(" ") for line in body)
    ends = set.intersection(*({word.end() for word in re.finditer(r"\S+", line)} for _, line in lines))
    found = _cut_up(lines, [(0, edge)], sorted(ends))
    cells = [*found.names, *(cell for _, row in found.body for cell in row)]
    return None if found.corner[0] or any("  " in cell for cell in cells) else found


def _flat_table(lines: list[NumberedLine]) -> Frame | None:
    """Read a table with row labels flush left and counts flush right under their column labels, or return None.

    R prints an ftable, a matrix and a tibble in this way, and so does pandas.
    """
    texts = [line for _, line in lines]
    # pandas and ftable name the rows' variables on a line that stops short of the counts.
    has_names = len(texts) > 2 and len(texts[1]) < len(texts[2]) and not texts[1].startswith(" ")
    start = 2 if has_names else 1
    head, (number, corner), below = texts[0], lines[start - 1], texts[start:]
    names_width = len(corner) if has_names else 0
    if not (ends := _count_ends(head, below, names_width)):
        return None
    sides = [line[: ends[0]].rpartition(" ")[0].rstrip() for line in below]
    edge = _past_corner(head, max(names_width, *map(len, sides)), ends[0])
    title, edge = _column_variable(head, corner, below, edge, ends) if has_names else ("", edge)
    labels = _label_spans(fields([corner[:edge], *sides]), corner, sides)
    if not labels:
        return None
    header = corner[:edge].ljust(edge) + head[edge:]
    found = _cut_up([(number, header), *lines[start:]], [*labels[:-1], (labels[-1][0], edge)], ends, title)
    if _has_unsplit_labels(found):
        return None
    return found if has_names else _under_one_header_line(found)


def _past_corner(head: str, edge: int, first_end: int) -> int:
    """Return `edge`, where the row labels end, moved to the right if the corner's name runs on past it."""
    if not head[edge - 1 : edge].strip():
        return edge
    gutter = head.find("  ", edge, first_end)
    return gutter if gutter > 0 else head.find(" ", edge)


def _column_variable(head: str, corner: str, below: list[str], edge: int, ends: list[int]) -> tuple[str, int]:
    """Return the name of the column variable, and the place in `head` where the column labels begin.

    pandas writes the name above the row labels, before `edge`. ftable writes it between `edge` and the first label.
    """
    if (title := head[:edge].strip()) or not corner:
        return title, edge
    room = min(line.rindex(" ", 0, ends[0]) for line in below) - edge
    title = _ftable_variable(head[edge : ends[0]], room, cut(head, list(pairwise(ends))))
    return title, edge + len(title)


def _has_unsplit_labels(frame: Frame) -> bool:
    """Return whether a label holds a gutter or ends in a delimiter, which shows that the columns were cut wrongly."""
    cells = [*frame.corner, *frame.names, *(cell for row in frame.labels for cell in row)]
    return any("  " in cell or cell.endswith((",", ";", "|")) for cell in cells)


def _under_one_header_line(frame: Frame) -> Frame | None:
    """Settle which columns hold labels in a flat table that has no line for its row variables' names.

    Return None if a row lacks a label, or if the header could be a row of counts with a label of its own.
    """
    if not all(map(all, frame.labels)) or (frame.corner[0] and any(map(is_number, frame.names))):
        return None
    if (
        len(frame.corner) > 1 and not frame.corner[0]
    ):  # Only the row numbers of a tibble are sure to be labels.
        return replace(frame, corner=[""], names=frame.corner[1:] + frame.names)
    return replace(frame, is_declared=not any(frame.corner))


def _ftable_variable(text: str, room: int, other_labels: list[str]) -> str:
    """Return the start of `text` that names the column variable, or "" if there is no name.

    One space may be all that parts the name from the first column label. The name must fit in `room` characters to
    have several words, and `other_labels` are the remaining column labels.
    """
    words = text.split()
    if len(words) < 2 or text.startswith("  "):
        return ""
    if "  " in text:
        return text[: text.index("  ")]
    # A name of several words is written as a phrase, and leaves a label that is shaped like the next one.
    if other_labels and (
        re.fullmatch("[A-Z][a-z]+", words[0]) or all(map(is_number, words[-1:] + other_labels[:1]))
    ):
        longest = max(len(label.split()) for label in other_labels)
        for at in range(min(len(words) - longest, text[: room + 1].count(" ") - 1), 0, -1):
            if words[at][0].islower() == other_labels[0][0].islower():
                return " " + " ".join(words[:at])
    return " " + words[0]


def _cut_up(lines: list[NumberedLine], labels: list[_Span], ends: list[int], title: str = "") -> Frame:
    """Cut lines into a frame whose header is the first line.

    `labels` are the spans of the columns of labels, and the columns of counts follow them and end at `ends`.
    """
    (number, head), *body = [
        (n, cut(line, [*labels, *pairwise([labels[-1][1], *ends])])) for n, line in lines
    ]
    return Frame(number, title.strip(), head[: len(labels)], head[len(labels) :], body)


def _count_ends(head: str, body: list[str], edge: int) -> list[int]:
    """Return where the columns of counts end, beyond `edge`, or an empty list if there are none.

    In such a column, the name and a number in every row are flush right.
    """
    ends: list[int] = []
    for start, end in reversed(fields(body)[1:]):
        cells = [line[start:end] for line in body]
        is_flush = all(len(cell) == end - start and _COUNT.fullmatch(cell.lstrip()) for cell in cells)
        if start < edge or not is_flush or not re.fullmatch(r"\S ?", head[end - 1 : end + 1]):
            break
        ends.append(end)
    return ends[::-1] if ends and ends[0] == len(head) else []


def _label_spans(spans: list[_Span], corner: str, body: list[str]) -> list[_Span]:
    """Return the spans of the columns of labels, joining words whose spaces only happen to line up.

    A span one space from the last is a column of its own only if it has both a name and a first label, or if it is
    filled in every row while the column before it has gaps.
    """
    found: list[_Span] = []
    for span in spans:
        cells = [cut(line, [span])[0] for line in body]
        is_named = bool(cut(corner, [span])[0] and cells[0])
        is_inner = all(cells) and bool(found) and not all(cut(line, found[-1:])[0] for line in body)
        if found and span[0] - found[-1][1] == 1 and not (is_named or is_inner):
            found[-1] = (found[-1][0], span[1])
        else:
            found.append(span)
    return found
