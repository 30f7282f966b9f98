"""This module works out a chi-squared p-value step by step, with the user's own x and df."""

import math
import re
from collections.abc import Callable

import numpy as np

from powerdiv.basics.formatting import format_error, format_number, format_p
from powerdiv.basics.pvalue import PValue
from powerdiv.chisquared import gamma
from powerdiv.chisquared.hoaglin import HoaglinFit
from powerdiv.chisquared.methods import METHODS, TAIL_INTEGRAL, IncompleteGamma
from powerdiv.chisquared.quantiles import quantile
from powerdiv.chisquared.tails import Tail, percent_error
from powerdiv.chisquared.transformations import Transformation
from powerdiv.report.model import Block, Formula, Heading, Paragraph

# The two ways to show the chi-squared p-value itself: as an area, and as the integral that gives it.
REFERENCE = "reference"
INTEGRAL = "integral"

_TERMS_SHOWN = 5


def _tex(text: str) -> str:
    text = re.sub(r"\^\((.*)\)", r"^{\1}", text.replace("−", "-").replace("∞", r"\infty"))
    return re.sub(r"e(-?\d+)", r" \\times 10^{\1}", text)


def number(value: float) -> str:
    """Return a number in LaTeX to seven significant digits, enough for a hand calculator to get the same answer."""
    return _tex(format_number(float(value), 7))


def rounded(value: float, decimals: int = 3) -> str:
    """Return a number in LaTeX, rounded to `decimals` places as a textbook would write it.

    A very small or very large number gets that many significant digits instead.
    """
    is_ordinary = 10 ** (1 - decimals) <= abs(value) < 1e9
    return _tex(
        format_number(round(float(value), decimals), 13) if is_ordinary else format_number(value, decimals)
    )


def operand(value: float, write: Callable[[float], str] = number) -> str:
    """Return a number in LaTeX that can follow a sign or be raised to a power.

    It is put in brackets if it is negative or in scientific notation.
    """
    text = write(value)
    return f"({text})" if "-" in text or "times" in text else text


def _probability(log_p: float) -> str:
    return _tex(format_p(PValue(log_p), 5))


def _worked(name: str, formula: str, value: float, **known: float) -> Formula:
    """Return the equation "name = formula = the formula with the `known` values substituted = value"."""

    def substitute(match: re.Match[str]) -> str:
        if match[0] not in known:
            return match[0]
        return (r" \times " if formula[: match.start()][-1:].isdigit() else "") + operand(known[match[0]])

    filled = re.sub(r"\\?[A-Za-z]+", substitute, formula)
    sides = dict.fromkeys([name, formula, *([filled] if len(filled) < 70 else []), number(value)])
    return Formula(" = ".join(sides))


def tail_steps(tail: Tail, id: str, alpha: float) -> list[Block]:
    """Return the working of a chi-squared p-value by the method with this `id`, under a heading.

    The id `INTEGRAL` shows the p-value as an integral. Any other id that is not in `METHODS` shows it as an area.
    """
    x, v = tail.x, tail.df
    given = Paragraph(f"Here x = {format_number(x, 7)} is the statistic, and v = {v:,} is its df.")
    if id == INTEGRAL:
        return [
            Heading("The chi-squared p-value as an integral", 3),
            given,
            Formula(f"{TAIL_INTEGRAL} = {_probability(tail.log_p)}"),
            Paragraph("Γ is the gamma function, which extends the factorial: Γ(k) = (k − 1)!."),
        ]
    if id not in METHODS:
        return _area(tail, alpha)
    method, value = METHODS[id], tail.methods[id]
    heading = Heading(f"The p-value by {method.name}", 3)
    if value is None:
        return [
            heading,
            Paragraph(f"This method is undefined at df = {v:,}. Its range: {method.valid_range}."),
        ]
    p = _probability(value.log_p)
    match method.function:
        case HoaglinFit() as fit:
            steps = _hoaglin(fit, x, v, p)
        case Transformation() as transformation:
            steps = _normal(transformation, x, v, p)
        case IncompleteGamma() as function if x > 0:
            steps = _gamma(function, x, v, p)
        case _ if x > 0:
            steps = _elderton(method.formula[v % 2], x, v, p)
        case _:
            steps = [Formula(f"p = {p}")]
    error = format_error(float(percent_error(value.log_p, tail.log_p)))
    caution = f" This method was {method.valid_range}." if v > method.fitted else ""
    return [
        heading,
        given,
        *steps,
        Paragraph(f"The chi-squared p-value is {format_p(tail, 5)}, so the error is {error}.{caution}"),
    ]


