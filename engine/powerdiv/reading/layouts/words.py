"""This module holds the words that the reader knows in labels, in several languages.

A word only says where to look: alone, it never changes a table.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass

_LONGEST_NAME = 120


@dataclass(frozen=True)
class Words:
    """A test of whether a label is one of some words. Call it with the label.

    `pattern` is a regular expression that must match the whole label, in any case.
    """

    pattern: str

    def __call__(self, label: str) -> bool:
        return bool(re.fullmatch(self.pattern, label[:_LONGEST_NAME], re.IGNORECASE))


def _among_others(words: str) -> Words:
    """Return a test for labels that contain one of these words, alone or among other words."""
    return Words(rf"(.*[\W_])?({words})([\W_].*)?")


_TOTALS = (
    "totals?|totale|totali|totaux|totales|totaal|totalt|gesamt|insgesamt|summe|gesamtergebnis|somme|suma|soma|sum|"
    "summa|razem|ogółem|celkem|összesen|toplam|yhteensä|i alt|итого|всего|σύνολο|合计|合計|总计|總計|総計|합계|المجموع"
)
is_total = Words(
    rf"((grand|row|col|column|sub|marginal)[ _.-]?)?({_TOTALS})( général| general| geral| result)?( ?[(,=].*| n)?[:.*]*"
)
# These words name a category as often as a total, as in "None, Some, All" or "Total hip replacement".
may_be_total = _among_others(
    rf"(sub)?({_TOTALS})|sums|all|overall|both|combined|margins?|tot|alle|ensemble|n|net|base|basis|σ|∑|计|計"
)
# The sign is a unit, unless it belongs to a number, as in "5% dose", or to "n (%)".
has_percent_sign = Words(r"(?!.*\d ?%)(?!.*\bn\W+%).*%.*")
is_percent = _among_others(
    r"percent(age)?s?|pct|perc|prozent\w*|pourcent\w*|porcent\w+|percentual\w*|procent\w*|процент\w*"
)
is_statistic = _among_others(
    r"p[ _.-]?val(ue|or|eur)?s?|p-wert|p|sig|cum|c\.?f|cumulat\w+|kumul\w+|acumul\w+|resid|residuals?|res|"
    r"chi-?(2|²|sq\w*)|χ(2|²)|odds ratio|relative risk|risk ratio|or|rr|ci|o ?[-−] ?e"
)
is_rate = _among_others(
    r"rates?|prop|proportions?|shares?|fractions?|risk|ratio|prob|probability|prevalence|incidence|mean|rel|"
    r"relative|anteil|quote|taux|tasa|taxa|tasso|andel|доля|割合|比例|百分比|.*率"
)
is_expected = Words(
    r"f?ei?|(.*\W)?(expected|expect|exp|erwartet\w*|attendue?s?|esperad\w+|attes[aeio]|verwacht\w*|förväntad\w*|"
    r"oczekiwan\w+|ожидаем\w+|theoretical|théoriques?|hypothesi[sz]ed|期望\w*|期待\w*)(\W.*)?"
)
is_observed = Words(
    r"f?oi?|(.*\W)?(observed|obs|actual|beobachtet\w*|observée?s?|observad\w+|osservat\w)(\W.*)?"
)
is_frequency = Words(
    r"counts?|freq\.?|frequency|n|number|no\.|n \(%\)|observed|obs|cases|anzahl|häufigkeit|effectif|weight|"
    r"frequencies|frecuencia|fréquence|frequenza|frequência|aantal|antal|liczba|количество|частота|size|tally"
)
is_size = Words(
    r"n|size|(group|sample|arm)[ _]size|(no\.? (of )?|number (of )?|n[ _])?(trials|tested|exposed|at risk|"
    r"patients|subjects|participants|enrolled|randomi[sz]ed|sampled|examined|attempts)|out of|denominator|"
    r"((un)?weighted )?base|visitors|visits|users|impressions|views|sent|population|sample|total[ _]\w+|"
    r"(number|no\.?|n|#)[ _]of[ _].+|respondents|invited|passengers|applicants|screened|inspected|at[ -]bats|"
    r"planted|sown"
)
# Beside one of these, a word for a size is the other category: Y and N, or Patients and Controls.
is_other_category = Words(r"(?-i:[A-MO-Z]|y)|(un|no[nt]|control|health|staff).*")
is_mean = Words(r"mean|average|avg\.?|mittel(wert)?|durchschnitt|moyenne|media|promedio")
# The first of these is what programs print for the cases with no value. The second is what people write, which is
# less certain, since NA may mean North America.
is_missing_mark = Words(r"<na>|\((blank|missing|leer|vide|en blanco)\)|system missing|missing system")
may_be_missing = Words(r"(?-i:NA|na)|n/a|nan|missing")
is_withheld = Words(
    r"[<≤]=? ?(\d{1,2}|0?[.,]\d+)\**|n\.?s\.?|n\.?/?a\.?|<na>|nan|null|#[\w/!?]+|=formula.*|\*+|\?+|\.\.+|"
    r"suppressed|withheld"
)
is_range = Words(r"[<>≤≥]=? ?\d.*|\d[\d.,]* ?(\+|[-–—/] ?\d.*)|\d[\d.,]* [^\W\d]{2}.*")
is_variable = Words(
    r"(\D*[\W_])?(year|age|dose|grade|score|rating|level|stage|group|class|month|day|week|face|value|category|"
    r"code|wave|site|jahr|alter|année|año|edad|treatment|arm|sex|gender|outcome|response|time|hour|trial|dosis|"
    r"concentration|conc|temperature|temp|cohort|batch|quartile|quintile|decile|rank|region|district|var\d)s?"
    r"([\W_]\D*)?|.*[\\/].*"
)
is_fact_about_a_row = Words(
    r"((\w+[_.]|(site|study|zip|post|area) )?(id|code)|year|jahr|année|año|rank|ranking|dose|dosis|score|age|"
    r"mid[ -]?point|df|(person|patient)[ _-](years|months|days|time))([ _]?\(.*\))?"
)
is_case_number = Words(
    r"(\w+[ _.])?(id|case|subject|respondent|participant|patient)([ _.]?(id|no\.?|number))?"
)
is_row_number = Words(r"|#|no\.?|nr\.?|obs|row|index|unnamed: 0")
is_comment = _among_others("comments?|notes?|remarks?")
are_opposites = Words(
    r"yes no|no yes|dead alive|alive dead|success\w* failures?|pass\w* fail\w*|positive negative|(\w+) no[tn]?\W?\1"
)

_GROUP_SIZE = re.compile(r"[,;]? ?[(\[]? ?\bn ?= ?(\d[\d,. ]*?) ?[)\]]?$", re.IGNORECASE)
_COUNT_MARK = re.compile(r"[,:]?[ _](n|count|freq|\(n\)|n ?\(%\))$", re.IGNORECASE)


def is_derived(label: str) -> bool:
    """Return whether a label names something that is worked out from counts, such as a percentage or a residual."""
    return any(words(label) for words in (has_percent_sign, is_percent, is_statistic, is_rate, is_expected))


def stated_size(label: str) -> float | None:
    """Return the group size in a label such as "Drug (n = 35)", or None if it states none."""
    match = _GROUP_SIZE.search(label[-_LONGEST_NAME:])
    return float(re.sub(r"\D", "", match[1])) if match else None


def category(label: str, has_percentages: bool) -> str:
    """Return the category that a label names, without any group size. R's [1,] becomes Row 1, and [,1] Column 1.

    With `has_percentages`, the "n" or "count" that set the label apart from its percentages is removed too.
    """
    if len(label) > _LONGEST_NAME:
        return label
    plain = re.sub(
        r"^\[(\d+),\]$", r"Row \1", re.sub(r"^\[,(\d+)\]$", r"Column \1", _GROUP_SIZE.sub("", label))
    )
    return _COUNT_MARK.sub("", plain) if has_percentages else plain


def first_repeated(labels: Sequence[str]) -> str | None:
    """Return the first label that occurs more than once, passing over blanks, or None if there is none."""
    return next((label for label in labels if label and labels.count(label) > 1), None)
