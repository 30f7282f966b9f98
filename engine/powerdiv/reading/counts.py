"""This module parses counts as people write them, such as 1,204 or 1.204, 22,0, 22 (62.9%) and 41(a)."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache

from powerdiv.basics.errors import InputError
from powerdiv.basics.hints import Hint, HintedMessage
from powerdiv.basics.notes import Note
from powerdiv.basics.other_readings import OtherReading


class Stored(str):
    """The text of a cell that a workbook stored as a number, so that its point is always a decimal point."""


class Label(str):
    """Text that the format declares to be a label, even if it is written as a number. It is tidy already."""


# Each text's value if the decimal mark is a point, and if it is a comma.
_ValuesByText = Mapping[str, tuple[float | None, float | None]]

_DASHES = {"", "-", "–", "—", "−", "‐", "--", ".", "·"}
_SAME = str.maketrans({"−": "-", "–": "-", "’": "'", "٫": ".", "٬": "'", "，": ",", "．": "."})
_FOOTNOTE = "*†‡§ᵃᵇᶜᵈ¹²³"
_PERCENT_AFTER = re.compile(r"(.+?) ?[(\[] ?[<>]? ?[\d.,]+ ?%? ?[)\]]")
_LETTER_AFTER = re.compile(r"(\d+) ?\([a-zA-Z]\)")
_PERCENT_BEFORE = re.compile(r"[\d.,]+ ?% ?\( ?(?:[nN] ?= ?)?([^%]+?) ?\)")


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<mark>[{group}' ])(?:\d{{3}}(?P=mark))*\d{{3}}|[1-9]\d?(?:,\d\d)+,\d{{3}}"
    return re.compile(rf"[-+]?(?:(?:{grouped}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?")


_POINT, _COMMA = _pattern(".", ","), _pattern(",", ".")


def is_blank(text: str) -> bool:
    """Return whether a cell is empty, or holds only a dash or a dot that is not declared to be a label."""
    return text in _DASHES and not isinstance(text, Label)


def readings(text: str) -> tuple[float | None, float | None]:
    """Return a cell's value if the decimal mark is a point, and if it is a comma. Each is None if it is invalid."""
    if isinstance(text, Stored) or (text.isdecimal() and len(text) < 20):
        return float(text), float(text)
    return _readings(text) if len(text) < 400 else (None, None)


@lru_cache(maxsize=50_000)
def _readings(text: str) -> tuple[float | None, float | None]:
    text = " ".join(text.translate(_SAME).split()).removeprefix("'").rstrip(_FOOTNOTE + " ")
    match = _PERCENT_BEFORE.fullmatch(text) or _PERCENT_AFTER.fullmatch(text) or _LETTER_AFTER.fullmatch(text)
    if match:
        text = match[1].rstrip(_FOOTNOTE)
    point = comma = None
    if _POINT.fullmatch(text):
        point = float(re.sub("[,' ]", "", text))
    if _COMMA.fullmatch(text) and text.count(",") < 2:
        comma = float(re.sub("[.' ]", "", text).replace(",", "."))
    return point, comma


def is_number(text: str) -> bool:
    """Return whether a cell is a number under either decimal mark, and is not declared to be a label."""
    return readings(text) != (None, None) and not isinstance(text, Label)


def is_text(text: str) -> bool:
    """Return whether a cell is neither blank nor a number."""
    return not (is_blank(text) or is_number(text))


def is_failed_number(text: str) -> bool:
    """Return whether text looks meant as a number: NaN or the like, a spreadsheet's error, or mistyped digits."""
    return bool(re.fullmatch(r"nan|n/?a|null|-?inf(inity)?|#.*|.*\d.*", text.lower()))


def count_text(value: float) -> str:
    """Return a count as text at full precision, with no decimals if it is whole."""
    return f"{value:.0f}" if value.is_integer() else repr(value)


def why_not_a_count(text: str) -> str:
    """Return the clause of an error message that says why this cell cannot be a count."""
    if text.startswith("=formula"):
        return "its formula was never calculated. Open the workbook in a spreadsheet, and save it again"
    if text.endswith("%"):
        return f"“{shorten(text)}” is a percentage, and the test needs counts"
    return f"“{shorten(text)}” is {'negative' if is_number(text) else 'not a number'}"


def shorten(text: str) -> str:
    """Return the text on one line and cut to 40 characters, for quoting in a message."""
    text = " ".join(text.split())
    return text if len(text) <= 40 else text[:39] + "…"


