"""This module says which of a variable's texts are missing values, how they sort, and which look alike."""

import re
from unicodedata import normalize

import numpy as np

from powerdiv.basics.notes import Note
from powerdiv.reading.counts import Label
from powerdiv.reading.source import Variable

_MISSING = {"na", "n/a", "#n/a", "nan", "<na>", "null", "#null!", "."}
_PLAIN = Variable()


def is_missing(text: str, keep_na: bool = False, variable: Variable = _PLAIN) -> bool:
    """Return whether a value is missing: blank, a declared missing code, or a word such as NA.

    Such a word is not missing where the format has declared it a category. With `keep_na`, only a blank is missing.
    """
    if not text or keep_na:
        return not text
    if text in variable.missing:
        return True
    return text.lower() in _MISSING and not isinstance(text, Label) and text not in variable.levels


def natural(label: str) -> list[tuple[float, str]]:
    """Return a label's key for natural sorting, which ignores case and puts 2 before 10."""
    parts = re.findall(r"((?:^-)?[0-9]{1,15}(?:\.[0-9]{1,15})?)|(.)", label.casefold())
    return [(float(number), "") if number else (np.inf, text) for number, text in parts]


def similar(levels: list[list[str]]) -> list[Note]:
    """Return a note on the first pair of categories, if any, that differ only in case, spacing or the like."""
    for found in levels:
        first: dict[str, str] = {}
        for level in found:
            twin = first.setdefault(
                re.sub(r"(?<=\d)[.,]0+$|[\s.*_]", "", normalize("NFKC", level).casefold()), level
            )
            if twin != level:
                return [
                    Note(
                        "similar-labels",
                        f"“{twin}” and “{level}” are counted apart. If they are one category, merge them.",
                    )
                ]
    return []
