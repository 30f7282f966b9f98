"""This module defines what a document saves of a data file: its path, how to read it, and its variables."""

from dataclasses import dataclass, replace
from pathlib import PureWindowsPath
from typing import Literal


@dataclass(frozen=True)
class SavedReading:
    """The file and the reading options that together determine a set of cases.

    An option that is blank is left for the reader to detect. `digest` is the SHA-256 of the content, and `path` is
    blank for pasted text. `first_digits` names a column of amounts that is counted by first digit.
    """

    path: str = ""
    digest: str = ""
    sheet: str = ""
    encoding: str = ""
    separator: str = ""
    decimal: str = ""
    header: Literal["auto", "yes", "no"] = "auto"
    header_row: int = 0
    totals: bool = True
    keep_na: bool = False
    ignored_rows: tuple[int, ...] = ()
    counted_rows: tuple[int, ...] = ()
    first_digits: str = ""

    @property
    def file_name(self) -> str:
        """Return the last part of the path, or a blank for pasted text.

        A document may come from another operating system, and `PureWindowsPath` accepts both kinds of slash.
        """
        return PureWindowsPath(self.path).name


@dataclass(frozen=True)
class CategoryName:
    """The name under which one of the file's values is shown."""

    value: str
    name: str


@dataclass(frozen=True)
class VariableFacts:
    """What the user has stated about one column of the data, which applies in every analysis.

    If `title` is blank, the file's own title is used. The values in `order` come before any others, and those in
    `missing` are codes for a missing answer.
    """

    column: str
    title: str = ""
    names: tuple[CategoryName, ...] = ()
    order: tuple[str, ...] = ()
    missing: tuple[str, ...] = ()

    def named(self, value: str, name: str) -> "VariableFacts":
        """Return the facts with another name for one value."""
        names = {each.value: each.name for each in self.names} | {value: name}
        kept = (CategoryName(*pair) for pair in sorted(names.items()) if pair[0] != pair[1])
        return replace(self, names=tuple(kept))


@dataclass(frozen=True)
class DataSource:
    """One data file, or one paste of raw data, with what the user has stated about its variables.

    Analyses refer to it by its `id`, which is never 0 for a source in a document's list.
    """

    id: int = 0
    reading: SavedReading = SavedReading()
    variables: tuple[VariableFacts, ...] = ()

    def facts(self, column: str) -> VariableFacts:
        """Return what the user has stated about a column, which is empty if nothing has been."""
        return next((each for each in self.variables if each.column == column), VariableFacts(column))

    def with_facts(self, facts: VariableFacts) -> "DataSource":
        """Return a copy with one column's facts replaced. Empty facts are not stored."""
        variables = {each.column: each for each in self.variables} | {facts.column: facts}
        said = (each for column, each in sorted(variables.items()) if each != VariableFacts(column))
        return replace(self, variables=tuple(said))
