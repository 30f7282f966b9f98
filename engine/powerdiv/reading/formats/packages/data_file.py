"""This module reads the data files of SPSS, Stata and SAS as a row of variable names and then rows of cases."""

import datetime
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from types import SimpleNamespace
from typing import Any

import numpy as np

from powerdiv.basics.errors import InputError
from powerdiv.basics.hints import Hint, HintedMessage
from powerdiv.basics.limits import MAX_CASES
from powerdiv.basics.notes import Note
from powerdiv.basics.other_readings import OtherReading
from powerdiv.basics.task_control import TaskControl
from powerdiv.reading.counts import Label, Stored
from powerdiv.reading.formats.appearance import clock_text
from powerdiv.reading.formats.decoding import encoding_offer, guess_note
from powerdiv.reading.formats.packages.spss_weight import weight_name
from powerdiv.reading.formats.reader_process import SHARE, ReaderFailed, in_helper
from powerdiv.reading.source import Row, Source, Variable, tidy

_MOST_VALUES = 40_000_000
# A value takes four times as much memory until it is replaced by a shared string, so a large file is read in parts.
_VALUES_AT_ONCE = 8_000_000
# pyreadstat allocates this many cases for each variable when a file does not say how many it has.
_UNSTATED_CASES = 100_000
_BYTES_PER_REPORT = 2**18
_LONGEST_SCALE = 11
_NO_ANSWER_CODES = {7, 8, 9, 66, 77, 88, 96, 97, 98, 99, 777, 888, 997, 998, 999, 9998, 9999}
_DIGIT = re.compile(r"\d")


@dataclass(frozen=True)
class Package:
    """One file format of a statistics package.

    `signature` is a regular expression for the start of such a file, and `reader` names pyreadstat's function for
    it. `tells_missing` is false if that function gives user-defined missing values only as blanks.
    """

    name: str
    signature: bytes
    reader: str
    tells_missing: bool = True


