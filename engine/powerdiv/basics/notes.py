"""Coded remarks that travel with a result."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Note:
    """Something the user should know. Programs match on `code`; the wording may change."""

    code: str
    message: str
