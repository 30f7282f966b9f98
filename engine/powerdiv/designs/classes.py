"""This module reads a one-way table's labels, such as 3, 0–1 or 4+, as whole numbers or ranges of them."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from powerdiv.basics.errors import InputError
from powerdiv.basics.limits import MAX_CATEGORIES

_NUMBER = r"([0-9]{1,6})(?:[.,]0+)?"
# A unit may follow, as in "3 boys".
_UNIT = r"(?:\s+[^\W\d]+)?"
_ABOVE = (
    r"or\s+(?:more|over|above|greater|higher)|and\s+(?:more|over|above|up)|plus|"
    r"oder\s+mehr|und\s+mehr|ou\s+(?:plus|mais)|et\s+plus|o\s+(?:más|più)|of\s+meer"
)
_BELOW = (
    r"or\s+(?:less|fewer|under|below|lower)|"
    r"and\s+(?:less|fewer|under|below)|oder\s+weniger|ou\s+(?:moins|menos)|o\s+menos?"
)
_FORMS = (
    (rf"(?:≥|>=|at least)\s*{_NUMBER}{_UNIT}", lambda k: (k, math.inf)),
    (rf"{_NUMBER}\s*(?:\+|{_ABOVE}){_UNIT}", lambda k: (k, math.inf)),
    (rf"(?:>|more than|over)\s*{_NUMBER}{_UNIT}", lambda k: (k + 1, math.inf)),
    (rf"(?:≤|<=|at most|up to)\s*{_NUMBER}{_UNIT}", lambda k: (0, k)),
    (rf"{_NUMBER}\s*(?:{_BELOW}){_UNIT}", lambda k: (0, k)),
    (rf"(?:<|less than|fewer than|under)\s*{_NUMBER}{_UNIT}", lambda k: (0, k - 1)),
    (rf"{_NUMBER}\s*(?:[-–]|to)\s*{_NUMBER}{_UNIT}", lambda low, high: (low, high)),
    (rf"{_NUMBER}{_UNIT}", lambda k: (k, k)),
)


@dataclass(frozen=True, order=True)
class Class:
    """The range of whole numbers from `low` to `high`, inclusive, that makes one cell of a fitted distribution.

    `high` is infinite for an open-ended class. `place` is the index of its category in the table, or −1 if the
    table skips it. `name` is its label where the values would not make one, as for a genotype.
    """

    low: int
    high: float
    place: int = -1
    name: str = ""

    @property
    def label(self) -> str:
        """Return the class's name if it has one, and otherwise its values, such as 3, 0–1 or 4+."""
        if self.name:
            return self.name
        if self.high == self.low:
            return str(self.low)
        return f"{self.low}+" if math.isinf(self.high) else f"{self.low}–{self.high:.0f}"


def class_of(label: str, place: int = -1) -> Class | None:
    """Return the class that a label stands for, or None if the label is not a whole number or a range."""
    for pattern, bounds in _FORMS:
        if found := re.fullmatch(pattern, label.strip(), re.IGNORECASE):
            low, high = bounds(*map(int, found.groups()))
            return Class(low, high, place) if low <= high else None
    return None


def classes_of(labels: Sequence[str], first: int) -> list[Class] | None:
    """Return the labels' classes in order of value, adding one for each skipped value from `first` onward.

    Return None if no label is a number or a range. Raise `InputError` if only some are, or if classes overlap.
    """
    found = [class_of(label, place) for place, label in enumerate(labels)]
    if not any(found):
        return None
    if None in found:
        raise InputError(
            f"The label “{labels[found.index(None)]}” is not a whole number, or a class such as 0–1 or 4+, "
            "as other labels are."
        )
    classes: list[Class] = []
    following: float = first
    for each in sorted(filter(None, found)):
        if each.low < following:
            fault = (
                f"overlaps “{labels[classes[-1].place]}”" if classes else f"is below the first value, {first}"
            )
            raise InputError(f"The label “{labels[each.place]}” {fault}.")
        if len(classes) + each.low - following >= MAX_CATEGORIES:
            raise InputError(
                f"The values up to “{labels[each.place]}” make more than the limit of {MAX_CATEGORIES} "
                "classes. Group them, with labels such as 0–99."
            )
        classes += [*(Class(k, k) for k in range(int(following), each.low)), each]
        following = each.high + 1
    return classes
