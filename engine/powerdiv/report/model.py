"""The parts that reports, worked steps and help are made of. All their strings are plain text."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from powerdiv.basics.notes import Note


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 2


@dataclass(frozen=True)
class Paragraph:
    text: str


@dataclass(frozen=True)
class Formula:
    """LaTeX written by the engine, which never holds a user's text."""

    latex: str


@dataclass(frozen=True)
class ReportTable:
    """A table. Its first `label_columns` and any headed "Remark" hold words, and the rest hold numbers."""

    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    label_columns: int = 1

    def holds_words(self, column: int) -> bool:
        return column < self.label_columns or self.header[column] == "Remark"


@dataclass(frozen=True)
class Picture:
    caption: str
    png: bytes


Block = Heading | Paragraph | Formula | ReportTable | Picture


def note_blocks(notes: Iterable[Note]) -> list[Block]:
    return [Paragraph(f"Note: {note.message}") for note in notes]