_PACKAGES = (
    Package("SPSS", rb"\$FL[23](@\(#\)|.{60}(\0\0\0[\x02\x03]|[\x02\x03]\0\0\0))", "read_sav"),
    Package("SPSS", rb".{0,200}SPSS PORT FILE.{200,480}SPSSPORT", "read_por", tells_missing=False),
    Package("Stata", rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01", "read_dta"),
    Package("SAS", rb"\0{12}\xc2\xea\x81\x60\xb3\x14\x11\xcf", "read_sas7bdat"),
    Package("SAS", rb"HEADER RECORD\*{7}LIB(RARY|V8  ) HEADER", "read_xport", tells_missing=False),
)


class _WrongEncoding(InputError):
    """The file's text is not in the encoding that it, or the user, states."""


def package_of(data: bytes) -> Package | None:
    """Return the SPSS, Stata or SAS format whose signature starts `data`, or None if there is none."""
    return next((each for each in _PACKAGES if re.match(each.signature, data[:1000], re.DOTALL)), None)


def data_file_source(data: bytes, package: Package, encoding: str | None, control: TaskControl) -> Source:
    """Return a data file's cases, with value labels in place of codes and a description of each variable.

    If no `encoding` is stated and the text cannot be decoded, it is read as Windows-1252, with a note that says so.
    """
    if package.reader == "read_xport":
        _check_transport(data)
    try:
        return _source(data, package, encoding, control)
    except _WrongEncoding:
        if encoding:
            raise
    source = _source(data, package, "Windows-1252", control)
    notes, offers = (guess_note("Windows-1252"),), (encoding_offer("Macintosh"),)
    return replace(source, notes=notes + source.notes, offers=offers + source.offers)


def _source(data: bytes, package: Package, encoding: str | None, control: TaskControl) -> Source:
    names: list[str] = []
    variables, columns = [], []
    for values, about in _parts(data, package, encoding, control.part(0, SHARE)):
        for name in list(values):
            control.check()
            codes = values.pop(name)
            variable, texts = _describe(name, set(codes), about)
            names.append(name or "")
            variables.append(variable)
            columns.append([texts.get(code, "") for code in codes])

    def rows(control: TaskControl) -> Iterator[Row]:
        yield 1, list(names)
        for number, cells in enumerate(zip(*columns, strict=True), 2):
            if number % 5000 == 0:
                control.part(SHARE, 1).report(number / (len(columns[0]) + 1))
            yield number, list(cells)

    source = Source(rows, variables=tuple(variables))
    weight = weight_name(data) if package.name == "SPSS" else None
    return source if weight is None else _with_weight(source, weight, names)


def _check_transport(data: bytes) -> None:
    """Raise InputError if a SAS transport file is cut short or holds several data sets.

    The format states no count of cases, so its reader would take a broken record, or a second data set, for data.
    """
    if len(data) % 80:
        raise InputError("The SAS file is damaged: it ends in the middle of a record.")
    if (sets := len(re.findall(rb"HEADER RECORD\*{7}MEMB(?:ER|V8)", data))) > 1:
        raise InputError(
            f"The SAS file holds {sets} data sets. Save the one to be read in a file of its own."
        )


def _parts(
    data: bytes, package: Package, encoding: str | None, control: TaskControl
) -> Iterator[tuple[dict[str, list[Any]], Any]]:
    """Yield the values and pyreadstat's metadata for a few variables at a time, so as to limit memory."""
    _, about = _read(data, package, encoding, control.part(0, 0), metadataonly=True)
    names, stated = about.column_names, max(about.number_rows or 0, 0)
    if not names:
        raise InputError(f"The {package.name} file has no variables.")
    _check_size(stated, len(names))
    step = max(_VALUES_AT_ONCE // (stated or _UNSTATED_CASES), 1)
    limit = 0 if stated else min(MAX_CASES, _MOST_VALUES // len(names)) + 1
    for first in range(0, len(names), step):
        chosen = names[first : first + step] if step < len(names) else None
        stage = control.part(first / len(names), min((first + step) / len(names), 1))
        values, about = _read(data, package, encoding, stage, usecols=chosen, row_limit=limit)
        cases = max(map(len, values.values()), default=0)
        if not cases:
            raise InputError(f"The {package.name} file has no cases.")
        _check_size(cases, len(names), "" if stated else "at least ")
        yield values, about


def _check_size(cases: int, variables: int, bound: str = "") -> None:
    if cases > MAX_CASES:
        raise InputError(
            f"The file has {bound}{cases:,} cases, and the limit is {MAX_CASES // 10**6} million."
        )
    if cases * variables > _MOST_VALUES:
        raise InputError(
            f"The file has {bound}{cases:,} cases of {variables:,} variables, and the limit is "
            f"{_MOST_VALUES // 10**6} million values. Save a copy with only the variables that you need."
        )


def _read(data: bytes, package: Package, encoding: str | None, control: TaskControl, **options: Any) -> Any:
    """Run pyreadstat in the helper process, and turn its failures into messages for the user."""
    if package.tells_missing:
        options["user_missing"] = True
    if encoding and package.reader != "read_por":
        options["encoding"] = encoding
    try:
        return in_helper(partial(_load, data, package.reader, options), control)
    except ReaderFailed as error:
        # ReadStat has no error codes, so a wrong encoding is recognised by its messages and by Python's.
        if re.search("codec can't decode|requested encoding|character set", str(error)):
            raise _WrongEncoding(
                HintedMessage(
                    f"The text in the {package.name} file cannot be read as {encoding or 'Unicode'}. "
                    "State its encoding, such as Windows-1250 or UTF-8",
                    Hint("--encoding"),
                    ".",
                )
            ) from error
        raise InputError(
            f"The {package.name} file is damaged, or of a kind that cannot be read ({tidy(str(error))[:120]})."
        ) from error


def _load(
    data: bytes, reader: str, options: dict[str, Any], control: TaskControl
) -> tuple[Any, SimpleNamespace]:
    """Read the values and metadata with pyreadstat, in the helper process.

    The metadata is returned as a plain object, so that the parent process never has to import pyreadstat.
    """
    import pyreadstat

    class Watched(io.BytesIO):
        def readinto(self, buffer: Any) -> int:
            control.report(self.tell() / len(data))
            return super().readinto(buffer)

    def read(**more: bool) -> Any:
        file = io.BufferedReader(Watched(data), _BYTES_PER_REPORT)
        return getattr(pyreadstat, reader)(file, output_format="dict", **options, **more)

    try:
        values, about = read()
    except OverflowError:  # One impossible date need not cost the whole file.
        values, about = read(disable_datetime_conversion=True)
    # pyreadstat turns a duration into a time of day, and loses the days. These columns keep their numbers.
    times = [
        name for name, codes in values.items() if isinstance(next(filter(None, codes), None), datetime.time)
    ]
    if times:
        numbers, _ = read(disable_datetime_conversion=True)
        values.update({name: numbers[name] for name in times})
    ticks_per_second = 1000 if reader == "read_dta" else 1
    return values, SimpleNamespace(**vars(about), ticks_per_second=dict.fromkeys(times, ticks_per_second))


def _describe(name: str, found: set[Any], about: Any) -> tuple[Variable, dict[Any, str]]:
    """Return a variable's description, and the text for each of its codes. System-missing values get no text."""
    labels = {code: tidy(label) for code, label in about.variable_value_labels.get(name, {}).items()}
    storage = about.readstat_variable_types[name]
    # `code == code` leaves out NaN, which differs from itself.
    codes = sorted((code for code in found | labels.keys() if code is not None and code == code), key=_order)
    plain = {code: _plain(code, storage) for code in codes}
    if ticks := about.ticks_per_second.get(name):
        plain |= {code: clock_text(code / ticks) for code in codes if not isinstance(code, str)}
    texts = {code: labels.get(code) or text for code, text in plain.items()}
    uses = Counter(texts.values())
    texts |= {
        code: f"{text} ({plain[code]})" for code, text in texts.items() if uses[text] > 1 and labels.get(code)
    }
    # The file says which values are missing, so any other word is a category, even NA.
    texts |= {code: Label(text) for code, text in texts.items() if text and not _DIGIT.search(text)}
    ranges = about.missing_ranges.get(name, ())
    missing = frozenset(
        texts[code]
        for code in codes
        if _is_special(code, storage)
        or any(_order(span["lo"]) <= _order(code) <= _order(span["hi"]) for span in ranges)
    )
    # Plain text has no coded order.
    levels = () if storage == "string" and not labels else tuple(filter(None, dict.fromkeys(texts.values())))
    valid = [code for code in codes if texts[code] not in missing]
    apart = tuple(texts[code] for code in _standing_apart(valid) if labels.get(code))
    return Variable(tidy(about.column_names_to_labels.get(name) or ""), levels, missing - {""}, apart), texts


def _standing_apart(codes: list[Any]) -> list[Any]:
    """Return the codes that look like codes for no answer, such as 8 and 9 beside a scale of 1 to 4.

    They must all be negative or customary for that use, and a gap must part them from a short, unbroken scale.
    """
    if not all(isinstance(code, int | float) for code in codes):
        return []
    scale = [code for code in codes if code in (0, 1)]
    while scale and scale[-1] + 1 in codes:
        scale.append(scale[-1] + 1)
    others = [code for code in codes if code not in scale]
    if not 2 <= len(scale) <= _LONGEST_SCALE or scale[0] - 1 in others:
        return []
    return others if all(code < 0 or code in _NO_ANSWER_CODES for code in others) else []


def _order(code: Any) -> tuple[int, Any]:
    """Return a sort key that puts numbers before text."""
    return (0, code) if isinstance(code, int | float) else (1, str(code))


def _is_special(code: Any, storage: str) -> bool:
    """Return whether `code` is one of Stata's or SAS's lettered missing values, such as .a."""
    return isinstance(code, str) and storage != "string"


def _plain(code: Any, storage: str) -> str:
    """Return the text of a code itself, apart from any value label."""
    if isinstance(code, int | float):
        # In single precision, 0.1 would show as 0.10000000149.
        is_single = storage == "float" and 0 < abs(code) < 2**24
        return Stored(str(np.float32(code) if is_single and code % 1 else code + 0).removesuffix(".0"))
    return f".{code}" if _is_special(code, storage) else tidy(str(code))


def _with_weight(source: Source, weight: str, names: list[str]) -> Source:
    """Return `source` with a note on the file's weight variable, and offers to use it as a count or a survey
    weight.
    """
    name = tidy(next((name for name in names if name.casefold() == weight.casefold()), weight))
    message = HintedMessage(
        f"The file names “{name}” as its weight variable. It counts only when chosen, as a number of cases",
        Hint("--weight"),
        " or as a survey weight",
        Hint("--survey-weight"),
        ".",
    )
    offers = (
        OtherReading(f"Weighted by “{name}”", {"weight": name}),
        OtherReading(f"With “{name}” as a survey weight", {"survey_weight": name}),
    )
    return replace(source, notes=(Note("weight-variable", message),), offers=offers, weight=name)
