"""This module adapts numbers and the names of keys to the computer's locale and platform."""

import re
import sys

from PySide6.QtCore import QLocale

from powerdiv.basics.notation import Notation

# These are applied in order. The first two shortcuts use the Control key, but Qt maps every other Ctrl to ⌘.
_MAC_KEYS = {
    r"Ctrl\+Tab": "⌃Tab",
    r"\bF2\b": "⌃U",
    r"Ctrl\+": "⌘",
    r"Alt\+": "⌥",
    r"Shift\+": "⇧",
    r"\b(?=F\d\b)": "fn ",
    r"Page Up|PgUp": "fn ↑",
    r"Page Down|PgDn": "fn ↓",
    r"Home\b": "fn ←",
    r"End\b": "fn →",
    r"\bEnter\b": "Return",
    r"\bDelete\b": "fn ⌫",
    r"Menu key": "⌃-click",
}


def notation() -> Notation:
    """Return the notation for numbers, with a decimal comma if the system's locale has one."""
    return Notation(QLocale().decimalPoint() == ",")


def in_own_keys(text: str) -> str:
    """Return text with its Windows and Linux key names changed to a Mac's on macOS, and unchanged elsewhere."""
    for key, own in _MAC_KEYS.items() if sys.platform == "darwin" else ():
        text = re.sub(key, own, text)
    return text
