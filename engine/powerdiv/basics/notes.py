"""Coded remarks that travel with a result."""

from collections.abc import Iterable
from dataclasses import dataclass

POSSIBLE_SURVEY = "possible-survey-weights"


@dataclass(frozen=True)
class Note:
    """Something the user should know. Programs match on `code`; the wording may change."""

    code: str
    message: str


def doubts_weights(notes: Iterable[Note]) -> bool:
    """Whether counts were made from weights that may be a survey's, so that no verdict can rest on them."""
    return any(note.code == POSSIBLE_SURVEY for note in notes)
