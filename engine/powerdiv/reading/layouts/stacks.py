"""Finding layers that lie in blocks, one under another, each below its name."""

from dataclasses import dataclass, field

from powerdiv.reading.counts import is_number
from powerdiv.reading.layouts import words
from powerdiv.reading.layouts.body import SheetRow
from powerdiv.reading.layouts.figures import is_figure


@dataclass
class _Part:
    name: str = ""
    header: list[SheetRow] = field(default_factory=list)
    rows: list[SheetRow] = field(default_factory=list)


@dataclass(frozen=True)
class StackedBlocks:
    """`lines` are the blocks as one table under one header. `layers` names each row's layer, by its number."""

    lines: list[SheetRow]
    layers: dict[int, str] = field(default_factory=dict)
    title: str = ""


def unstacked(lines: list[SheetRow]) -> StackedBlocks:
    """The lines stay as they are, unless two blocks or more have names, the same header and mostly the same rows."""
    counted = [line for line in lines if any(is_number(line[j]) for j in line.filled[1:])]
    place = min((line.filled[0] for line in counted), default=0)
    parts = _parts(lines, place, {line[place] for line in counted})
    if len(parts) < 2 or not all(part.name and part.rows for part in parts):
        return StackedBlocks(lines)
    if not parts[0].header and len({tuple(part.rows[0].cells) for part in parts}) == 1:
        parts = [
            _Part(part.name, part.rows[:1], part.rows[1:]) for part in parts
        ]  # A header of numbers repeats.
    headers = {tuple(filter(None, part.header[-1].cells[place + 1 :])) for part in parts if part.header}
    labels = [{line[place] for line in part.rows if not words.is_total(line[place])} - {""} for part in parts]
    every = set().union(*labels)
    if len(headers) > 1 or len(every) < 2 or 2 * sum(map(len, labels)) <= len(parts) * len(every):
        return StackedBlocks(lines)
    titles = {part.name.partition(" = ")[0] if " = " in part.name else "" for part in parts}
    title = titles.pop() if len(titles) == 1 else ""
    layers = {line.number: part.name.removeprefix(f"{title} = ") for part in parts for line in part.rows}
    return StackedBlocks([*parts[0].header, *(line for part in parts for line in part.rows)], layers, title)


def _parts(lines: list[SheetRow], place: int, categories: set[str]) -> list[_Part]:
    """`place` is the column of labels. A name stands alone, or in the corner of a header that repeats."""
    parts = [_Part()]
    for line, below in zip(lines, [*lines[1:], lines[-1]], strict=True):
        beside = [line[j] for j in line.filled if j > place]
        is_name = len(line.filled) == 1 and not beside and (not line[place] or line[place] not in categories)
        # Numbers name the columns if they have no label, or stand above the first layer's name.
        is_top = len(parts) == 1 and not parts[0].header and below.filled[-1] <= place
        is_top = is_top and sum(other[place] == line[place] for other in lines) == 1
        is_header = bool(beside) and (
            not any(map(is_figure, beside)) or is_top or not (line[place] or parts[-1].rows)
        )
        if (is_name or is_header) and parts[-1].rows:
            parts.append(_Part())
        if is_name:
            parts[-1].name = line[line.filled[0]]
        else:
            (parts[-1].header if is_header else parts[-1].rows).append(line)
    if not (parts[-1].rows or parts[-1].header):  # A footnote.
        parts.pop()
    corners = [part.header[-1][place] if part.header else "" for part in parts]
    if all(corners) and len(set(corners)) == len(corners) and not any(part.name for part in parts[1:]):
        for corner, part in zip(corners, parts, strict=True):
            last = part.header[-1]
            part.name, part.header = (
                corner,
                [SheetRow(last.number, [""] * (place + 1) + last.cells[place + 1 :])],
            )
    return parts