def blank_note(count: int, first_place: str) -> Note:
    """Return the note that `count` blank cells were read as zero, naming the place of the first."""
    if count == 1:
        return Note("blank-as-zero", f"The blank cell in {first_place} counts as zero.")
    return Note("blank-as-zero", f"{count:,} blank cells count as zero; the first is in {first_place}.")


class CountReader:
    """A parser that reads all the counts of one table with the same decimal mark.

    A number such as 1,204 or 1.204 is ambiguous. Unless `decimal` states the mark, the other cells in `texts`
    settle it where they can. Otherwise it is guessed, with the help of the file's `separator`. Then `notes` reports
    the guess, and `offers` has the reading with the other mark.
    """

    def __init__(
        self, texts: Iterable[str], separator: str | None = None, decimal: str | None = None
    ) -> None:
        if decimal not in (None, ".", ","):
            raise InputError(f"The decimal mark is “{decimal}”, but it must be a point or a comma.")
        self.notes: list[Note] = []
        self.offers: list[OtherReading] = []
        self._is_stated = decimal is not None
        self._comma = decimal == ","
        values = {text: readings(text) for text in texts if not isinstance(text, Stored)}
        unclear = [
            text for text, (point, comma) in values.items() if point != comma and None not in (point, comma)
        ]
        if not decimal and unclear:
            self._settle_mark(values, unclear, separator)

    def _settle_mark(self, values: _ValuesByText, unclear: list[str], separator: str | None) -> None:
        """Choose the decimal mark for the `unclear` texts, whose value depends on it, and note any guess."""
        proven = _proven_marks(values)
        if len(proven) == 1:
            self._comma = proven == {","}
            return
        marks = {"," if "," in text.partition("(")[0] else "." for text in unclear}
        mark = "." if "." in marks else ","
        is_decimal = _is_likely_decimal(mark, values, unclear, separator)
        if is_decimal:
            self._comma = mark == ","
        else:
            self._comma = mark == "."
        # In comma-separated text, a comma within a number is taken to mark thousands without a note.
        is_evident = separator == "," and marks == {","} and not is_decimal
        if not is_evident:
            self._note_guess(unclear[0])

    def _note_guess(self, example: str) -> None:
        """Add a note on how one number was read, and offer the reading with the other decimal mark."""
        reading = f"“{example}” was read as {self.signed_value(example):.15g}"
        self.notes.append(Note("number-guessed", HintedMessage(reading, Hint("--decimal"), ".")))
        name, other = ("point", ".") if self._comma else ("comma", ",")
        self.offers.append(OtherReading(f"With a decimal {name}", {"decimal": other}))

    @property
    def mark(self) -> str:
        """Return the decimal mark in use, a point or a comma."""
        return "," if self._comma else "."

    def value(self, text: str) -> float | None:
        """Return the count in a cell, or None if the text is not a number or is negative."""
        value = self.signed_value(text)
        return None if value is None or value < 0 else value

    def signed_value(self, text: str) -> float | None:
        """Return the number in a cell, which may be negative, or None if there is none.

        Unless the decimal mark was stated, a cell that is valid only with the other mark is read with that one.
        """
        point, comma = readings(text)
        first, second = (comma, point) if self._comma else (point, comma)
        return second if first is None and not self._is_stated else first


def _proven_marks(values: _ValuesByText) -> set[str]:
    """Return each decimal mark that some text needs in order to be a number, as 1,5 needs the comma."""
    marks = set()
    for point, comma in values.values():
        if point is None and comma is not None:
            marks.add(",")
        elif comma is None and point is not None:
            marks.add(".")
    return marks


def _is_likely_decimal(mark: str, values: _ValuesByText, unclear: list[str], separator: str | None) -> bool:
    """Guess whether `mark` is a decimal mark in the `unclear` texts, rather than a thousands separator."""
    is_usual_decimal = (separator, mark) in ((",", "."), (";", ","))
    if separator == ",":
        return is_usual_decimal
    plain = [text for text, (point, comma) in values.items() if point and point == comma]
    if plain:  # Counts are whole, unless a number such as 1204 shows that thousands go unmarked.
        is_unmarked = any(len(text) > 3 and text.isdecimal() for text in plain)
        return is_unmarked and mark == ("," if separator == ";" else ".")
    return is_usual_decimal or all(text.endswith("000") for text in unclear)
