"""What the name of a row or column suggests. Words only help: most roles are proved by arithmetic."""

import re
from functools import lru_cache
from typing import Literal

from powerdiv.reading.layouts.labels import is_frequency_name

# A "percent" or a "statistic" is never a count. A "rate" may be a category's name, so it must be recomputed.
Hint = Literal["expected", "percent", "statistic", "rate", "size", "observed", "missing", "unanswered"]
NOT_COUNTS: tuple[Hint, ...] = ("percent", "statistic", "expected")
NO_VALUE: tuple[Hint, ...] = ("missing", "unanswered")

_PATTERNS: dict[Hint, str] = {
    "expected": r"(.*\W)?(expected|expect|exp|erwartet\w*|attendue?s?|esperad\w+|attes[aeio]|verwacht\w*|"
    r"förväntad\w*|oczekiwan\w+|ожидаем\w+|theoretical|théoriques?|hypothesi[sz]ed|期望\w*|期待\w*)(\W.*)?",
    "percent": r"(?!.*\d ?%)(?!.*\bn\W+%)(.*[\W_])?(%|percent(age)?s?|pct|perc|prozent\w*|pourcent\w*|porcent\w+|"
    r"percentual\w*|procent\w*|процент\w*)([\W_].*)?|[^\d(]*[^\W\d]%",
    "statistic": r"(.*\W)?(p[ _.-]?val(ue|or|eur)?s?|p-wert|cum(?! laude)|cumul\w+|kumul\w+|acumul\w+|resid\w*s|"
    r"residual(?! \w)|std\.? res\w*|adj\w*\.? res\w*|chi-?(2|²|sq\w*)|χ(2|²)|odds ratio|relative risk|"
    r"risk ratio|\d\d ?% ?c[il])(\W.*)?|sig\.?|\(?o ?[-−] ?e\)?.*",
    "rate": r"(.*[\W_])?(rates?|prop|proportions?|shares?|fractions?|risk|ratio|prob|probability|prevalence|"
    r"incidence|mean|rel|relative|anteil|quote|taux|tasa|taxa|tasso|andel|доля|割合|比例|百分比)([\W_].*)?|p|"
    r"or|rr|ci|c\.?f\.?|.*率",
    "size": r"n|size|(group|sample|arm)[ _]size|(no\.? (of )?|number (of )?|n[ _])?(trials|tested|exposed|"
    r"at risk|patients|subjects|participants|enrolled|randomi[sz]ed|sampled|examined|attempts)|out of|"
    r"denominator|base|visitors|visits|users|impressions|views|sent|population|sample|total[ _]\w+",
    "observed": r"(.*\W)?(observed|obs|actual|beobachtet\w*|observée?s?|observad\w+|osservat\w)(\W.*)?",
    "missing": r"<na>|\((blank|missing|leer|vide|en blanco)\)|system missing|missing system",
    "unanswered": r"na|n/a|nan|missing",
}
_COMPILED = {hint: re.compile(pattern) for hint, pattern in _PATTERNS.items()}
_GROUP_SIZE = re.compile(r"[,;]? ?[(\[]? ?\bn ?= ?(\d[\d,. ]*?) ?[)\]]?$", re.IGNORECASE)
# Names that a group's size often has, but that a count can have too.
_LOOSE_SIZE = re.compile(
    r"(number|no\.?|n|#)[ _]of[ _].+|respondents|invited|passengers|applicants|screened|inspected|at[ -]bats|"
    r"planted|sown|(un)?weighted base"
)
_COUNT_MARK = re.compile(r"[,:]?[ _](n|count|freq|\(n\)|n ?\(%\))$", re.IGNORECASE)


@lru_cache(maxsize=2000)
def hint_of(name: str) -> Hint | None:
    text = name[:120].lower()
    return next((hint for hint, pattern in _COMPILED.items() if pattern.fullmatch(text)), None)


def is_count_name(name: str) -> bool:
    return is_frequency_name(name) or hint_of(name) == "observed" or name.lower() in ("no.", "n (%)")


def may_be_size(name: str) -> bool:
    """A lone N is too often No, or a category."""
    text = name[:120].lower()
    return text != "n" and (hint_of(text) == "size" or bool(_LOOSE_SIZE.fullmatch(text)))


def stated_size(name: str) -> float | None:
    """The size of a group that is named like "Drug (n = 35)"."""
    match = _GROUP_SIZE.search(name[-60:])
    return float(re.sub(r"\D", "", match[1])) if match else None


def category(name: str, has_percentages: bool) -> str:
    """A label without its group size, or the "n" that set it apart from a line of percentages."""
    if len(name) > 300:
        return name
    plain = _GROUP_SIZE.sub("", name)
    return (_COUNT_MARK.sub("", plain) if has_percentages else plain) or name
