"""This module formats numbers in APA style, as a journal prints them.

There is no e-notation, and a quantity that cannot exceed 1 has no zero before its decimal point.
"""

import math
import re

from powerdiv.answer.verdict import upper_bound
from powerdiv.basics.formatting import format_bound, format_fixed, format_number, format_p
from powerdiv.basics.pvalue import Approximate, Numerical, PValue

_RAISED = str.maketrans("-−0123456789", "⁻⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def _printed(text: str) -> str:
    """Return the text with its exponents as superscripts, so that "2e-5" becomes "2 × 10⁻⁵"."""
    text = re.sub(r"e(-?\d+)", lambda match: " × 10" + match[1].translate(_RAISED), text)
    return re.sub(r"\^\((−\d+)\)", lambda match: match[1].translate(_RAISED), text)


def _bare(text: str) -> str:
    """Return a number's text with superscript exponents and without its leading zero."""
    return re.sub(r"^(−?)0\.", r"\1.", _printed(text))


def level(alpha: float) -> str:
    """Return a significance level with at least two decimals and no leading zero, as in ".05"."""
    return _bare(f"{alpha:.2f}" if round(alpha, 2) == alpha else format_number(alpha, 12))


def share(value: float) -> str:
    """Return a proportion to three significant digits, with no leading zero."""
    return _bare(format_number(value, 3))


def bound(value: float) -> str:
    """Return an upper bound on a p-value or on its error, with no leading zero."""
    return _bare(format_bound(value))


def statistic(value: float) -> str:
    """Return a test statistic after its relation sign, as in "= 8.55" or "< 0.001"."""
    if 0 < value < 0.001:
        return "< 0.001"
    return "= " + _printed(format_fixed(value, 3 if 0 < value < 0.01 else 2))


def ratio(value: float) -> str:
    """Return a ratio, such as an odds ratio, to two decimals.

    More decimals are used where a small value needs them for two significant digits, or where the value would
    otherwise round to 1.
    """
    if value < 1e-4 or math.isinf(value):
        return _printed(format_number(value, 2))
    if value >= 1e9:
        return _large(value)
    decimals = max(2, 1 - math.floor(math.log10(value)))
    while decimals < 6 and value != 1 == round(value, decimals):
        decimals += 1
    return f"{value:,.{decimals}f}"


def _large(value: float) -> str:
    mantissa, exponent = f"{value:.2e}".split("e")
    return _printed(f"{mantissa}e{int(exponent)}")


def size(value: float, is_bounded: bool, decimals: int = 2) -> str:
    """Return an effect size as text. If the measure `is_bounded` by 1, it loses its leading zero.

    A value that would just round to zero gets one more decimal.
    """
    rounds_to_zero = 0.05 <= abs(value) * 10**decimals < 0.5
    if rounds_to_zero:
        decimals += 1
    text = f"{value:z,.{decimals}f}".replace("-", "−") if value < 1e9 else _large(value)
    return _bare(text) if is_bounded else text


def percentage(part: float, whole: float) -> str:
    """Return `part` as a percentage of `whole`, to one decimal.

    More decimals are used where a rare outcome would otherwise show as 0% or 100%.
    """
    rest = 100 * min(part, whole - part) / whole
    decimals = 1 if rest == 0 or rest >= 0.1 else min(1 - math.floor(math.log10(rest)), 14)
    return f"{100 * part / whole:.{decimals}f}%"


def p_value(p: PValue, alpha: float) -> str:
    """Return a p-value after its relation sign, as in "= .014" or "< .001".

    Enough digits are kept that the rounded value is clearly on the same side of α as the p-value itself.
    """
    highest = p.high if isinstance(p, Approximate) else p.p
    if highest < 0.001 <= alpha:
        return "< .001"
    if upper_bound(p):
        return "< " + bound(highest)
    if p.log10_p - 0.5 <= -1e15:  # The exponent would need an exponent of its own.
        return "< 10⁻¹⁰⁰⁰"
    if p.p > 0.999 >= alpha:
        return "> .999"
    text = f"{p.p:.3f}"
    if isinstance(p, Numerical) and p.error > 0.0005:
        text = format_p(p, 3, alpha)
    elif p.p < 0.001 or (float(text) - alpha) * (p.p - alpha) <= 0:
        text = format_p(p, 2, alpha)
    return "= " + _bare(text)
