"""This module prepares text for a terminal, a file or a pipe, whatever its encoding."""

import codecs
import io
import os
import re
import stat
import sys
import unicodedata
from collections.abc import Callable
from typing import TextIO

_SPELLED = str.maketrans(
    {
        "δ": "delta", "α": "alpha", "χ": "chi", "φ": "phi", "κ": "kappa", "γ": "gamma", "τ": "tau",
        "−": "-", "–": "-", "—": "--", "×": "x", "≈": "~", "≤": "<=", "≥": ">=", "∞": "inf", "±": "+/-", "√": "sqrt",
        "“": '"', "”": '"', "’": "'", "…": "...", "·": ".",
    }
)  # fmt: skip


def _shell_s_encoding(stream: TextIO) -> str | None:
    """Return the console's encoding if the stream is a pipe on Windows, or None if UTF-8 should be used.

    PowerShell decodes the output that it captures by the console's code page, which is seldom UTF-8.
    """
    if sys.platform == "win32" and not (os.environ.get("PYTHONIOENCODING") or os.environ.get("PYTHONUTF8")):
        import ctypes

        try:
            if stat.S_ISFIFO(os.fstat(stream.fileno()).st_mode):
                page = ctypes.windll.kernel32.GetConsoleOutputCP()
                return codecs.lookup(f"cp{page}").name if page not in (0, 65001) else None
        except (OSError, LookupError):
            return None
    return None


def spelled_out(text: str) -> str:
    """Return the text with its Greek letters and other symbols in ASCII, which every code page decodes alike."""
    text = re.sub("[⁻⁰¹²³⁴-⁹]+", lambda raised: "^" + unicodedata.normalize("NFKC", raised[0]), text)
    text = re.sub("[₀-₉]", lambda lowered: unicodedata.normalize("NFKC", lowered[0]), text)
    return text.translate(_SPELLED).replace("Cramér", "Cramer")


def prepare(stream: TextIO) -> Callable[[str], str]:
    """Set the stream's encoding, and return the function to apply to any text before it is written there.

    That function spells out the symbols if the encoding is not UTF-8, and otherwise changes nothing.
    """
    encoding = _shell_s_encoding(stream)
    if isinstance(stream, io.TextIOWrapper):
        stream.reconfigure(encoding=encoding or "utf-8", errors="backslashreplace" if encoding else "replace")
    return spelled_out if encoding else str
