"""This module lays out a report: its conclusion first, and then the sections that the user has not left out."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass

from powerdiv.basics.version import __version__
from powerdiv.report.model import Block, Heading, ReportTable


@dataclass(frozen=True)
class Section:
    """A part of a report that the user can leave out.

    Code and saved preferences know it by its `id`, and readers by its `title`. An extra is left out unless the
    user asks for it.
    """

    id: str
    title: str
    is_extra: bool = False


FIGURES = Section("figures", "Figures")
STEPS = Section("steps", "Steps")
SETTINGS = Section("settings", "Settings and sources")

# A section's blocks are made only if they are wanted, since some take seconds.
SectionMaker = Callable[[], Sequence[Block]]


def assembled(
    title: str, conclusion: Sequence[Block], makers: Mapping[Section, SectionMaker], left_out: Collection[str]
) -> list[Block]:
    """Return a whole report, without the sections whose ids are in `left_out` and those that come out empty."""
    blocks: list[Block] = [Heading(title, 1), *conclusion]
    for section, make in makers.items():
        if section.id not in left_out and (content := make()):
            blocks += [Heading(section.title), *content]
    return blocks


def settings_table(rows: Sequence[Sequence[str]]) -> ReportTable:
    """Return a table of settings and their values, ending with the program's version."""
    return ReportTable.of("", ["", ""], [*rows, ["Software", f"PowerDiv {__version__}"]], 2)
