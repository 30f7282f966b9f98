"""This module matches the missing-value codes that the user states, and warns of numbers that look like others."""

import re
from collections.abc import Callable, Collection, Mapping

from powerdiv.basics.notes import Note
from powerdiv.reading.source import tidy

_NUMBER = r"-?[0-9]{1,15}(?:[.,]0{1,2}|\.[0-9]{1,15})?"
_RANGE = re.compile(rf"({_NUMBER}) (?:to|thru) ({_NUMBER})", re.IGNORECASE)
_ALL_NINES = re.compile(r"-?9+[789]")


def parse_codes(text: str) -> tuple[str, ...]:
    """Return the codes in a typed list. Commas or semicolons part them, and so do spaces between numbers."""
    codes: list[str] = []
    for part in map(tidy, text.split(";" if ";" in text else ",")):
        are_numbers = all(isinstance(_key(word), float) for word in part.split())
        codes += part.split() if are_numbers else [part]
    return tuple(dict.fromkeys(codes))


def code_matcher(codes: Collection[str]) -> Callable[[str], bool]:
    """Return a test for whether a value is one of some codes, or lies in a range such as "900 to 999"."""
    keys = set(map(_key, codes))
    ranges = [sorted(map(_number, found.groups())) for found in map(_RANGE.fullmatch, codes) if found]

    def is_code(text: str) -> bool:
        key = _key(text)
        return key in keys or (isinstance(key, float) and any(low <= key <= high for low, high in ranges))

    return is_code if codes else lambda _: False


def _number(text: str) -> float:
    return float(text.replace(",", "."))


def _key(text: str) -> float | str:
    """Return the form in which codes are compared, so that case does not matter and 999 equals 999.0."""
    text = text.replace("−", "-")
    return _number(text) if re.fullmatch(_NUMBER, text) else text.casefold()


def far_code_notes(values: Mapping[str, float | None], column: str) -> list[Note]:
    """Return a note if a number such as 999 lies further from the others than they lie from each other."""
    numbers = {value for value in values.values() if value is not None}
    nines = {value for value in numbers if _ALL_NINES.fullmatch(f"{value:.15g}")}
    if len(others := numbers - nines) < 3:
        return []
    low, high = min(others), max(others)
    far = sorted(value for value in nines if not 2 * low - high <= value <= 2 * high - low)
    if not far:
        return []
    message = (
        f"Put in a band of “{column}”, though far from its other values: {', '.join(f'{each:.15g}' for each in far)}. "
        "If that means no answer, mark it as missing."
    )
    return [Note("role-guessed", message)]
