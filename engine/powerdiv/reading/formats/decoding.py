"""This module decodes a text file's bytes, and guesses the encoding when it is not Unicode."""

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
# These rare characters appear when common letters in Windows-1252 are decoded as Mac-Roman, or the reverse.
_RARE = "ŸƒˆˇÐÞ˜¸‰˙˚˝˛¯˘‹›‚∂∏∑∫◊¤¦¨¬ıﬁﬂ⁄\uf8ff"


def decode(data: bytes, encoding: str | None) -> tuple[str, tuple[Note, ...], tuple[OtherReading, ...]]:
    """Return the text of `data`, with a note and an offer of another encoding if the encoding had to be guessed.

    The stated `encoding` comes first, then one shown by a byte order mark or by the zeros of UTF-16, then UTF-8,
    and last a legacy code page. Raise InputError if the encoding is unknown, the data does not fit it, or the data
    is binary.
    """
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
    """Return the note that tells the user that a file is not Unicode and was read as `encoding`."""
    message = f"The file is not Unicode, so it was read as {encoding}."
    return Note(
        "encoding-guessed",
        HintedMessage(f"{message} If labels look wrong, state the encoding", Hint("--encoding"), "."),
    )


def encoding_offer(encoding: str) -> OtherReading:
    """Return an offer to read the file again as `encoding`."""
    return OtherReading(f"Read as {encoding}", {"encoding": encoding})


def _legacy(data: bytes) -> list[tuple[str, str]]:
    """Return the name and the decoded text for each legacy code page that can decode `data`, likeliest first.

    The code page that this computer's spreadsheets save in leads. The Western ones follow, in order of how much
    their text looks like real words.
    """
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
    """Score how unlike a Western language the non-ASCII characters are, given their neighbours. Lower is likelier."""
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
    """Return the UTF-16 encoding of data that has no byte order mark, or None if it is not UTF-16.

    Digits and separators in UTF-16 have a zero in every other byte.
    """
    even, odd = data[:4000:2].count(0), data[1:4000:2].count(0)
    if max(even, odd) < max(min(len(data), 4000) / 8, 4 * min(even, odd)):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"
