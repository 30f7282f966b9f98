"""One try at reading, with all that a person needs in order to correct it."""

from dataclasses import dataclass, replace
from itertools import islice

from powerdiv.basics.errors import InputError
from powerdiv.basics.watch import Watch
from powerdiv.reading.cases import column_names
from powerdiv.reading.layouts.body import RawData
from powerdiv.reading.layouts.labels import is_frequency_name
from powerdiv.reading.options import ReadOptions
from powerdiv.reading.reader import open_source, read
from powerdiv.reading.roles import DOUBTS
from powerdiv.reading.source import Row, Source, tidy
from powerdiv.statistic.table import Table

_HEAD = 40


@dataclass(frozen=True, eq=False)
class Attempt:
    """There is a `table` or a `problem`. `columns` pairs the way to ask for each column with its name."""

    content: bytes | str
    options: ReadOptions
    source: Source | None = None
    head: tuple[Row, ...] = ()
    columns: tuple[tuple[str, str], ...] = ()
    table: Table | None = None
    problem: str = ""
    may_be_raw: bool = False

    @property
    def is_certain(self) -> bool:
        return bool(
            self.table and not self.options.is_raw_data and not DOUBTS & {n.code for n in self.table.notes}
        )

    def as_raw_data(self) -> ReadOptions:
        """A first choice of columns: a frequency if one is named so, and two whose values repeat."""
        weight = next((key for key, name in self.columns if is_frequency_name(name)), None)

        def is_identifier(place: int) -> bool:
            values = [cells[place] for _, cells in self.head[1:] if place < len(cells)]
            return len(values) > 5 and len(set(values)) > 0.8 * len(values)

        keys = [
            key for place, (key, _) in enumerate(self.columns) if key != weight and not is_identifier(place)
        ]
        rows, columns, *_ = [*(keys or ["1"]), None]
        return replace(self.options, rows=rows, columns=columns, weight=weight)


def first_attempt(content: bytes | str, watch: Watch) -> Attempt:
    result = attempt(content, ReadOptions(), None, watch)
    as_raw = attempt(content, result.as_raw_data(), result, watch) if result.may_be_raw else result
    return as_raw if as_raw.table else result


def attempt(content: bytes | str, options: ReadOptions, before: Attempt | None, watch: Watch) -> Attempt:
    """The source of the attempt `before` is used again unless the options that made it have changed."""
    result = Attempt(content, options)
    try:
        same = before and all(
            getattr(options, k) == getattr(before.options, k) for k in ("sheet", "encoding", "separator")
        )
        source = before.source if before and before.source and same else open_source(content, options)
        result = replace(result, source=source)
        head = tuple(
            (number, [tidy(cell) for cell in cells]) for number, cells in islice(source.rows(watch), _HEAD)
        )
        result = replace(result, head=head)
        names = column_names(source, ReadOptions(header=options.header))
        columns = tuple(
            (name if name and names.count(name) == 1 else str(k), name or f"Column {k}")
            for k, name in enumerate(names, 1)
        )
        result = replace(result, columns=columns)
        return replace(result, table=read(source, options, watch).table)
    except RawData as error:
        return replace(
            result, problem=f"{error.finding} If this is raw data, say so on the left.", may_be_raw=True
        )
    except InputError as error:
        return replace(
            result, source=result.source or (before.source if before else None), problem=str(error)
        )
