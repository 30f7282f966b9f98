"""This module finds layers that are printed as blocks, one under another, each below its name."""

from dataclasses import dataclass, field

from powerdiv.reading.counts import is_number
from powerdiv.reading.layouts import words
from powerdiv.reading.layouts.body import SheetRow
from powerdiv.reading.layouts.figures import is_figure


@dataclass
class _Part:
    """One block of a sheet, which may be a layer: its name, its header and its rows of figures."""

    name: str = ""
    header: list[SheetRow] = field(default_factory=list)
    rows: list[SheetRow] = field(default_factory=list)


@dataclass(frozen=True)
class StackedBlocks:
    """A sheet's lines, with any stacked blocks joined into one table under one header.

    `layers` names each row's layer, by the row's number in the source, and is empty if the sheet has no such
    blocks. `title` names the variable of the layers, if the blocks' names give it.
    """

    lines: list[SheetRow]
    layers: dict[int, str] = field(default_factory=dict)
    title: str = ""


def unstacked(lines: list[SheetRow]) -> StackedBlocks:
    """Join blocks that lie one under another into one table, in which each block is a layer.

    The lines stay as they are, unless two blocks or more have names, the same header and mostly the same rows.
    """
    counted = [line for line in lines if any(is_number(line[j]) for j in line.filled[1:])]
    place = min((line.filled[0] for line in counted), default=0)
    parts = _parts(lines, place, {line[place] for line in counted})
    are_named_blocks = len(parts) > 1 and all(part.name and part.rows for part in parts)
    if not are_named_blocks:
        return StackedBlocks(lines)
    parts = _with_numeric_headers(parts)
    if not (_share_header(parts, place) and _share_most_rows(parts, place)):
        return StackedBlocks(lines)
    return _joined(parts)


def _with_numeric_headers(parts: list[_Part]) -> list[_Part]:
    """Make each block's first row its header, if the first block has none and they all start with the same row."""
    first_row_repeats = len({tuple(part.rows[0].cells) for part in parts}) == 1
    if parts[0].header or not first_row_repeats:
        return parts
    return [_Part(part.name, part.rows[:1], part.rows[1:]) for part in parts]


def _share_header(parts: list[_Part], place: int) -> bool:
    """Return whether the blocks that have a header all give the same names to the columns after the labels."""
    headers = {tuple(filter(None, part.header[-1].cells[place + 1 :])) for part in parts if part.header}
    return len(headers) <= 1


def _share_most_rows(parts: list[_Part], place: int) -> bool:
    """Return whether there are two row labels or more, totals aside, and the average block has over half of them."""
    labels = [{line[place] for line in part.rows if not words.is_total(line[place])} - {""} for part in parts]
    every = set().union(*labels)
    return len(every) > 1 and 2 * sum(map(len, labels)) > len(parts) * len(every)


def _joined(parts: list[_Part]) -> StackedBlocks:
    """Return the blocks under the first one's header. Names such as "Sex = F" give the layers their title too."""
    titles = {part.name.partition(" = ")[0] if " = " in part.name else "" for part in parts}
    title = titles.pop() if len(titles) == 1 else ""
    layers = {line.number: part.name.removeprefix(f"{title} = ") for part in parts for line in part.rows}
    rows = [line for part in parts for line in part.rows]
    return StackedBlocks([*parts[0].header, *rows], layers, title)


def _parts(lines: list[SheetRow], place: int, categories: set[str]) -> list[_Part]:
    """Cut the lines into blocks, each with its name, header and rows.

    `place` is the column of labels, and `categories` are the labels that stand beside counts. A block's name stands
    alone on a line, or in the corner of a header that repeats.
    """
    parts = [_Part()]
    for line, below in zip(lines, [*lines[1:], lines[-1]], strict=True):
        is_name = _is_block_name(line, place, categories)
        awaits_first_header = len(parts) == 1 and not parts[0].header
        is_top = awaits_first_header and _stands_above_name(line, below, lines, place)
        is_header = _is_header(line, place, is_top, follows_rows=bool(parts[-1].rows))
        if (is_name or is_header) and parts[-1].rows:
            parts.append(_Part())
        if is_name:
            parts[-1].name = line[line.filled[0]]
        elif is_header:
            parts[-1].header.append(line)
        else:
            parts[-1].rows.append(line)
    ends_in_footnote = not (parts[-1].rows or parts[-1].header)
    if ends_in_footnote:
        parts.pop()
    _name_from_corners(parts, place)
    return parts


def _is_block_name(line: SheetRow, place: int, categories: set[str]) -> bool:
    """Return whether a line has one cell, in the column of labels or before it, that is not a category's label."""
    stands_alone = len(line.filled) == 1 and line.filled[0] <= place
    is_category = bool(line[place]) and line[place] in categories
    return stands_alone and not is_category


def _stands_above_name(line: SheetRow, below: SheetRow, lines: list[SheetRow], place: int) -> bool:
    """Return whether the next line has nothing after the column of labels, and no other line has this one's label."""
    return below.filled[-1] <= place and sum(other[place] == line[place] for other in lines) == 1


def _is_header(line: SheetRow, place: int, is_top: bool, follows_rows: bool) -> bool:
    """Return whether a line names the columns, as it does if it has words and no figures after the column of labels.

    Numbers name the columns too, if they open a block and have no label, or if they stand above the first layer's
    name, which `is_top` says.
    """
    beside = [line[j] for j in line.filled if j > place]
    if not beside:
        return False
    opens_unlabelled = not line[place] and not follows_rows
    return not any(map(is_figure, beside)) or is_top or opens_unlabelled


def _name_from_corners(parts: list[_Part], place: int) -> None:
    """Move each header's corner into its block's name, if the corners all differ and no later block has a name."""
    corners = [part.header[-1][place] if part.header else "" for part in parts]
    corners_differ = all(corners) and len(set(corners)) == len(corners)
    if not corners_differ or any(part.name for part in parts[1:]):
        return
    for corner, part in zip(corners, parts, strict=True):
        last = part.header[-1]
        part.name = corner
        part.header = [SheetRow(last.number, [""] * (place + 1) + last.cells[place + 1 :])]
