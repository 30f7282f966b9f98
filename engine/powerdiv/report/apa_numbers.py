"""Numbers as a journal prints them: no e-notation, and no zero before the point of one that cannot pass 1."""

import math
import re

from powerdiv.answer.verdict import upper_bound
from powerdiv.basics.formatting import format_bound, format_fixed, format_number, format_p
from powerdiv.basics.pvalue import Approximate, Numerical, PValue

_RAISED = str.maketrans("-−0123456789", "⁻⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def _printed(text: str) -> str:
    text = re.sub(r"e(-?\d+)", lambda match: " × 10" + match[1].translate(_RAISED), text)
    return re.sub(r"\^\((−\d+)\)", lambda match: match[1].translate(_RAISED), text)


def _bare(text: str) -> str:
    return re.sub(r"^(−?)0\.", r"\1.", _printed(text))


def level(alpha: float) -> str:
    return _bare(f"{alpha:.2f}" if round(alpha, 2) == alpha else format_number(alpha, 12))


def share(value: float) -> str:
    return _bare(format_number(value, 3))


def bound(value: float) -> str:
    return _bare(format_bound(value))


def statistic(value: float) -> str:
    """With its sign of relation, as in "= 8.55"."""
    if 0 < value < 0.001:
        return "< 0.001"
    return "= " + _printed(format_fixed(value, 3 if 0 < value < 0.01 else 2))


def ratio(value: float) -> str:
    """Two decimals, or more to keep two digits of a small value or to keep it off 1."""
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
    """An effect size. One that is bounded by 1 loses its leading zero."""
    decimals += 0.05 <= abs(value) * 10**decimals < 0.5
    text = f"{value:z,.{decimals}f}".replace("-", "−") if value < 1e9 else _large(value)
    return _bare(text) if is_bounded else text


def percentage(part: float, whole: float) -> str:
    """One decimal, or more where that would show a rare outcome as none or all."""
    rest = 100 * min(part, whole - part) / whole
    decimals = 1 if rest == 0 or rest >= 0.1 else min(1 - math.floor(math.log10(rest)), 14)
    return f"{100 * part / whole:.{decimals}f}%"


def p_value(p: PValue, alpha: float) -> str:
    """With its sign of relation. Its digits never leave it on the wrong side of α, or in doubt."""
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
