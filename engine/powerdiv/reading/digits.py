"""This module finds the first significant digit of an amount, for tests of Benford's law."""

import re
from collections.abc import Callable

from powerdiv.reading.source import Source, tidy

_CURRENCY = r"(?:[A-Z]{0,2}[$€£¥₹₩₽]|USD|EUR|GBP|CHF|JPY|kr\.?)?"
# Neither the sign, the decimal mark nor the exponent moves the first digit, so no notation need be known.
_AMOUNT = re.compile(
    rf"\(?[-+−]?\s*{_CURRENCY}\s*[-+−]?([.,]?[0-9](?:[0-9.,'’]|\s(?=[0-9]))*)(?:[eE][-+]?[0-9]+)?"
    rf"\s*{_CURRENCY}%?\)?"
)


def first_digit(text: str) -> str | None:
    """Return the first significant digit, "1" to "9". Return "0" for zero, and None if the text is not an amount."""
    amount = _AMOUNT.fullmatch(text.strip())
    if not amount:
        return None
    return next((digit for digit in amount[1] if digit in "123456789"), "0")


def by_first_digit(source: Source, place: int) -> Callable[[str], str]:
    """Return a function that replaces each amount in the column at index `place` by its first digit.

    It leaves other texts unchanged, and also the codes that the file declares to be missing.
    """
    missing = source.variables[place].missing if place < len(source.variables) else ()

    def recoded(text: str) -> str:
        plain = tidy(text)
        return text if plain in missing else first_digit(plain) or text

    return recoded
