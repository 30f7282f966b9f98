"""Bytes to text."""

import codecs
import contextlib
import itertools
import locale
import re
import sys

from powerdiv.basics.errors import InputError
from powerdiv.basics.hints import Hint, HintedMessage
from powerdiv.basics.notes import Note
from powerdiv.basics.other_readings import OtherReading

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# What each of the two Western code pages makes of some of the other's commonest letters.
_RARE = "ŸƒˆˇÐÞ˜¸‰˙˚˝˛¯˘‹›‚∂∏∑∫◊¤¦¨¬ıﬁﬂ⁄\uf8ff"


def decode(data: bytes, encoding: str | None) -> tuple[str, tuple[Note, ...], tuple[OtherReading, ...]]:
    """Use the stated or marked encoding, else UTF-8, else a code page with a note."""
    known = (
        encoding or next((name for mark, name in _MARKS if data.startswith(mark)), None) or _bare_utf16(data)
    )
    notes: tuple[Note, ...] = ()
    offers: tuple[OtherReading, ...] = ()
    try:
        text = data.decode(known or "utf-8")
    except LookupError:
        raise InputError(f"“{encoding}” is not a known text encoding.") from None
    except UnicodeError as error:
        if known:
            raise InputError(f"The file is not valid {known} text: {error}.") from None
        (name, text), *others = _legacy(data)
        notes = (guess_note(name),)
        offers = tuple(encoding_offer(other) for other, reading in others if reading != text)[:1]
    text = text.rstrip("\0\x1a").lstrip("\ufeff")
    if "\0" in text:
        raise InputError("The file is binary: it is not text, a workbook, or an SPSS, Stata or SAS file.")
    return text, notes, offers


def guess_note(encoding: str) -> Note:
    message = f"The file is not Unicode, so it was read as {encoding}."
    return Note(
        "encoding-guessed",
        HintedMessage(f"{message} If labels look wrong, state the encoding", Hint("--encoding"), "."),
    )


def encoding_offer(encoding: str) -> OtherReading:
    return OtherReading(f"Read as {encoding}", {"encoding": encoding})


def _legacy(data: bytes) -> list[tuple[str, str]]:
    """The code page that this computer's spreadsheets save in, then the Western ones, better words first."""
    local = []
    with contextlib.suppress(UnicodeError, LookupError):
        if codecs.lookup(own := locale.getencoding()).name != "cp1252":
            local.append((own, data.decode(own)))
    is_from_a_mac = sys.platform == "darwin" or (b"\r" in data and b"\n" not in data)
    readings = []
    for name in ("Windows-1252", "Mac-Roman")[:: -1 if is_from_a_mac else 1]:
        with contextlib.suppress(UnicodeError):
            readings.append((name, data.decode(name)))
    return local + sorted(readings, key=lambda reading: _oddity(reading[1]))


def _oddity(text: str) -> int:
    """How unlike a Western language the characters beyond ASCII are, among their neighbours."""
    score, text = 0, f" {text} "
    has_small_letters = bool(re.search("[a-z]", text[:10_000]))
    for match in itertools.islice(re.finditer(r"[^\0-\x7f]", text), 2000):
        before, own, after = text[match.start() - 1], match[0], text[match.end()]
        if own in _RARE:
            score += 2
        elif own.isalpha():
            score += 2 * (own.isupper() and before.islower()) + (own in "šžŠŽ")
            score += not (before.isalpha() or after.isalpha() or own in "àèéµ")
            score += own.isupper() and before.isupper() and has_small_letters
            score += own.islower() and before.isupper() and after.isupper()
        elif own == "’":
            score += before.isupper() and not after.isalpha()
        elif before.isalpha() and after.isalpha():
            score += 1 if own in "–—\xa0" else 2
    return score


def _bare_utf16(data: bytes) -> str | None:
    """Digits and separators in UTF-16 have a zero in every other byte."""
    even, odd = data[:4000:2].count(0), data[1:4000:2].count(0)
    if max(even, odd) < max(min(len(data), 4000) / 8, 4 * min(even, odd)):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"
