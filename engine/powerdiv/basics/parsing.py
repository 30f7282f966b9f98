"""This module parses the numbers and lists of numbers that users type as settings."""

import math
import re
import unicodedata
from collections.abc import Callable

from powerdiv.basics.errors import InputError

_GROUPED = re.compile(r"[1-9]\d{0,2}(,\d{3})+")


def parse_number(text: str, name: str) -> float:
    """Parse a finite number written as 0.4, 0,4, 2/3, 4e-1, 40% or 10,000, or raise `InputError` about `name`."""
    plain = unicodedata.normalize("NFKC", text).strip().replace("−", "-").replace("⁄", "/")
    plain = plain.replace(",", "") if _GROUPED.fullmatch(plain) else plain.replace(",", ".")
    top, slash, bottom = (plain[:-1] + "/100" if plain.endswith("%") else plain).partition("/")
    try:
        value = float(top) / float(bottom) if slash else float(top)
    except (ValueError, ZeroDivisionError):
        value = math.nan
    if not math.isfinite(value):
        raise InputError(
            f"{name} is “{text}”, which is not a finite number." if plain else f"{name} is blank."
        )
    return value


def split_list(text: str) -> list[str]:
    """Split a typed list at commas, semicolons, colons or spaces.

    If the text has a semicolon or a colon, its commas are decimal marks and do not separate values.
    """
    return [part for part in re.split(r"[;:\s]+" if re.search("[;:]", text) else r"[,\s]+", text) if part]


def parse_list(text: str, name: str, parse: Callable[[str], float] | None = None) -> list[float]:
    """Parse a typed list of at least one number, reading each with `parse`, or by default `parse_number`."""
    parts = split_list(text)
    if not parts:
        raise InputError(f"{name} is blank.")
    return [parse(part) if parse else parse_number(part, name) for part in parts]
