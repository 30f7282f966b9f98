"""How this computer writes its numbers, and names its keys."""

import re
import sys

from PySide6.QtCore import QLocale

from powerdiv.basics.notation import Notation

# In order, since the first two keep the Control key where Qt gives every other Ctrl to ⌘.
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
    return Notation(QLocale().decimalPoint() == ",")


def in_own_keys(text: str) -> str:
    """Text that names keys as Windows and Linux do, for this platform's keyboard."""
    for key, own in _MAC_KEYS.items() if sys.platform == "darwin" else ():
        text = re.sub(key, own, text)
    return text
