"""This module is the entry point for reading tables, whether pasted, dropped, opened or named on the command line."""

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
    r"""Read a table of counts, or cross-tabulate raw data, from text, a workbook or a statistics package's file.

    Parameters
    ----------
    path : str or path-like
        The file to read.
    progress : callable, optional
        Called from time to time with the share of the work that is done, from 0 to 1.
    cancel : callable, optional
        Called from time to time with no arguments. Reading stops if it returns True.
    **options
        Choices that the reader otherwise makes itself, listed under Other Parameters. A column of raw data is
        given by its name, or by its number from 1. Naming any such column makes the file raw data.

    Returns
    -------
    Table
        The counts and their labels. Its `notes` say what was assumed, and its `alternatives` what else the file
        may mean.

    Other Parameters
    ----------------
    sheet : str
        The sheet of a workbook. By default, the first visible one that is not empty or a cover note.
    encoding, separator, decimal : str
        The encoding, the separator between cells and the decimal mark, such as "cp1251", "tab" and ",".
    header, labels : bool
        Whether the first row, and the first column, hold labels.
    totals : bool, default True
        Whether to look for totals and leave them out. If False, every row and column is counted.
    counts : bool, default False
        Whether to read a table of counts even if the file looks like raw data.
    layers_in : {"rows", "columns", "none"}
        Which side names the layers, when two variables lie across the top.
    row_roles, column_roles : mapping of int to str
        What rows or columns of the file hold, by their numbers from 1, as in ``{5: "total"}``. The roles are
        "count", "label", "total", "size", "expected", "derived", "missing" and "ignored".
    rows, columns, layers : str or int
        The columns of raw data to cross-tabulate.
    weight : str or int
        The column that has the number of cases in each row.
    weight_is_count : bool, default False
        Whether `weight` is a number of cases even if it looks like a survey weight.
    survey_weight, strata, clusters : str or int
        The columns of a survey's design.
    id : str or int
        For pairs in long form, the column that identifies each case. Then `rows` has the occasion, and `columns`
        the answer.
    where : mapping of str to sequence
        The values that a case must have in order to be counted, as in ``{"site": ["east", "west"]}``.
    bands : mapping of str to sequence of float
        The edges at which a numeric column is cut into bands, as in ``{"age": [40, 65]}``.
    first_digits : bool, default False
        Whether to count the amounts in `rows` by their first significant digit.
    keep_na : bool, default False
        Whether NA and the like are categories, so that only a blank is missing.

    Raises
    ------
    InputError
        If the file cannot be read as a table, or an option is unknown or invalid.
    Cancelled
        If `cancel` returns True.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import powerdiv
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "trial.csv")
    ...     _ = path.write_text("Arm,Good,Poor\nNew,36,4\nOld,8,12\n")
    ...     table = powerdiv.read_table(path)
    >>> table.row_labels, table.column_labels
    (('New', 'Old'), ('Good', 'Poor'))
    >>> table.counts.astype(int).tolist()
    [[36, 4], [8, 12]]
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"The path must name a file, and cannot be {describe(path)}.")
    chosen, control = checked_options(options), TaskControl(progress, cancel)
    return read(open_source(read_bytes(path), chosen, control), chosen, control).table


def checked_options(options: Mapping[str, Any]) -> ReadOptions:
    """Return a caller's keyword options as `ReadOptions`, raising `InputError` for an unknown name or a wrong type."""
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
    """Read an opened source as a table of counts or as raw data, and attach up to three alternative readings."""
    reading = _read_once(source, options, control)
    alternatives = islice(_alternatives(source, options, reading, control), _MOST_ALTERNATIVES)
    return replace(reading, table=replace(reading.table, alternatives=tuple(alternatives)))


def _read_once(source: Source, options: ReadOptions, control: TaskControl) -> Reading:
    return (read_cases if options.is_raw_data else read_summary)(source, options, control)


def file_offers(source: Source, options: ReadOptions) -> list[OtherReading]:
    """Return the other readings that the file itself suggests. Its own weight is not offered once one is chosen."""
    weights = {"weight", "survey_weight"}
    return [each for each in source.offers if options.any_weight is None or weights.isdisjoint(each.options)]


def _alternatives(
    source: Source, options: ReadOptions, reading: Reading, control: TaskControl
) -> Iterator[OtherReading]:
    """Yield the offered readings that give a different table to test. A large file is not read again to make sure."""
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
