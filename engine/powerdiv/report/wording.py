"""The verdict and the exact test in words, and the sentence for a paper."""

import re
from html import escape

from powerdiv.answer.analysis import Analysis
from powerdiv.answer.followup.effects import effects
from powerdiv.basics.formatting import format_count, format_fixed, format_number, format_p
from powerdiv.basics.notes import Note
from powerdiv.basics.pvalue import PValue
from powerdiv.exact.sampling.monte_carlo import MonteCarlo
from powerdiv.statistic.family import member


def statistic_line(analysis: Analysis) -> str:
    return f"{analysis.name} = {format_fixed(analysis.statistic)}"


def verdict(analysis: Analysis) -> str:
    if analysis.tail is None:
        return "No chi-squared p-value at this δ"
    evidence = "Evidence" if analysis.tail.rejects(analysis.alpha) else "No evidence"
    return f"{evidence} of {analysis.design.finding} at α = {format_number(analysis.alpha)}"


def estimate_details(estimate: MonteCarlo) -> str:
    interval = f"{format_number(estimate.low, 3)} to {format_number(estimate.high, 3)}"
    return f"99% interval {interval}; {estimate.draws:,} draws, seed {estimate.seed}"


def exact_line(result: PValue, alpha: float, name: str = "") -> str:
    """For example "Exact p = 0.00586", or an estimate with its interval."""
    if isinstance(result, MonteCarlo):
        return f"{name} Monte Carlo p ≈ {format_p(result, 3, alpha)} ({estimate_details(result)})".strip()
    return f"{name + ' exact' if name else 'Exact'} p = {format_p(result, 3, alpha)}"


def disagreement(analysis: Analysis, exact: PValue | None) -> list[Note]:
    """A note when the chi-squared and exact p-values fall on different sides of α."""
    alpha = analysis.alpha
    if exact is None or analysis.tail is None or exact.rejects(alpha) == analysis.tail.rejects(alpha):
        return []
    is_estimate = isinstance(exact, MonteCarlo)
    name = "Monte Carlo estimate" if is_estimate else "exact p-value"
    yes, no = (name, "chi-squared p-value") if exact.rejects(alpha) else ("chi-squared p-value", name)
    unsure = isinstance(exact, MonteCarlo) and exact.low <= alpha <= exact.high
    advice = (
        "The estimate's interval includes α, so it does not settle the matter."
        if unsure
        else f"Prefer the {name}."
    )
    finding = f"the {yes} is significant at α = {format_number(alpha)}, and the {no} is not"
    message = f"The verdicts differ: {finding}. {advice}"
    return [Note("verdicts-differ", message)]


def _apa_p(value: PValue, alpha: float) -> str:
    if value.p < 0.001 <= alpha:
        return "*p* < .001"
    if value.p > 0.999:
        return "*p* > .999"
    text = f"{value.p:.3f}"
    if value.p < 0.001 or (float(text) - alpha) * (value.p - alpha) <= 0:
        text = format_p(value, 2, alpha)
    return f"*p* = {text.removeprefix('0')}"


def apa_sentence(analysis: Analysis, exact: PValue | None = None) -> tuple[str, str]:
    """The result in APA style, as plain text and as HTML with its italics."""
    design, named, alpha = analysis.design, member(analysis.delta), analysis.alpha
    authors = {1: "A chi-square", 0: "A likelihood-ratio"}
    test = (
        authors.get(int(named.delta))
        if named.delta in authors
        else f"A power-divergence (δ = {named.written})"
    )
    opening = f"{test} {design.title}{' with Yates’ correction' if analysis.yates else ''}"
    if analysis.tail is None:
        lead = f"{opening} gave an infinite statistic"
    else:
        lead = (
            f"{opening} showed {'a' if analysis.tail.rejects(alpha) else 'no'} significant {design.subject}"
        )

    symbol = "χ²" if named.delta == 1 else f"*{named.symbol[0]}*²" if named.symbol.endswith("²") else "CR"
    figures = [
        f"{symbol}({analysis.df}, *N* = {format_count(analysis.n)}) = {format_fixed(analysis.statistic, 2)}"
    ]
    figures += [_apa_p(analysis.tail, alpha)] if analysis.tail else []
    sizes = effects(design, alpha)
    size = f"Cohen’s *w* = {sizes.cohens_w:.2f}"
    figures.append(
        size if sizes.cramers_v is None else f"Cramér’s *V* = {f'{sizes.cramers_v:.2f}'.removeprefix('0')}"
    )
    rest = ", " + ", ".join(figures) + "."
    if exact is not None:
        name = (
            f"A Monte Carlo test ({exact.draws:,} draws)"
            if isinstance(exact, MonteCarlo)
            else "The exact test"
        )
        outcome = "was significant" if exact.rejects(alpha) else "was not significant"
        rest += f" {name} {outcome}, {_apa_p(exact, alpha)}."
    # Only the engine's own words carry marks for italics, so a label may hold anything.
    return lead + rest.replace("*", ""), escape(lead) + re.sub(r"\*(\w)\*", r"<i>\1</i>", escape(rest))
