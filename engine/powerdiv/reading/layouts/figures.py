"""Cells that hold more or less than a count: 63%, (62.9), 22 (63%) and 22/35."""

import re
from dataclasses import dataclass
from math import nan

from powerdiv.reading.counts import CountReader, Stored, is_blank, is_number, readings

_OUT_OF = re.compile(r"(\d[\d,]{0,18}) ?(?:/|of|out of) ?(\d[\d,]{0,18})( ?[(\[][\d., ]+%?[)\]])?")
_PAIR = re.compile(r"([^(\[%]+?) ?(%)? ?[(\[] ?(?:[nN] ?= ?)?([\d.,' ]+?) ?(%)?[)\]]\W{0,3}")
_DECIMALS = re.compile(r"[.,](\d+)\D*$")


class OutOf(str):
    """The events of a cell such as 22/35. It reads as their number."""

    size: float

    @classmethod
    def of(cls, text: str) -> "OutOf | None":
        if not (match := _OUT_OF.fullmatch(text)):
            return None
        events, size = (float(part.replace(",", "")) for part in match.groups()[:2])
        cell = cls(f"{events:.0f}")
        cell.size = size
        return cell if events <= size else None


@dataclass(frozen=True)
class Figure:
    """A number as it was printed. `step` is the unit of its last digit, within which it can be recomputed."""

    value: float = nan
    step: float = 1.0
    is_percent: bool = False


def _bare(text: str) -> str:
    return text[1:-1].strip() if text[:1] in "([" and text[-1:] in ")]" and text else text


def is_figure(text: str) -> bool:
    """Whether this is a number, though perhaps a percentage or in brackets."""
    return is_number(_bare(text).removesuffix("%").strip())


def _figure(text: str, reader: CountReader | None) -> Figure:
    """With no reader, a mark in the number is a decimal one."""
    plain = text if isinstance(text, Stored) else _bare(text).removesuffix("%").strip()
    point, comma = readings(plain)
    value = reader.value(plain) if reader and "%" not in text else None
    if value is None:
        value = comma if point is None or ("," in plain and comma is not None) else point
    if value is None:
        return Figure()
    decimals = _DECIMALS.search(plain)
    is_grouped = value >= 1000 and decimals is not None and len(decimals[1]) == 3 and value.is_integer()
    places = len(decimals[1]) if decimals and not is_grouped else 0
    return Figure(value, 10.0 ** -min(places, 12), "%" in text)


def figures_of(text: str, reader: CountReader) -> tuple[Figure, Figure]:
    """A cell's own figure, and the one in brackets beside it. Either may have no value."""
    if text.isdecimal() and len(text) < 20:
        return Figure(float(text)), Figure()
    if is_blank(text) or len(text) > 400:
        return Figure(), Figure()
    if is_number(text) and (pair := _PAIR.fullmatch(text)):
        first, first_mark, second, second_mark = pair.groups()
        if first_mark:
            return _figure(second, reader), _figure(first + "%", None)
        return _figure(first, reader), _figure(second + (second_mark or ""), None)
    return _figure(text, reader), Figure()
