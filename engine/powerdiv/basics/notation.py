"""This module converts typed numbers between a decimal comma and the point that the engine and documents use."""

import re
from dataclasses import dataclass

from powerdiv.basics.parsing import split_list

_DIGITS = re.compile(r"(?:(?<![\w.,])[.,])?\d(?:[\d.,]*\d)?")
_GROUPED = re.compile(r"[1-9]\d{0,2}(\.\d{3})+(,\d+)?")
_SWAPPED = str.maketrans(".,", ",.")


def _with_point(match: re.Match[str]) -> str:
    number = match[0]
    if _GROUPED.fullmatch(number):
        return number.replace(".", "").replace(",", ".")
    return number.replace(",", ".") if number.count(",") == 1 and "." not in number else number


@dataclass(frozen=True)
class Notation:
    """The user's way of writing numbers. Unless `has_comma` is true, every method leaves its text unchanged."""

    has_comma: bool = False

    def read(self, text: str) -> str:
        """Rewrite the numbers in typed text with a decimal point and no thousands separators.

        Where the decimal mark is a comma, 1.204 means 1204. But 0.05 and 2.5 can only be decimals, and are read as
        such.
        """
        return _DIGITS.sub(_with_point, text) if self.has_comma else text

    def read_list(self, text: str) -> str:
        """Rewrite a typed list of numbers as `read` does. A comma before a space still separates two values."""
        return (
            re.sub(r",(\s|$)", r";\1", self.read(text)) if self.has_comma and ";" in text else self.read(text)
        )

    def show(self, text: str) -> str:
        """Rewrite the numbers in text for display, swapping their points and commas."""
        return _DIGITS.sub(lambda match: match[0].translate(_SWAPPED), text) if self.has_comma else text

    def show_list(self, text: str) -> str:
        """Rewrite a list of numbers for display, with decimal commas and with semicolons between the values."""
        return "; ".join(map(self.show, split_list(text))) if self.has_comma else text
