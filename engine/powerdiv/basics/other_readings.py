"""This module describes an alternative way to read a file whose layout is ambiguous."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class OtherReading:
    """Another interpretation of a whole file.

    `description` explains it to the user, and `options` are the keyword arguments of `read_table` that give it.
    """

    description: str
    options: Mapping[str, Any]
