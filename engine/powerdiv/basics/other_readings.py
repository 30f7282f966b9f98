"""Other ways to read a file."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class OtherReading:
    """A whole other reading. `options` are the keywords of `read_table` that give it."""

    description: str
    options: Mapping[str, Any]
