"""This module works out the last steps of a test, which lead from the statistic to the decision."""

from powerdiv.answer.analysis import Analysis
from powerdiv.answer.result import Result
from powerdiv.basics.formatting import format_fixed, format_number
from powerdiv.basics.pvalue import method_of
from powerdiv.chisquared.methods import METHODS
from powerdiv.chisquared.normal import critical_z
from powerdiv.chisquared.reference import upper_quantile
from powerdiv.report.model import Block, Formula, Heading, Paragraph
from powerdiv.report.p_wording import p_text
from powerdiv.report.steps.tail_steps import INTEGRAL, number, rounded, tail_steps
from powerdiv.statistic.family import member

_HOW = {
    "exact": "",
    "numerical": " The tables are too many to list, so that chance is computed numerically.",
    "Monte Carlo": " That chance is estimated from random tables (Monte Carlo).",
}


def latex_symbol(name: str) -> str:
    """Return a statistic's symbol, such as X² or CR(2/3), in LaTeX."""
    name, bracket, rest = name.replace("−", "-").partition("(")
    return rf"\mathrm{{{name}}}({rest}" if bracket else name.replace("²", "^{2}")


def symbol(analysis: Analysis) -> str:
    """Return the symbol of CR(δ) in LaTeX."""
    return latex_symbol(member(analysis.delta).symbol)


def _critical(result: Result) -> float:
    alpha = result.settings.alpha
    if result.side:
        return critical_z(alpha, result.side == "greater")
    return float(upper_quantile(alpha, result.tested.df))


def _curve(result: Result) -> str:
    return "normal curve" if result.side else "chi-squared curve"


def _way(result: Result) -> str:
    return "left" if result.side == "less" else "right"


def _curve_decides(result: Result) -> bool:
    return result.verdict.test not in result.orderings and result.verdict.significant is not None


def signed_root(result: Result) -> list[Block]:
    """Return the step that finds z as the statistic's signed square root, or nothing if the test is two-sided."""
    if not result.side or result.z is None:
        return []
    name, value = latex_symbol(result.tested.symbol), result.tested.statistic
    sign = "-" if result.z < 0 else "+"
    return [
        Paragraph(
            "With df = 1, the statistic's square root is a z, which follows the normal curve under H₀. "
            f"It is positive if, in the sample, {result.tested.direction(True)}."
        ),
        Formula(rf"z = {sign}\sqrt{{{name}}} = {sign}\sqrt{{{rounded(value)}}} = {rounded(result.z)}"),
    ]


def critical_value(result: Result) -> list[Block]:
    """Return the step that gives the critical value, and says whether the decision uses it."""
    name = "z" if result.side else result.tested.symbol
    curve = _curve(result) + ("" if result.side else f" with df = {result.tested.df:,}")
    size = "this value or less" if result.side == "less" else "at least this large"
    use = (
        f"H₀ is rejected if {name} is {size}."
        if _curve_decides(result)
        else "It is given for reference only."
    )
    return [
        Paragraph(
            f"The {curve} has an area of α = {format_number(result.settings.alpha)} to the {_way(result)} "
            f"of the critical value, {format_fixed(_critical(result))}. {use}"
        )
    ]


def comparison(result: Result) -> list[Block]:
    """Return the step that compares the statistic with its critical value, or says what decides instead."""
    return _against_critical(result) if _curve_decides(result) else _without_critical(result)


def extra(result: Result, method: str) -> list[Block]:
    """Return the working of the chi-squared p-value of CR(δ) by the integral or an approximation.

    The list is empty unless `method` names one of those.
    """
    tail = result.analysis.tail
    if not tail or not (method in METHODS or method == INTEGRAL):
        return []
    heading, *working = tail_steps(tail, method, result.settings.alpha)
    assert isinstance(heading, Heading)
    kind = "a two-sided extra" if result.side else "an extra"
    return [Heading(f"{heading.text} ({kind}, which does not change the conclusion)", 4), *working]


def against_alpha(result: Result) -> str:
    """Return the end of a sentence that compares the verdict's p-value with α. The verdict must have a p-value."""
    verdict, alpha = result.verdict, result.settings.alpha
    assert verdict.p
    side = {True: "is at most", False: "is more than", None: "is too close to tell from"}[verdict.significant]
    return f"{p_text(verdict.p, alpha)}, which {side} α = {format_number(alpha)}."


def _against_critical(result: Result) -> list[Block]:
    name, value = latex_symbol(result.tested.symbol), result.tested.statistic
    if result.side and result.z is not None:
        name, value = "z", result.z
    reached, short = (r"\leq", (">", "is above")) if result.side == "less" else (r"\geq", ("<", "is below"))
    sign, verb = (reached, "reaches") if result.verdict.significant else short
    critical = _critical(result)
    write = number if rounded(value) == rounded(critical) else rounded
    p_name = "one-sided p-value" if result.side else "p-value"
    steps: list[Block] = [
        Formula(f"{name} = {write(value)} {sign} {write(critical)}"),
        Paragraph(
            f"The statistic {verb} the critical value. The {p_name}, the area "
            f"under the curve to the {_way(result)} of the statistic, says the same: {against_alpha(result)}"
        ),
    ]
    if result.tested.uses_delta and not result.is_chi_squared_trusted:
        steps.append(Paragraph(f"Take care: the {_curve(result)} is unreliable for these counts at this δ."))
    return steps


def _without_critical(result: Result) -> list[Block]:
    """Return the comparison step for a verdict that does not rest on the chi-squared or normal curve.

    The statistic is not compared with the critical value, since that could contradict the verdict.
    """
    verdict, tail = result.verdict, result.p_values.get("chi-squared")
    lines = ["Comparing the statistic with the critical value is not what decides here."]
    if verdict.test not in result.orderings:
        return [Paragraph(f"{lines[0]} No other test takes its place, for the reason below.")]
    lines += [
        _exact_test(result),
        f"It gives {against_alpha(result)}" if verdict.p else "It is still running.",
    ]
    steps: list[Block] = [Paragraph(" ".join(lines))]
    if tail and result.tested.uses_delta:
        p = p_text(tail, result.settings.alpha)
        steps.append(Paragraph(f"The {_curve(result)} gives {p}, which is not used."))
    return steps


def _exact_test(result: Result) -> str:
    design, verdict, name = result.design, result.verdict, result.tested.symbol
    if design.null.refits:
        return (
            "A Monte Carlo test is used instead. It draws tables from the distribution, fits each as this one was, and "
            "finds the share that are at least as extreme as this one."
        )
    if result.side:
        return (
            f"The one-sided exact test is used instead. It takes all tables with the same {design.given}, and "
            "finds the chance under H₀ of one that goes at least as far as this one in the direction of H₁."
        ) + _HOW[method_of(verdict.p)]
    if verdict.test == "fisher":
        test, order, extreme = f"{design.fisher_name} exact test", "their probability", "no more probable"
    else:
        test, order, extreme = f"exact test by {name}", name, "at least as extreme"
        if result.analysis.yates and result.tested.uses_delta:
            order += " without Yates' correction"
    return (
        f"The {test} is used instead. It takes all tables with the same "
        f"{design.given}, orders them by {order}, and finds "
        f"the chance under H₀ of one {extreme} {'than' if verdict.test == 'fisher' else 'as'} this one."
    ) + _HOW[method_of(verdict.p)]
