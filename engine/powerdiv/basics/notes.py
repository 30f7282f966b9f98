"""This module defines `Note`, a warning or remark that is attached to a table or a result."""

from collections.abc import Iterable
from dataclasses import dataclass

POSSIBLE_SURVEY = "possible-survey-weights"


@dataclass(frozen=True)
class Note:
    """A warning or remark about a table or a result, such as an assumption that was made.

    Attributes
    ----------
    code : str
        A stable identifier, such as "small-expected". Programs should match on this.
    message : str
        The explanation for the user. Its wording may change between releases.
    """

    code: str
    message: str


def doubts_weights(notes: Iterable[Note]) -> bool:
    """Return whether a note says that the counts' weights may be survey weights, which rules out a verdict."""
    return any(note.code == POSSIBLE_SURVEY for note in notes)
