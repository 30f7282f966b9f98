"""Tables as R and pandas print them, known by where their labels stand. Other text is left to `aligned`."""

import re
from dataclasses import replace
from itertools import pairwise

from powerdiv.basics.errors import InputError
from powerdiv.basics.notes import Note
from powerdiv.reading.counts import is_number, shorten
from powerdiv.reading.formats.framing import Frame, NumberedLine, cut, fields, joined
from powerdiv.reading.source import Row, too_many_variables

_COUNT = re.compile(r"-?(\d{1,3}(,\d{3})+|\d+)(\.\d*)?(e[-+]?\d+)?%?|NA|NaN|<NA>")
_PROMPT = re.compile(r">( |$)(?!\d)|>>>|In \[\d+\]:|Out ?\[\d+\]: *$")
_REMARK = re.compile(r"# (A tibble|Groups):|\[\d+ rows x \d+ columns\]| *(<[a-z0-9+]{3,8}> *)+$")
_SERIES = re.compile(r"(?:Name: (.{1,200}?), )?(?:Length: \d+, )?dtype: \w+ *")
_CUT_SHORT = re.compile(r"# .{0,12}\d+ more (row|variable)| \[ reached |(.*\d | *)\s?\.\.\.? +[\d.]")
_LAYER = re.compile(r", , (?:([^=]*)= )?([^=]+)")
_QUOTED = re.compile(r'"(?:[^"\\]|\\.)*"|\S+')
# A narrower block was not wrapped for lack of room, so it is a table of its own.
_NARROWEST_WRAP = 30

_Span = tuple[int, int]


def rows(lines: list[NumberedLine]) -> tuple[list[Row], tuple[Note, ...]] | None:
    filled = [(number, line) for number, line in lines if line.strip()]
    kept = [(n, line) for n, line in filled if not (_PROMPT.match(line) or _REMARK.match(line))]
    if len(kept) < 2 or _is_delimited([line for _, line in kept]):
        return None
    _refuse_cut_short(kept)
    _refuse_more_variables([line for _, line in kept])
    if kept[0][1].startswith('"'):
        return (written, ()) if (written := _written(kept)) else None
    if footer := _SERIES.fullmatch(kept[-1][1]):
        frame = _series(kept[:-1], footer[1] or "count")
    elif _LAYER.fullmatch(kept[0][1]):
        frame = _layers(kept)
    elif stacked := _bare_ftable(lines, kept) or _headed_blocks(kept):
        frame = stacked
    elif one_way := _one_way(kept):
        return one_way
    else:
        is_tibble = any(line.startswith("# A tibble") or "<int>" in line for _, line in filled)
        is_one_command = not any(kept[0][0] < n < kept[-1][0] and _PROMPT.match(line) for n, line in filled)
        frame = (_wrapped(kept) if is_one_command else None) or _block(kept, is_tibble)
    return (frame.rows(), ()) if frame else None


def _is_delimited(lines: list[str]) -> bool:
    marks = ({line.count(mark) for line in lines} for mark in ",;|")
    return "[,1]" not in lines[0] and any(len(found) == 1 and 0 not in found for found in marks)


def _refuse_cut_short(lines: list[NumberedLine]) -> None:
    for number, line in lines:
        if _CUT_SHORT.match(line):
            raise InputError(f"Row {number} shows that part of the table was not printed. Print all of it.")


def _refuse_more_variables(lines: list[str]) -> None:
    """R heads each slice of a four-way table with two labels, and ftable can put two variables across."""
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


def _written(lines: list[NumberedLine]) -> list[Row] | None:
    """R's write.table quotes the names, and leaves out the corner."""
    head, *body = [(number, _QUOTED.findall(line)) for number, line in lines]
    if not all(word[0] == word[-1] == '"' and '","' not in word for word in head[1]):
        return None
    if any(len(words) != len(head[1]) + 1 or words[0][0] != '"' for _, words in body):
        return None
    return [
        (number, [(word[1:-1] if word[0] == '"' else word).replace('\\"', '"') for word in words])
        for number, words in [(head[0], ['""', *head[1]]), *body]
    ]


