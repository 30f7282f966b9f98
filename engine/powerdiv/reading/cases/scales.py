"""The order in which people expect the categories of a scale."""

import math
import re

from powerdiv.reading.cases.labels import natural

_DAYS = "monday tuesday wednesday thursday friday saturday sunday"
_MONTHS = "january february march april may june july august september october november december"
_MIDDLE = "neither {0} nor {1},neither {1} nor {0},neither,neutral,undecided"


def _two_sided(low: str, high: str) -> str:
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
_NUMBER = re.compile(r"(?:^-)?\d{1,3}(?:,\d{3})+(?!\d)|(?:^-)?\d+(?:[.,]\d+)?")
_BELOW = re.compile(r"^(<|≤|under|below|less|fewer|up to|younger)|(or|and) (less|under|below|fewer|younger)$")
_ABOVE = re.compile(r"^(>|≥|over|above|more|older)|(\+|(or|and) (more|over|above|older))$")


def _plain(label: str) -> str:
    return " ".join(
        re.sub("[_ ]|(?<=[a-z])-", " ", label.casefold().replace("’", "'").replace("−", "-")).split()
    )


def _position(text: str) -> tuple[float, int] | None:
    """Where a number or a range begins. A label such as “Ward 3” has none."""
    match = _NUMBER.search(text)
    side = -1 if _BELOW.search(text) else 1 if _ABOVE.search(text) else 0
    if not match or (not side and any(map(str.isalpha, text[: match.start()]))):
        return None
    value = float(re.sub(r"(?<!^0),(?=\d{3}(?!\d))", "", match[0]).replace(",", "."))
    return value * (1000 if re.match(r"k\b", text[match.end() :]) else 1), side


def in_scale_order(labels: list[str]) -> list[str]:
    """From low to high, with answers such as “Don't know” last. Labels of no known scale are sorted."""
    labels = sorted(labels, key=natural)
    plain = {label: text for label in labels if not _OFF_SCALE.fullmatch(text := _plain(label))}
    if len(plain) < 2:
        return labels
    for scale in _SCALES:
        if set(plain.values()) <= set(scale):
            return sorted(
                labels, key=lambda label: scale.index(plain[label]) if label in plain else len(scale)
            )
    positions = {label: position for label, text in plain.items() if (position := _position(text))}
    if len(positions) == len(plain):
        return sorted(labels, key=lambda label: positions.get(label, (math.inf, 0)))
    return labels
