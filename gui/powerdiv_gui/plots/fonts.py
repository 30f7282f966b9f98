"""This module finds system fonts for characters that matplotlib's own font lacks, and measures characters."""

from functools import cache

from matplotlib import font_manager
from matplotlib.ft2font import LoadFlags

USUAL = "DejaVu Sans"


@cache
def family_for(character: str) -> str | None:
    """Return a font family that has this character, preferring matplotlib's own, or None if no font has it."""
    if font_manager.get_font(font_manager.findfont(USUAL)).get_char_index(ord(character)):
        return USUAL
    upright = [
        font for font in font_manager.fontManager.ttflist if (font.style, font.weight) == ("normal", 400)
    ]
    for font in sorted(upright, key=lambda font: ("Sans" not in font.name, "Mono" in font.name, font.name)):
        try:
            if "Last Resort" not in font.name and font_manager.get_font(font.fname).get_char_index(
                ord(character)
            ):
                return font.name
        except (OSError, RuntimeError):  # A font that was removed, or one that holds only bitmaps.
            continue
    return None


def drawable(text: str) -> str:
    """Return the text with a box in place of each character that no font has."""
    return "".join(character if character == "\n" or family_for(character) else "□" for character in text)


@cache
def advance(character: str) -> float:
    """Return the character's advance width, in ems."""
    family = family_for(character)
    if family is None:
        return 1.0
    font = font_manager.get_font(font_manager.findfont(font_manager.FontProperties(family=[family])))
    font.set_size(100, 72)
    return font.load_char(ord(character), LoadFlags.NO_HINTING).linearHoriAdvance / 65536 / 100


def families(text: str) -> list[str]:
    """Return the font families that are needed to draw the text, with matplotlib's own first."""
    return list(dict.fromkeys([USUAL, *filter(None, map(family_for, text.replace("\n", "")))]))