def _one_way(lines: list[NumberedLine]) -> tuple[list[Row], tuple[Note, ...]] | None:
    """R prints the variable's name, then labels over counts in columns of one width, each with a space after."""
    title, pairs = (lines[0][1].rstrip(), lines[1:]) if len(lines) % 2 else ("", lines)
    width = len(re.split(r"(?<=\S) ", pairs[1][1], maxsplit=1)[0]) + 1
    names, counts = list[str](), list[str]()
    for (_, upper), (_, lower) in zip(pairs[::2], pairs[1::2], strict=True):
        spans = [(at, at + width) for at in range(0, len(lower.rstrip()), width)]
        for line, found in ((upper, names), (lower, counts)):
            found += (cells := cut(line, spans))
            if " ".join(cell.rjust(width - 1) for cell in cells) != line.rstrip():
                return None
    if title.startswith(" ") or not (all(names) and all(map(_COUNT.fullmatch, counts))):
        return None
    if len(set(names)) < len(names) or len(names) < 2:
        return None
    is_padded, number = all(line.endswith(" ") for _, line in pairs), pairs[0][0]
    if not is_padded and len(pairs) > 2:
        return None
    if not any(map(is_number, names)):
        return (Frame(number, title, [], names, [(pairs[1][0], counts)]).rows(), ()) if is_padded else None
    notes: tuple[Note, ...] = ()
    if not (title and is_padded):
        values = [float(name) for name in names if re.fullmatch(r"-?\d+(\.\d+)?", name)]
        is_likely = (is_padded and number > 1) or (re.fullmatch(r"[\w.$]+", title) and len(names) > 2)
        if not is_likely or values != sorted(values):
            return None
        message = f"Row {number} ({shorten(', '.join(names))}) was read as column labels."
        notes = (Note("header-guessed", message),)
    return Frame(number, title, [""], names, [(pairs[1][0], ["Count", *counts])]).rows(), notes


def _series(lines: list[NumberedLine], name: str) -> Frame | None:
    """A pandas Series: perhaps the names of its index, then labels and one value to a line."""
    is_named = len(lines[0][1].rstrip()) < len(lines[-1][1].rstrip())
    corner, body = (lines[0][1], lines[1:]) if is_named else ("", lines)
    parts = [line.rstrip().rpartition(" ") for _, line in body]
    labels = [label for label, _, _ in parts]
    if not all(label.strip() for label in labels):
        return None
    spans = _label_spans(fields([corner, *labels], 1 if "  " in corner.strip() else 2), corner, labels, True)
    found = [(n, [*cut(label, spans), value]) for (n, _), (label, _, value) in zip(body, parts, strict=True)]
    return Frame(lines[0][0], "", cut(corner, spans), [name], found)


def _layers(lines: list[NumberedLine]) -> Frame | None:
    """R's three-way table, with each layer's label in a first column, as ftable has it."""
    starts = [(at, match) for at, (_, line) in enumerate(lines) if (match := _LAYER.fullmatch(line))]
    frames, body = list[Frame](), list[Row]()
    for (at, match), stop in zip(starts, [*(at for at, _ in starts[1:]), len(lines)], strict=True):
        frame = _block(lines[at + 1 : stop], False) if stop - at > 2 else None
        if not frame or (frames and (frame.corner, frame.names) != (frames[0].corner, frames[0].names)):
            return None
        frames.append(frame)
        body += [(n, ["" if i else match[2].strip(), *cells]) for i, (n, cells) in enumerate(frame.body)]
    return replace(frames[0], corner=[(starts[0][1][1] or "").strip(), *frames[0].corner], body=body)


def _bare_ftable(lines: list[NumberedLine], kept: list[NumberedLine]) -> Frame | None:
    """Where the variables have no names, ftable leaves a line of spaces under the columns' labels."""
    (number, head), *body = kept
    if len(body) < 4 or dict(lines).get(number + 1) != " " * len(head):
        return None
    below = [line for _, line in body]
    spans = fields([head, *below])
    labels = [span for span in spans if not cut(head, [span])[0]]
    ends = _count_ends(head, below, spans, labels[-1][1]) if labels == spans[: len(labels)] != [] else []
    if not ends or len(labels) < 2 or not below[1].startswith(" "):
        return None
    columns = list(pairwise([labels[-1][1], *ends]))
    found = [(n, cut(line, labels + columns)) for n, line in body]
    return Frame(number, "", [""] * len(labels), cut(head, columns), found)


def _headed_blocks(lines: list[NumberedLine]) -> Frame | None:
    """Tables with the same labels, each under a line that names it."""
    starts = [at for at, (_, line) in enumerate(lines) if line == lines[1][1]]
    if len(starts) < 2 or starts[0] != 1 or any(lines[at - 1][1].startswith(" ") for at in starts):
        return None
    frames, body = list[Frame](), list[Row]()
    for at, stop in pairwise([*starts, len(lines) + 1]):
        frame = _block(lines[at : stop - 1], False) if stop - at > 3 else None
        if not frame or (frames and (frame.names, frame.labels) != (frames[0].names, frames[0].labels)):
            return None
        frames.append(frame)
        body += [(lines[at - 1][0], [lines[at - 1][1].strip()]), *frame.body]
    names = {lines[at - 1][1] for at in starts}
    return replace(frames[0], body=body) if len(frames[0].corner) == 1 and len(names) == len(starts) else None


