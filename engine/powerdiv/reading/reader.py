"""The one way in for tables, whether pasted, dropped, opened or named on the command line."""

import os
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import fields, replace
from itertools import islice
from numbers import Integral
from typing import Any

import numpy as np

from powerdiv.basics.errors import InputError
from powerdiv.basics.limits import describe
from powerdiv.basics.other_readings import OtherReading
from powerdiv.basics.task_control import Cancel, Progress, TaskControl
from powerdiv.reading.cases import read_cases
from powerdiv.reading.formats.opening import open_source
from powerdiv.reading.layouts.summary import read_summary
from powerdiv.reading.options import ReadOptions
from powerdiv.reading.roles import Reading
from powerdiv.reading.source import Source, read_bytes
from powerdiv.statistic.table import Table

_MOST_ALTERNATIVES = 3
_MOST_READ_AGAIN = 1_000_000
_SWITCHES = ("header", "labels", "totals", "keep_na", "first_digits", "counts", "weight_is_count")
_NAMES = ("sheet", "rows", "columns", "layers", "weight", "survey_weight", "strata", "clusters", "id")


def read_table(
    path: str | os.PathLike[str],
    *,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
    **options: Any,
) -> Table:
    """Read a table of counts, or cross-tabulate raw data, from text, a workbook or a statistics package.

    The options are `sheet`, `encoding`, `separator`, `decimal`, `header`, `labels`, `totals`, `counts`,
    `layers_in`, `row_roles` and `column_roles`, and for raw data `rows`, `columns`, `layers`, `weight`, `id`,
    `where`, `bands`, `first_digits`, `keep_na`, `weight_is_count`, `survey_weight`, `strata` and `clusters`.
    The table's `notes` say what was assumed, and its `alternatives` what else the file may mean.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"The path must name a file, and cannot be {describe(path)}.")
    chosen, control = checked_options(options), TaskControl(progress, cancel)
    return read(open_source(read_bytes(path), chosen, control), chosen, control).table


def checked_options(options: Mapping[str, Any]) -> ReadOptions:
    return ReadOptions(**{name: _checked_option(name, value) for name, value in options.items()})


def _checked_option(name: str, value: object) -> Any:
    known = [field.name for field in fields(ReadOptions)]
    if name not in known:
        raise InputError(f"There is no option “{name}”. The options are {', '.join(known)}.")
    if value is None or name in ("row_roles", "column_roles", "where", "bands"):  # ReadOptions checks these.
        return value
    if name in _SWITCHES:
        if isinstance(value, Integral | np.bool_):
            return bool(value)
        raise InputError(f"The option {name} must be True or False, not {describe(value)}.")
    if isinstance(value, str) or (name in _NAMES and isinstance(value, Integral)):
        return str(value)
    raise InputError(f"The option {name} must be text, not {describe(value)}.")


def read(source: Source, options: ReadOptions, control: TaskControl) -> Reading:
    reading = _read_once(source, options, control)
    alternatives = islice(_alternatives(source, options, reading, control), _MOST_ALTERNATIVES)
    return replace(reading, table=replace(reading.table, alternatives=tuple(alternatives)))


def _read_once(source: Source, options: ReadOptions, control: TaskControl) -> Reading:
    return (read_cases if options.is_raw_data else read_summary)(source, options, control)


def file_offers(source: Source, options: ReadOptions) -> list[OtherReading]:
    """Once there is a weight, the file's own is not offered."""
    weights = {"weight", "survey_weight"}
    return [each for each in source.offers if options.any_weight is None or weights.isdisjoint(each.options)]


def _alternatives(
    source: Source, options: ReadOptions, reading: Reading, control: TaskControl
) -> Iterator[OtherReading]:
    """The offers that give another table to test. A large file is not read again to make sure."""
    seen = [_content(reading.table)]
    for offer in (*reading.offers, *file_offers(source, options)):
        with suppress(InputError):
            other = options.changed(offer.options)
            if source.size <= _MOST_READ_AGAIN:
                is_reopened = {"sheet", "encoding"} & offer.options.keys()
                opened = source.reopen(other, control) if source.reopen and is_reopened else source
                table = _read_once(opened, other, control).table
                if table.counts.size < 2 or _content(table) in seen:
                    continue
                seen.append(_content(table))
            yield OtherReading(offer.description, other.beyond(ReadOptions()))


def _content(table: Table) -> object:
    return table.counts.tolist(), table.row_names, table.column_labels, table.expected
