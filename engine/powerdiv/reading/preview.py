"""This module tries to read a source for the import preview, and keeps what the user needs to correct the result."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice

from powerdiv.basics.errors import InputError
from powerdiv.basics.hints import without_hints
from powerdiv.basics.limits import MAX_CATEGORIES
from powerdiv.basics.task_control import TaskControl
from powerdiv.reading.cases import column_names
from powerdiv.reading.first_choice import choose_columns
from powerdiv.reading.formats.opening import open_source
from powerdiv.reading.layouts.body import RawData
from powerdiv.reading.options import ReadOptions
from powerdiv.reading.reader import read
from powerdiv.reading.roles import CellRoles, Role, Unreadable
from powerdiv.reading.source import Row, Source, tidy
from powerdiv.statistic.table import Table

# Rows, and columns: enough for the largest table with percentages and residuals beside every count.
HEAD = 5 * MAX_CATEGORIES
VARIABLES = ("rows", "columns", "layers", "weight")


@dataclass(frozen=True, eq=False)
class Attempt:
    """The outcome of reading a file's bytes or pasted text (`content`) with one set of options.

    It has either a `table` or the message of a `problem`. `head` has the first rows, tidied for display, and
    `roles` what each cell was taken to be. `columns` pairs the key by which options ask for each column with its
    name. `may_be_raw` says that the source was refused as a table of counts because it looks like raw data.
    """

    content: bytes | str
    options: ReadOptions
    source: Source | None = None
    head: tuple[Row, ...] = ()
    columns: tuple[tuple[str, str], ...] = ()
    table: Table | None = None
    problem: str = ""
    may_be_raw: bool = False
    roles: CellRoles = field(default_factory=dict)

    @property
    def is_certain(self) -> bool:
        """Return whether a table of counts was read with no alternative, so the user need not be asked."""
        return bool(self.table and not self.options.is_raw_data and not self.table.alternatives)

    @cached_property
    def line_roles(self) -> tuple[Mapping[int, Role], Mapping[int, Role]]:
        """Return the role of each whole row and of each whole column, by number. The user's own choices prevail."""
        return (
            {**_line_roles(self.roles, 0), **self.options.row_roles},
            {**_line_roles(self.roles, 1), **self.options.column_roles},
        )

    @cached_property
    def names_row(self) -> int:
        """Return the number of the row that names the columns of raw data, or 0 if there is none."""
        if self.options.header is False or not self.columns:
            return 0
        last = [name for k, (_, name) in enumerate(self.columns, 1) if name != f"Column {k}"][-2:]
        return next((number for number, cells in self.head if last and {*last} <= {*cells}), 0)

    def as_raw_data(self) -> ReadOptions:
        """Return options that read this source as raw data, with a first guess at its variables and frequencies."""
        cases = [cells for number, cells in self.head if number > self.names_row and any(cells)]
        keys = [key for key, _ in self.columns]
        variables, weight = choose_columns(
            [name for _, name in self.columns],
            [[cells[j] if j < len(cells) else "" for cells in cases] for j in range(min(len(keys), HEAD))]
            + [[]] * (len(keys) - HEAD),
        )
        return replace(
            self.options.undecided(),
            rows=keys[variables[0]] if variables else "1",
            columns=keys[variables[1]] if len(variables) > 1 else None,
            weight=None if weight is None else keys[weight],
        )


def for_the_window(table: Table) -> Table:
    """Return the table with the command-line hints removed from its notes."""
    return replace(
        table, notes=tuple(replace(note, message=without_hints(note.message)) for note in table.notes)
    )


def _line_roles(roles: CellRoles, axis: int) -> dict[int, Role]:
    """Return the prevailing role of each row (`axis` 0) or column (`axis` 1), by its number.

    Any count makes it a line of counts. Otherwise the cells where it crosses lines of counts decide first, since
    its label and its total say nothing of what it holds.
    """
    counted = {place[1 - axis] for place, role in roles.items() if role == "count"}
    votes: defaultdict[int, Counter[tuple[bool, bool, Role]]] = defaultdict(Counter)
    for place, role in roles.items():
        if role != "ignored" or place[1 - axis] in counted:
            votes[place[axis]][role == "count", place[1 - axis] in counted, role] += 1
    return {
        number: max((kind[:2], times, kind[2]) for kind, times in found.items())[2]
        for number, found in votes.items()
    }


def first_attempt(content: bytes | str, control: TaskControl, options: ReadOptions | None = None) -> Attempt:
    """Read newly opened content. If it is refused for looking like raw data, try it as raw data too."""
    result = attempt(content, options or ReadOptions(), None, control)
    as_raw = attempt(content, result.as_raw_data(), result, control) if result.may_be_raw else result
    return as_raw if as_raw.table else result


def other_attempts(first: Attempt, control: TaskControl) -> list[tuple[str, Attempt]]:
    """Return the description and the attempt for each alternative to `first` that gives a table."""
    others = [
        (other.description, attempt(first.content, ReadOptions(**other.options), first, control))
        for other in (first.table.alternatives if first.table else ())
    ]
    return [(description, other) for description, other in others if other.table]


def attempt(
    content: bytes | str, options: ReadOptions, before: Attempt | None, control: TaskControl
) -> Attempt:
    """Read the content with these options, and return any `InputError` as the attempt's `problem`.

    The source of the attempt `before` is used again, unless the sheet, the encoding or the separator has changed.
    """
    result = Attempt(content, options)
    try:
        same = before and all(
            getattr(options, k) == getattr(before.options, k) for k in ("sheet", "encoding", "separator")
        )
        if before and before.source and before.head and same:
            source, head = before.source, before.head
        else:
            source = open_source(content, options, control)
            result = replace(result, source=source)
            rows = islice(source.rows(control), HEAD)
            head = tuple((number, [tidy(cell) for cell in cells[:HEAD]]) for number, cells in rows)
        result = replace(result, source=source, head=head)
        names = column_names(source, ReadOptions(header=options.header, row_roles=options.row_roles))
        uses = Counter(names)
        columns = tuple(
            (name if name and uses[name] == 1 else str(k), name or f"Column {k}")
            for k, name in enumerate(names, 1)
        )
        result = replace(result, columns=columns)
        if source.variables and not options.is_raw_data:
            result = replace(result, options=result.as_raw_data())
        reading = read(source, result.options, control)
        return replace(result, table=for_the_window(reading.table), roles=reading.roles)
    except InputError as error:
        is_raw = isinstance(error, RawData)
        problem = (
            f"{without_hints(error.finding)} Choose what it holds on the left."
            if isinstance(error, RawData)
            else str(error)
        )
        return replace(
            result,
            source=result.source or (before.source if before else None),
            problem=without_hints(problem),
            may_be_raw=is_raw,
            roles=error.roles if isinstance(error, Unreadable) else {},
        )
