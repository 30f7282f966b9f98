"""A report's outline: its conclusion first, and then the sections that the user has not left out."""

from collections.abc import Callable, Collection, Sequence

from powerdiv.basics.version import __version__
from powerdiv.report.model import Block, Heading, ReportTable

FIGURES, SETTINGS = "Figures", "Settings and sources"

# A section is made only if it is wanted, since some take seconds.
Section = Callable[[], Sequence[Block]]


def assembled(
    title: str,
    conclusion: Sequence[Block],
    names: Sequence[str],
    makers: Sequence[Section],
    left_out: Collection[str],
) -> list[Block]:
    blocks: list[Block] = [Heading(title, 1), *conclusion]
    for name, make in zip(names, makers, strict=True):
        if name not in left_out and (content := make()):
            blocks += [Heading(name), *content]
    return blocks


def settings_table(rows: Sequence[Sequence[str]]) -> ReportTable:
    return ReportTable("", ["", ""], [*rows, ["Software", f"PowerDiv {__version__}"]], 2)
