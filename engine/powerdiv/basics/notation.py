"""Numbers as they are typed where the decimal mark is a comma. The engine and its documents use a point."""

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
    has_comma: bool = False

    def read(self, text: str) -> str:
        """With a comma, 1.204 is a thousand and more, but 0.05 and 2.5 can only be fractions, and are."""
        return _DIGITS.sub(_with_point, text) if self.has_comma else text

    def read_list(self, text: str) -> str:
        """A comma before a space still parts two values."""
        return (
            re.sub(r",(\s|$)", r";\1", self.read(text)) if self.has_comma and ";" in text else self.read(text)
        )

    def show(self, text: str) -> str:
        return _DIGITS.sub(lambda match: match[0].translate(_SWAPPED), text) if self.has_comma else text

    def show_list(self, text: str) -> str:
        return "; ".join(map(self.show, split_list(text))) if self.has_comma else text