def _wrapped(lines: list[NumberedLine]) -> Frame | None:
    lines = [(number, line.rstrip().removesuffix("\\")) for number, line in lines]
    for size in range(2, len(lines) // 2 + 1):
        if (
            len(lines) % size
            or len({line.split(None, 1)[0] for _, line in lines[size - 1 :: size] if line.strip()}) > 1
        ):
            continue
        frames = []
        for at in range(0, len(lines), size):
            if not (frame := _block(lines[at : at + size], False)):
                break
            frames.append(frame)
        else:
            if (frames[0].title or len(lines[size - 1][1]) >= _NARROWEST_WRAP) and (whole := joined(frames)):
                return whole
    return None


def _block(lines: list[NumberedLine], is_tibble: bool) -> Frame | None:
    texts = [line.rstrip() for _, line in lines]
    if len(texts) > 2 and not texts[1].startswith(" ") and all(re.match(r"  \S", text) for text in texts[2:]):
        return _r_table(lines)
    # pandas and ftable name the rows' variables on a line that stops short of the counts.
    has_names = len(texts) > 2 and len(texts[1]) < len(texts[2]) and not texts[1].startswith(" ")
    head, corner, body = texts[0], texts[has_names], lines[1 + has_names :]
    below = texts[1 + has_names :]
    spans = fields([head, corner, *below])
    ends = _count_ends(head, below, spans, len(corner) if has_names else 0)
    if not ends:
        return None
    left = [span for span in spans if span[1] < ends[0]]
    while left and not any(cut(line, left[-1:])[0] for line in [corner * has_names, *below]):
        left.pop()
    if not left:
        return None
    edge, title = left[-1][1], ""
    if has_names:
        title = head[:edge].strip()
        if head[edge + 1] != " " and not title and " " in head[edge + 1 : ends[0]]:  # As in ftable.
            title = head[edge:].split()[0]
            edge += 1 + len(title)
    columns = list(pairwise([edge, *ends]))
    if not has_names and head[: left[0][1]].strip() and any(is_number(head[:e].split()[-1]) for e in ends):
        return None
    is_flush_left = has_names or is_tibble or not below[0][0].isdigit()
    labels = _label_spans(left, corner, below, is_flush_left)
    frame = Frame(
        lines[has_names][0],
        title,
        cut(corner, labels),
        cut(head, columns),
        [(number, cut(line, labels + columns)) for number, line in body],
    )
    cells = [*frame.corner, *frame.names, *(cell for row in frame.labels for cell in row)]
    is_run_together = any("  " in cell or cell.endswith((",", ";", "|")) for cell in cells)
    has_holes = not has_names and not all(map(all, frame.labels))
    return None if is_run_together or has_holes else frame


def _r_table(lines: list[NumberedLine]) -> Frame | None:
    """The columns' variable starts where the labels end, and the rows' variable is in the corner."""
    (_, title), (number, head), *body = lines
    below = [line.rstrip() for _, line in body]
    edge = max(len(title) - len(title.lstrip()), len(head.split()[0]))
    ends = _count_ends(head.rstrip(), below, fields([head, *below]), edge)
    if not ends or (len(title.rstrip()) == len(below[0]) and not title.startswith(" ")):
        return None
    if not title.startswith(" "):  # A selection often misses the first line's indent.
        edge = max(edge, *(len(line[: ends[0]].rpartition(" ")[0].rstrip()) for line in below))
    label, *columns = pairwise([0, edge, *ends])
    if not all(_COUNT.fullmatch(cell) for line in below for cell in cut(line, columns)):
        return None
    found = [(n, cut(line, [label, *columns])) for n, line in body]
    return Frame(number, title.strip(), cut(head, [label]), cut(head, columns), found)


def _count_ends(head: str, body: list[str], spans: list[_Span], edge: int) -> list[int]:
    """Where the columns end in which a name and a number in every row are flush right, beyond `edge`."""
    ends: list[int] = []
    for start, end in reversed(spans[1:]):
        cells = [line[start:end] for line in body]
        if ends and not "".join(cells).strip():
            continue
        is_flush = all(len(cell) == end - start and _COUNT.fullmatch(cell.lstrip()) for cell in cells)
        if start < edge or not is_flush or not head[end - 1 : end].strip():
            break
        ends.append(end)
    return ends[::-1]


def _label_spans(spans: list[_Span], corner: str, body: list[str], is_flush_left: bool) -> list[_Span]:
    """Join the words of labels whose spaces happen to line up. A column has both a name and labels."""
    first = [cut(line, spans[:1])[0] for line in body]
    is_numbered = len(spans) > 1 and all(map(str.isdecimal, first)) and not cut(corner, spans[:1])[0]
    is_numbered = is_numbered and bool(corner[: spans[-1][1]].strip())

    def is_column(span: _Span) -> bool:
        return bool(cut(corner, [span])[0]) and any(cut(line, [span])[0] for line in body)

    found: list[_Span] = []
    for span in spans[is_numbered:]:
        if found and span[0] - found[-1][1] == 1 and not is_column(span if is_flush_left else found[-1]):
            found[-1] = (found[-1][0], span[1])
        else:
            found.append(span)
    return spans[:is_numbered] + found
