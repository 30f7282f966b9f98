"""This module parses the cells that hold something other than a plain count, such as 63%, (62.9), 22 (63%) and
22/35.
"""

import re
from math import isnan, nan
from typing import NamedTuple

from powerdiv.reading.counts import CountReader, Label, Stored, is_blank, is_number, readings
from powerdiv.reading.layouts.words import is_withheld

_OUT_OF = re.compile(r"(\d[\d,]{0,18}) ?(?:/|of|out of) ?(\d[\d,]{0,18})( ?[(\[][\d., ]+%?[)\]])?")
_PAIR = re.compile(r"([^(\[%]+?) ?(%)? ?[(\[] ?(?:[nN] ?= ?)?([\d.,' ]+?) ?(%)?[)\]]\W{0,3}")
_MOST_PLACES = 12
_DECIMALS = re.compile(r"[.,](\d+)\D*$")


class OutOf(str):
    """A cell such as 22/35, as a string that holds the number of events, "22". `size` is what they are out of."""

    size: float

    @classmethod
    def of(cls, text: str) -> "OutOf | None":
        """Parse text such as "22/35" or "22 of 35". Return None for other text, or if the events exceed the size."""
        if isinstance(text, Label) or not (match := _OUT_OF.fullmatch(text)):
            return None
        events, size = (float(part.replace(",", "")) for part in match.groups()[:2])
        cell = cls(f"{events:.0f}")
        cell.size = size
        return cell if events <= size else None


class Figures(NamedTuple):
    """The numbers that one cell holds, with NaN for any that it lacks.

    `value` is the main figure, `beside` the figure in brackets after it, and `size` what it is out of. `step` and
    `beside_step` are the units of the figures' last digits, which say how closely they can be recomputed.

    `is_marked` says that the value has a % sign or brackets of its own, and `is_percent_beside` that the figure
    beside it has a % sign. `is_text` says that the cell is no figure at all, and `is_withheld` that its text, such
    as "<5", stands for a number that is not given.
    """

    value: float = nan
    step: float = 1.0
    beside: float = nan
    beside_step: float = 1.0
    size: float = nan
    is_marked: bool = False
    is_text: bool = False
    is_withheld: bool = False
    is_percent_beside: bool = False


def _bare(text: str) -> str:
    """Return the text without the brackets that enclose it, if it has any."""
    return text[1:-1].strip() if text[:1] in "([" and text[-1:] in ")]" and text else text


def is_figure(text: str) -> bool:
    """Return whether the text is a number, though perhaps a percentage or in brackets."""
    return not isinstance(text, Label) and is_number(_bare(text).removesuffix("%").strip())


def _figure(text: str, reader: CountReader | None) -> tuple[float, float]:
    """Return a figure's value, or NaN, and the unit of its last digit.

    With no reader, a point or a comma in it is taken for the decimal mark.
    """
    plain = text if isinstance(text, Stored) else _bare(text).removesuffix("%").strip()
    point, comma = readings(plain)
    value = reader.value(plain) if reader and not text.endswith("%") else None
    if value is None:
        value = comma if point is None or ("," in plain and comma is not None) else point
    if value is None:
        return nan, 1.0
    decimals = _DECIMALS.search(plain)
    is_grouped = value >= 1000 and decimals is not None and len(decimals[1]) == 3 and value.is_integer()
    places = len(decimals[1]) if decimals and not is_grouped else 0
    return value, 10.0 ** -min(places, _MOST_PLACES)


def figures_of(text: str, reader: CountReader) -> Figures:
    """Parse one cell's text into its figures, with `reader` to settle the decimal mark of its count."""
    if is_blank(text):
        return Figures()
    if is_number(text) and (pair := _PAIR.fullmatch(text)):
        first, first_mark, second, second_mark = pair.groups()
        count, share = (second, first) if first_mark else (first, second)
        is_percent = bool(first_mark or second_mark)
        return Figures(*_figure(count, reader), *_figure(share, None), is_percent_beside=is_percent)
    value, step = _figure(text, reader)
    if isnan(value):
        return Figures(is_text=True, is_withheld=is_withheld(text))
    return Figures(value, step, size=getattr(text, "size", nan), is_marked=not is_number(str(text)))
