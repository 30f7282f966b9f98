"""This module formats numbers, intervals and p-values for people to read."""

import math

from powerdiv.basics.pvalue import Numerical, PValue

UNDEFINED = "—"


class FormattedNumber(str):
    """A string that remembers the unrounded numbers it shows, so that a spreadsheet can store them.

    `values` holds the numbers, and `parts` names them if there are several. If `is_percent`, they are percentages.
    """

    values: tuple[float, ...] = ()
    parts: tuple[str, ...] = ()
    is_percent = False


def shown(
    text: str, *values: float, parts: tuple[str, ...] = (), is_percent: bool = False
) -> FormattedNumber:
    """Return `text` as a `FormattedNumber` that carries these unrounded values."""
    kept = FormattedNumber(text)
    kept.values, kept.parts, kept.is_percent = tuple(map(float, values)), parts, is_percent
    return kept


def standing_for(text: str, number: str) -> str:
    """Return `text`, such as "≈ 0.171", carrying the unrounded values of the formatted `number` if it has any."""
    return shown(text, *number.values) if isinstance(number, FormattedNumber) else text


def _typeset(text: str) -> str:
    mantissa, marker, exponent = text.partition("e")
    return mantissa.replace("-", "−") + (f"e{int(exponent)}" if marker else "")


def format_number(value: float | None, digits: int = 6) -> str:
    """Format a number to at most `digits` significant digits, without trailing zeros.

    A large number below 10^15 keeps all its whole digits. None and NaN are shown as a dash.
    """
    if value is None or math.isnan(value):
        return UNDEFINED
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if 10**digits <= abs(value) + 0.5 < 1e15:
        return shown(_typeset(f"{value:.0f}"), value)
    return shown(_typeset(f"{value + 0.0:.{digits}g}"), value)


def format_fixed(value: float | None, decimals: int = 3) -> str:
    """Format a number to a fixed number of decimals, or in scientific notation if it is tiny or huge."""
    if value is None or not math.isfinite(value):
        return format_number(value)
    if abs(value) >= 1e12 or 0 < abs(value) < 10**-decimals:
        return shown(_typeset(f"{value:.{max(decimals - 1, 1)}e}"), value)
    return shown(_typeset(f"{value + 0.0:,.{decimals}f}"), value)


def format_interval(low: float, high: float | None) -> str:
    """Format an interval as "low to high", with three decimals in each limit."""
    text = f"{format_fixed(low)} to {format_fixed(high)}"
    return shown(text, low, math.nan if high is None else high, parts=("low", "high"))


def format_percent(percent: float) -> str:
    """Format a percentage, given out of 100, with one decimal and a percent sign."""
    return shown(f"{percent:.1f}%", percent, is_percent=True)


def format_count(value: float) -> str:
    """Format a count with thousands separators, and with decimals only if it is not whole."""
    return shown(f"{value:,.0f}" if value == math.floor(value) else f"{value:,.10g}", value)


def format_weighted(value: float) -> str:
    """Format a survey's weighted count with one decimal, or with more if it would otherwise read as 0.0."""
    return shown(f"{value:,.1f}" if not 0 < value < 0.05 else format_number(value, 1), value)


def format_p(value: PValue | None, digits: int = 3, alpha: float | None = None) -> str:
    """Format a p-value to `digits` significant digits, so that it never reads as 0.

    Digits are added if rounding would move it onto or across `alpha`. A `Numerical` p-value shows only the digits
    that its error allows.
    """
    if value is None or math.isnan(value.log_p):
        return UNDEFINED
    if value.log10_p < -1e11:  # The logarithm has too few decimals left to give a mantissa.
        return f"10^({format_number(value.log10_p)})"
    if alpha is not None and not math.isclose(value.p, alpha, rel_tol=1e-12):
        while digits < 12 and (float(f"{value.p:.{digits}g}") - alpha) * (value.p - alpha) <= 0:
            digits += 1
    p = value.p
    if isinstance(value, Numerical):
        held = max(value.digits, 1)
        digits, p = min(digits, held), float(f"{p:.{held}g}")
    if value.p >= 1e-4:
        return shown(f"{value.p:#.{digits}g}", p)
    exponent = math.floor(value.log10_p)
    mantissa, carry = f"{10 ** (value.log10_p - exponent):.{digits - 1}e}".split("e")
    text = f"{mantissa}e{exponent + int(carry)}"
    return shown(text, p) if p > 1e-300 else text  # A spreadsheet would make a smaller one 0.


def format_bound(bound: float) -> str:
    """Format an upper bound to two significant digits, rounding up so that it stays a bound."""
    unit = 10.0 ** (math.floor(math.log10(bound)) - 1)
    return format_number(math.ceil(bound / unit) * unit, 2)


def format_error(percent: float) -> str:
    """Format a percentage error with its sign, or as a bound if it is tiny or huge."""
    if math.isnan(percent):
        return UNDEFINED
    if percent > 1e6:
        text = "> +10⁶%"
    elif abs(percent) < 0.0005:
        text = "< 0.001%"
    else:
        text = _typeset(f"{percent:+.{3 if abs(percent) < 0.1 else 2 if abs(percent) < 100 else 0}f}%")
    return shown(text, percent, is_percent=True) if math.isfinite(percent) else text


def format_log_p(log_p: float, digits: int = 3) -> str:
    """Format a p-value that is given as its natural logarithm."""
    return format_p(PValue(float(log_p)), digits)