def _area(tail: Tail, alpha: float) -> list[Block]:
    critical = format_number(quantile(alpha, tail.df).quantile, 7)
    return [
        Heading("The chi-squared p-value", 3),
        Paragraph(f"It is the area to the right of x under the chi-squared curve with df = {tail.df:,}."),
        Formula(rf"p = P(\chi^{{2}} \geq {number(tail.x)}) = {_probability(tail.log_p)}"),
        Paragraph(
            f"By hand, compare x with the critical value for α = {format_number(alpha)}, which is "
            f"{critical}, or choose a method that a calculator can follow."
        ),
    ]


def _hoaglin(fit: HoaglinFit, x: float, v: int, p: str) -> list[Block]:
    m, s = fit.m(v), fit.s(v)
    steps: list[Block] = [_worked("m", fit.latex[0], m, v=v), _worked("s", fit.latex[1], s, v=v)]
    if math.sqrt(x) < m:
        return [*steps, Formula(rf"\sqrt{{x}} = {number(math.sqrt(x))} < m, \quad p = 1")]
    t = (math.sqrt(x) - m) / s
    return [
        *steps,
        _worked("t", r"\frac{\sqrt{x} - m}{s}", t, x=x, m=m, s=s),
        Formula(rf"p = 10^{{-t^{{2}}}} = 10^{{-{operand(t**2)}}} = {p}"),
    ]


def _normal(to: Transformation, x: float, v: int, p: str) -> list[Block]:
    y, z = float(to.y(np.array(x), v)), float(to.z(np.array(x), v))
    steps: list[Block] = [_worked("r", r"\frac{x}{v}", x / v, x=x, v=v)] if "r^" in to.latex[0] else []
    if to.latex[1:] == ("0", "1"):
        steps.append(_worked("z", to.latex[0], z))
    else:
        mean, variance = to.mean(v), to.variance(v)
        steps += [
            _worked("y", to.latex[0], y, x=x, v=v, r=x / v),
            _worked(r"\mu", to.latex[1], mean, v=v),
            _worked(r"\sigma^{2}", to.latex[2], variance, v=v),
            _worked(
                "z", r"\frac{y - \mu}{\sigma}", z, **{"y": y, r"\mu": mean, r"\sigma": math.sqrt(variance)}
            ),
        ]
    return [
        *steps,
        Formula(rf"p = \Phi(-z) = {p}"),
        Paragraph("Φ(−z) is the area to the right of z in a normal table."),
    ]


def _gamma(function: IncompleteGamma, x: float, v: int, p: str) -> list[Block]:
    a, y = v / 2, np.array([x / 2])
    front = float(gamma.log_front(a, y, function.gamma)[0])
    steps: list[Block] = [
        Formula(rf"a = v/2 = {number(a)}, \quad y = x/2 = {number(x / 2)}"),
        Formula(function.latex),
        Formula(rf"F = \frac{{y^{{a}} e^{{-y}}}}{{\Gamma(a)}} = {_probability(front)}"),
    ]
    if x / 2 < a + 1:
        series = r"\frac{1}{a} + \frac{y}{a(a + 1)} + \frac{y^{2}}{a(a + 1)(a + 2)} + \cdots"
        return [
            *steps,
            _worked("S", series, gamma.power_series(a, y)[0]),
            Formula(rf"p = 1 - F \times S = {p}"),
        ]
    fraction = r"\frac{1}{y + 1 - a - \frac{1(1 - a)}{y + 3 - a - \frac{2(2 - a)}{y + 5 - a - \cdots}}}"
    return [
        *steps,
        _worked("C", fraction, gamma.continued_fraction(a, y)[0]),
        Formula(rf"p = F \times C = {p}"),
    ]


def _elderton(formula: str, x: float, v: int, p: str) -> list[Block]:
    terms = [_probability(log) for log in gamma.first_elderton_terms(x, v, _TERMS_SHOWN)]
    more = [r"\cdots"] if v // 2 > _TERMS_SHOWN else []
    return [Formula(formula), Formula(" = ".join(dict.fromkeys(["p", " + ".join(terms + more), p])))]
