"""This module defines the blocks that reports, worked steps and help pages are made of.

Their strings are plain text. Only the writers know a file format, and they alone escape it.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

from powerdiv.basics.notes import Note
from powerdiv.report.rich_text import RichText


@dataclass(frozen=True)
class Heading:
    """A heading. Level 1 is a report's title."""

    text: str
    level: int = 2


@dataclass(frozen=True)
class Paragraph:
    """A paragraph of plain text, or of text with italics."""

    content: str | RichText

    @property
    def rich_text(self) -> RichText:
        """Return the paragraph as runs of upright and italic text."""
        return self.content if isinstance(self.content, RichText) else RichText((self.content,))

    @property
    def text(self) -> str:
        """Return the paragraph without its italics."""
        return self.rich_text.text

    @property
    def introduces_next(self) -> bool:
        """Return whether the paragraph ends in a colon, and so belongs on the same page as the next block."""
        return self.text.endswith(":")


@dataclass(frozen=True)
class Formula:
    """A displayed formula. The engine writes its LaTeX, which never holds a user's text."""

    latex: str


class ColumnKind(Enum):
    """What a column of a report table holds, which decides its alignment and its type in a spreadsheet."""

    # The words that name a row. They are repeated on every page of a wide table.
    LABEL = auto()
    NUMBER = auto()
    # Numbers that are two-sided p-values, unless the table's caption says otherwise.
    P_VALUE = auto()
    # Words after the numbers, which take whatever width is left.
    REMARK = auto()


@dataclass(frozen=True)
class ReportColumn:
    """One column of a report table."""

    title: str
    kind: ColumnKind = ColumnKind.NUMBER

    @property
    def holds_words(self) -> bool:
        """Return whether the cells are text, even where they look like numbers."""
        return self.kind in (ColumnKind.LABEL, ColumnKind.REMARK)


P_VALUE = ReportColumn("p", ColumnKind.P_VALUE)
REMARK = ReportColumn("Remark", ColumnKind.REMARK)


@dataclass(frozen=True)
class ReportTable:
    """A table of formatted cells under a caption. Its label columns come first."""

    caption: str
    columns: Sequence[ReportColumn]
    rows: Sequence[Sequence[str]]
    # The places of the rows that the reader should be warned of.
    warned_rows: frozenset[int] = frozenset()

    @classmethod
    def of(
        cls,
        caption: str,
        header: Sequence[str | ReportColumn],
        rows: Sequence[Sequence[str]],
        label_columns: int = 1,
    ) -> "ReportTable":
        """Return a table in which each plain title heads a column of numbers, apart from the first `label_columns`."""
        columns = []
        for place, each in enumerate(header):
            kind = ColumnKind.LABEL if place < label_columns else ColumnKind.NUMBER
            columns.append(each if isinstance(each, ReportColumn) else ReportColumn(each, kind))
        return cls(caption, columns, rows)

    @cached_property
    def header(self) -> list[str]:
        """Return the columns' titles."""
        return [column.title for column in self.columns]

    @property
    def label_columns(self) -> int:
        """Return the number of columns that name the rows."""
        return sum(column.kind == ColumnKind.LABEL for column in self.columns)

    def holds_words(self, column: int) -> bool:
        """Return whether the cells of the column at this place are text."""
        return self.columns[column].holds_words


@dataclass(frozen=True)
class Picture:
    """A figure as a PNG image, with its caption."""

    caption: str
    png: bytes


Block = Heading | Paragraph | Formula | ReportTable | Picture


def note_blocks(notes: Iterable[Note]) -> list[Block]:
    """Return a paragraph for each note."""
    return [Paragraph(f"Note: {note.message}") for note in notes]
