"""This module measures, wraps and shortens a chart's text to fit the space that it has. Lengths are in ems."""

from collections.abc import Callable, Iterator, Sequence

from powerdiv_gui.plots import fonts

# Hinting widens small text a little.
_SLACK = 1.04


def width(text: str) -> float:
    """Return the estimated width of the text's longest line, in ems."""
    return _SLACK * max(sum(map(fonts.advance, line)) for line in text.split("\n"))


def wrapped(text: str, room: float) -> list[str]:
    """Return the text broken at spaces into lines no wider than `room`. A word that is wider stays whole."""
    lines: list[str] = []
    for word in text.split():
        if lines and width(f"{lines[-1]} {word}") <= room:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


def _keep_start(text: str, kept: int) -> str:
    return text[:kept].rstrip() + "…"


def _keep_ends(text: str, kept: int) -> str:
    return text[: kept // 2].rstrip() + "…" + text[len(text) - (kept + 1) // 2 :].lstrip()


def fitted(text: str, room: float, lines: int = 1, cut: Callable[[str, int], str] = _keep_start) -> str:
    """Return as much of the text as fits on `lines` lines of width `room`, with an ellipsis for what is left out."""
    most = min(len(text) - 1, int(3 * room * lines))
    for candidate in (text, *(cut(text, kept) for kept in range(most, 0, -1))):
        broken = wrapped(candidate, room)
        if len(broken) <= lines and width("\n".join(broken)) <= room:
            return "\n".join(broken)
    return "…"


def shortened(names: Sequence[str], room: float, lines: int = 1) -> list[str]:
    """Return the names shortened to fit, such that different names still differ. As a last resort they are
    numbered.
    """
    for attempt in _attempts(names, room, lines):
        if len(set(attempt)) >= len(set(names)):
            return attempt
    return [f"{k}. {fitted(name, room - width(f'{k}. '))}" for k, name in enumerate(names, 1)]


def _own_part(name: str, alike: set[str]) -> str:
    """Return the name without the leading words that it shares with all the names in `alike`."""
    words = name.split()
    for k in range(len(words)):
        if len({tuple(other.split()[: k + 1]) for other in alike}) > 1:
            return ("…" if k else "") + " ".join(words[k:])
    return name


def _attempts(names: Sequence[str], room: float, lines: int) -> Iterator[list[str]]:
    plain = [fitted(name, room, lines) for name in names]
    yield plain
    alike = [{name for name, other in zip(names, plain, strict=True) if other == text} for text in plain]
    yield [fitted(_own_part(name, group), room, lines) for name, group in zip(names, alike, strict=True)]
    yield [fitted(name, room, lines, _keep_ends) for name in names]


def spread(places: Sequence[float], widths: Sequence[float], room: float) -> list[float]:
    """Return centres near the ascending `places` at which texts of these widths do not overlap, from 0 to `room`."""
    centres, edge = [], 0.0
    for place, each in zip(places, widths, strict=True):
        centres.append(max(place, edge + each / 2))
        edge = centres[-1] + each / 2
    edge = room
    for k in reversed(range(len(centres))):
        centres[k] = min(centres[k], edge - widths[k] / 2)
        edge = centres[k] - widths[k] / 2
    return centres
