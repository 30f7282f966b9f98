"""This module lets a message name a command-line option, in a hint that the window leaves out."""

from dataclasses import dataclass
from typing import Self


@dataclass(frozen=True)
class Hint:
    """The command-line options that carry out the advice in the words before them."""

    options: str


class HintedMessage(str):
    """A message with its hints in brackets. `plain` is the same message without them."""

    plain: str

    def __new__(cls, *parts: str | Hint) -> Self:
        texts = (f" ({part.options})" if isinstance(part, Hint) else part for part in parts)
        message = super().__new__(cls, "".join(texts))
        message.plain = "".join(without_hints(part) for part in parts if isinstance(part, str))
        return message

    def __str__(self) -> str:
        """Return the message itself, so that `str(error)` keeps both of its forms."""
        return self


def without_hints(message: str) -> str:
    """Return a message as the window shows it."""
    return message.plain if isinstance(message, HintedMessage) else message
