"""This module recognises ordinal scales by their labels, and puts the categories in the order that people expect."""

import re
from collections.abc import Sequence
from string import ascii_lowercase

from powerdiv.reading.cases.labels import natural

_DAYS = "monday tuesday wednesday thursday friday saturday sunday"
_MONTHS = "january february march april may june july august september october november december"
_MIDDLE = "neither {0} nor {1},neither {1} nor {0},neither,neutral,undecided"


def _two_sided(low: str, high: str) -> str:
    """Return the steps of a Likert-type scale from `low` through neutral to `high`, joined by commas."""
    degrees = [
        "completely",
        "extremely",
        "strongly",
        "very",
        "mostly",
        "",
        "moderately",
        "fairly",
        "somewhat",
    ]
    degrees += ["tend to", "slightly"]
    lows, highs = ([f"{degree} {word}".strip() for degree in degrees] for word in (low, high))
    return ",".join([*lows, _MIDDLE.format(low, high), *reversed(highs)])


def _calendar(names: str) -> str:
    return ",".join(form for name in names.split() for form in (name[:3], name[:4], name[:5], name))


_SCALES = [
    scale.split(",")
    for scale in (
        "none,very low,lowest,low,lower,lower middle,medium,med,mid,middle,moderate,intermediate,average,normal,"
        "upper middle,high,higher,upper,very high,highest",
        "none,absent,minimal,slight,mild,some,moderate,marked,severe,very severe,critical,complete",
        "very small,small,medium,large,very large,extra large",
        "xs,s,m,l,xl,xxl",
        "never,almost never,very rarely,rarely,seldom,occasionally,sometimes,often,frequently,very often,usually,"
        "most of the time,almost always,always",
        "never,yearly,monthly,weekly,daily",
        "terrible,very poor,very bad,poor,bad,below average,fair,average,ok,neutral,above average,good,very good,"
        "excellent,outstanding",
        "much worse,worse,same,the same,no change,unchanged,better,improved,much better",
        "not at all,a little,slightly,somewhat,moderately,quite a bit,a lot,very,very much,extremely",
        "underweight,normal,overweight,obese",
        "primary,secondary,tertiary",
        "first,second,third,fourth,fifth",
        "i,ii,iii,iv,v,vi",
        _calendar(_DAYS),
        _calendar(_MONTHS),
        _two_sided("disagree", "agree"),
        _two_sided("dissatisfied", "satisfied"),
        *(_two_sided(f"un{word}", word) for word in ("satisfied", "likely", "important", "happy")),
    )
]
_OFF_SCALE = re.compile(
    r"other|unknown|don'?t know|do not know|not sure|unsure|no (opinion|answer)|not applicable|n/?a|refused"
    r"|missing|prefer not.*|total"
)
_NUMBER = re.compile(r"(?:^-)?(?:\d{1,3}(?:,\d{3})+(?!\d)|\d+(?:[.,]\d+)?|(?<![\w.])\.\d+)")
_UNIT = re.compile(r"\d ?(min|h|day|week|wk|month|mo|year|yr|[mkμ]?g|m?l|[mck]m)(?:ute|our|r)?s?\b")
_WORD = re.compile(r"(?:[^\s_:=()\[\].-]|(?<![^\W\d])[.-](?=\d))+")
_BELOW = re.compile(r"^(<|≤|under|below|less|fewer|up to|younger)|(or|and) (less|under|below|fewer|younger)$")
_ABOVE = re.compile(r"^(>|≥|over|above|more|older)|(\+|(or|and) (more|over|above|older))$")


def _plain(label: str) -> str:
    return " ".join(
        re.sub("[_ ]|(?<=[a-z])-", " ", label.casefold().replace("’", "'").replace("−", "-")).split()
    )


def _position(text: str) -> tuple[float, int] | None:
    """Return a sort key for a number or a range, or None for a label such as “Ward 3”.

    The key is the first number, and then -1 for a range that is open below, 1 for one open above, and otherwise 0.
    """
    match = _NUMBER.search(text)
    if _BELOW.search(text):
        side = -1
    elif _ABOVE.search(text):
        side = 1
    else:
        side = 0
    if not match or (not side and any(map(str.isalpha, text[: match.start()]))):
        return None
    return _value(match, text), side


def _value(match: re.Match[str], text: str) -> float:
    value = float(re.sub(r"(?<!^0),(?=\d{3}(?!\d))", "", match[0]).replace(",", "."))
    return value * (1000 if re.match(r"k\b", text[match.end() :]) else 1)


def without_shared_words(labels: Sequence[str]) -> tuple[list[str], str]:
    """Return the labels without the words that they all begin or end with, and those shared words.

    For “Before yes” and “Before no”, that is “yes” and “no”, and “Before”.
    """
    found = [list(_WORD.finditer(label)) for label in labels]
    words = [[word[0].casefold() for word in each] for each in found]
    room = min(map(len, words), default=0) - 1
    start = end = 0
    while start < room and len({each[start] for each in words}) == 1:
        start += 1
    while start + end < room and len({each[-1 - end] for each in words}) == 1:
        end += 1
    if len(labels) < 2 or start + end == 0:
        return list(labels), ""
    own = [
        label[each[start].start() : each[-1 - end].end()] for label, each in zip(labels, found, strict=True)
    ]
    shared = found[0][:start] + found[0][len(found[0]) - end :]
    return own, " ".join(word[0] for word in shared)


def numbers_in_label(label: str) -> list[float]:
    """Return the numbers that are written in a label, such as 18 and 24 for “18-24”."""
    text = _plain(label)
    return [_value(match, text) for match in _NUMBER.finditer(text)]


def is_open_ended(label: str) -> bool:
    """Return whether a label is a range with only one end, such as “under 18” or “65+”."""
    return bool(_BELOW.search(_plain(label)) or _ABOVE.search(_plain(label)))


def mixes_units(labels: Sequence[str]) -> bool:
    """Return whether the labels use different units, so that their numbers would put “1 year” before “6 months”."""
    return len({unit for label in labels for unit in _UNIT.findall(_plain(label))}) > 1


def is_calendar(labels: Sequence[str]) -> bool:
    """Return whether the labels are all days of the week or all months, in full or abbreviated."""
    return any({*map(_plain, labels)} <= {*_calendar(names).split(",")} for names in (_DAYS, _MONTHS))


def known_scale(labels: Sequence[str]) -> list[str]:
    """Return the labels from low to high, without answers such as “Don't know”.

    The list is empty if they are of no known scale.
    """
    steps = [label for label in sorted(labels, key=natural) if not _OFF_SCALE.fullmatch(_plain(label))]
    if len(steps) < 2 or mixes_units(steps):
        return []
    for names in (steps, without_shared_words(steps)[0]):
        plain = dict(zip(steps, map(_plain, names), strict=True))
        for scale in _SCALES:
            if set(plain.values()) <= set(scale):
                return sorted(steps, key=lambda label: scale.index(plain[label]))
        positions = {label: position for label, text in plain.items() if (position := _position(text))}
        if len(positions) == len(plain):
            return sorted(steps, key=positions.__getitem__)
    is_numbered = len({re.sub(r"\d+", "#", text) for text in plain.values()}) == 1
    is_lettered = "".join(plain.values()) == ascii_lowercase[: len(steps)]
    return steps if is_numbered or is_lettered else []


def in_scale_order(labels: list[str]) -> list[str]:
    """Return the labels from low to high, with answers such as “Don't know” last.

    Labels of no known scale are sorted naturally.
    """
    scale = known_scale(labels)
    return scale + sorted((label for label in labels if label not in scale), key=natural)
