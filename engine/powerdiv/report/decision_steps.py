"""The last of a test's worked steps: from the statistic to the conclusion."""

from powerdiv.answer.analysis import Analysis
from powerdiv.answer.result import Result
from powerdiv.basics.formatting import format_number
from powerdiv.basics.pvalue import method_of
from powerdiv.chisquared.methods import METHODS
from powerdiv.chisquared.reference import upper_quantile
from powerdiv.designs.companion import Companion
from powerdiv.report import wording
from powerdiv.report.blocks import Block, Formula, Heading, Paragraph
from powerdiv.report.tail_steps import INTEGRAL, number, tail_steps
from powerdiv.statistic.family import member

_HOW = {
    "exact": "",
    "numerical": " The tables are too many to list, so that chance is computed numerically.",
    "Monte Carlo": " That chance is estimated from random tables (Monte Carlo).",
}


def symbol(analysis: Analysis) -> str:
    """The statistic's symbol in LaTeX."""
    name, bracket, rest = member(analysis.delta).symbol.replace("−", "-").partition("(")
    return rf"\mathrm{{{name}}}({rest}" if bracket else name.replace("²", "^{2}")


def _critical(analysis: Analysis) -> float:
    return float(upper_quantile(analysis.alpha, analysis.df))


def _chi_squared_decides(result: Result) -> bool:
    return result.verdict.test == "chi-squared" and result.verdict.significant is not None


def critical_value(result: Result) -> list[Block]:
    analysis = result.analysis
    use = (
        f"H₀ is rejected if {member(analysis.delta).symbol} is at least this large."
        if _chi_squared_decides(result)
        else "It is given for reference only."
    )
    return [
        Paragraph(
            f"The chi-squared curve with df = {analysis.df:,} has an area of α = {format_number(analysis.alpha)} "
            f"to the right of the critical value, {format_number(_critical(analysis), 7)}. {use}"
        )
    ]


def comparison(result: Result, method: str) -> list[Block]:
    steps = _against_critical(result) if _chi_squared_decides(result) else _without_critical(result)
    tail = result.analysis.tail
    if tail and (method in METHODS or method == INTEGRAL):
        heading, *working = tail_steps(tail, method, result.settings.alpha)
        assert isinstance(heading, Heading)
        steps += [Heading(f"{heading.text} (an extra, which does not change the conclusion)", 4), *working]
    return steps


def _against_alpha(result: Result) -> str:
    verdict, alpha = result.verdict, result.settings.alpha
    assert verdict.p
    side = {True: "is at most", False: "is more than", None: "is too close to tell from"}[verdict.significant]
    return f"{wording.p_text(verdict.p, alpha)}, which {side} α = {format_number(alpha)}."


def _against_critical(result: Result) -> list[Block]:
    analysis, significant = result.analysis, result.verdict.significant
    sign, verb = (r"\geq", "reaches") if significant else ("<", "is below")
    steps: list[Block] = [
        Formula(f"{symbol(analysis)} = {number(analysis.statistic)} {sign} {number(_critical(analysis))}"),
        Paragraph(
            f"The statistic {verb} the critical value. The p-value, the area under the curve to the right of "
            f"the statistic, says the same: {_against_alpha(result)}"
        ),
    ]
    if not result.is_chi_squared_trusted:
        steps.append(Paragraph("Take care: the chi-squared curve is unreliable for these counts at this δ."))
    return steps


def _without_critical(result: Result) -> list[Block]:
    """The statistic is not set against the critical value, since that could point the other way."""
    verdict, tail = result.verdict, result.analysis.tail
    lines = ["Comparing the statistic with the critical value is not what decides here."]
    if companion := result.deciding_companion:
        return _by_companion(result, companion)
    if verdict.test not in result.orderings:
        return [Paragraph(f"{lines[0]} No other test takes its place, for the reason below.")]
    lines += [
        _exact_test(result),
        f"It gives {_against_alpha(result)}" if verdict.p else "It is still running.",
    ]
    steps: list[Block] = [Paragraph(" ".join(lines))]
    if tail:
        p = wording.p_text(tail, result.settings.alpha)
        steps.append(Paragraph(f"The chi-squared curve gives {p}, which is not used."))
    return steps


def _by_companion(result: Result, companion: Companion) -> list[Block]:
    null, alternative = companion.hypotheses
    p = f"it gives {_against_alpha(result)}" if result.verdict.p else "its p-value is still being found."
    how = (
        "Counts this small need its exact test"
        if companion.key in result.orderings
        else "By the chi-squared curve"
    )
    return [
        Paragraph(
            f"The {companion.title} decides here, and has hypotheses of its own. {wording.contrast(result)}"
        ),
        Paragraph(f"H₀: {null}"),
        Paragraph(f"H₁: {alternative}"),
        Formula(rf"M^{{2}} = {companion.rule} = {number(companion.statistic)}"),
        Paragraph(f"It has df = {companion.df:,}. {how}: {p}"),
    ]


def _exact_test(result: Result) -> str:
    design, verdict, name = result.design, result.verdict, member(result.settings.delta).symbol
    if verdict.test == "fisher":
        test, order, extreme = f"{design.fisher_name} exact test", "their probability", "no more probable"
    else:
        test, order, extreme = f"exact test by {name}", name, "at least as extreme"
        order += " without Yates' correction" * result.analysis.yates
    return (
        f"The {test} is used instead. It takes all tables with the same "
        f"{design.given}, orders them by {order}, and finds "
        f"the chance under H₀ of one {extreme} {'than' if verdict.test == 'fisher' else 'as'} this one."
    ) + _HOW[method_of(verdict.p)]


def conclusion(result: Result) -> list[Block]:
    decision = {True: "Reject H₀.", False: "Do not reject H₀.", None: "No decision is made about H₀."}
    borderline = [note.message for note in wording.notes_of(result) if note.code == "verdicts-differ"]
    return [
        Paragraph(" ".join([wording.grounds(result), *borderline])),
        Paragraph(f"{decision[result.verdict.significant]} {wording.headline(result)}.".replace("….", "…")),
    ]
