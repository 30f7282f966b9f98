"""This module gives one arrangement of rows to every format that shows which of its cells are labels.

It also has the functions that cut fixed-width lines into columns.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

from powerdiv.reading.counts import Label
from powerdiv.reading.source import Row, tidy

NumberedLine = tuple[int, str]


@dataclass(frozen=True)
class Frame:
    """A table whose labels have been told apart from its counts. It has nothing to do with a data frame.

    `number` is the header's row number in the text. `names` are the column labels, and `title` is the variable
    whose categories they are. `corner` has a heading for each column of row labels. Each row of `body` holds its
    labels and then its counts. `is_declared` is true if the format shows where the labels are, and false if their
    place is only likely.
    """

    number: int
    title: str
    corner: list[str]
    names: list[str]
    body: list[Row]
    is_declared: bool = True

    @property
    def labels(self) -> list[list[str]]:
        """Return the row labels, as one list for each row of the body."""
        return [cells[: len(self.corner)] for _, cells in self.body]

    def rows(self) -> list[Row]:
        """Return the title (if any), the header and the body as rows whose numbers strictly increase.

        If the frame is declared, its labels are marked as `Label`, so that those that are numbers are not read as
        counts.
        """
        depth = len(self.corner)
        declared = as_labels if self.is_declared else list
        rows = [(self.number, declared(self.corner + self.names))]
        if self.title:
            rows.insert(
                0, (self.number - 1, declared([""] * depth + [self.title] + [""] * len(self.names[1:])))
            )
        rows += [(number, declared(cells[:depth]) + cells[depth:]) for number, cells in self.body]
        numbers = accumulate((number for number, _ in rows), lambda last, own: max(last + 1, own), initial=0)
        return list(zip(list(numbers)[1:], (cells for _, cells in rows), strict=True))


def as_labels(cells: Sequence[str]) -> list[str]:
    """Return the cells tidied and marked as `Label`. A blank cell becomes a plain empty string."""
    return [Label(text) if (text := tidy(str(cell))) else "" for cell in cells]


def joined(frames: Sequence[Frame]) -> Frame | None:
    """Join side by side the blocks into which a wide table was wrapped.

    Return None unless the blocks have the same title, corner and row labels, and all their column labels differ.
    """
    first, names = frames[0], [name for frame in frames for name in frame.names]
    is_alike = all((f.title, f.corner, f.labels) == (first.title, first.corner, first.labels) for f in frames)
    if not is_alike or len(set(names)) < len(names):
        return None
    body = [
        (number, cells + [cell for frame in frames[1:] for cell in frame.body[i][1][len(first.corner) :]])
        for i, (number, cells) in enumerate(first.body)
    ]
    return replace(first, names=names, body=body)


def fields(lines: Sequence[str], gap: int = 1) -> list[tuple[int, int]]:
    """Return where each column starts and ends, between gutters of `gap` or more spaces that run through all lines."""
    spans: list[tuple[int, int]] = []
    for at in sorted({at for line in lines for at, character in enumerate(line) if character != " "}):
        start = spans.pop()[0] if spans and at - spans[-1][1] < gap else at
        spans.append((start, at + 1))
    return spans


def cut(line: str, spans: Sequence[tuple[int, int]]) -> list[str]:
    """Return the text of `line` in each (start, end) span, without the space around it."""
    return [line[start:end].strip() for start, end in spans]
