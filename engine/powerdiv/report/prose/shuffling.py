"""This module describes a tally of shuffled tables, which are random tables drawn under the null hypothesis."""

from powerdiv.answer.result import Result
from powerdiv.answer.shuffling import Tally, exact_target
from powerdiv.basics.formatting import format_number
from powerdiv.basics.pvalue import method_of
from powerdiv.designs.design import Design
from powerdiv.report.p_wording import capitalised, p_text


def what_a_shuffle_is(design: Design) -> str:
    """Return a sentence, without its full stop, that says what a shuffle holds fixed in this design."""
    return f"A shuffle keeps the {design.given}, and leaves the rest to chance"


def counted(tally: Tally, result: Result) -> str:
    """Return how many shuffles are as extreme as the observed table, as in "3 of 100 are at least as large"."""
    hits, count = int(tally.is_extreme.sum()), len(tally.values)
    size = "this small or smaller" if result.side == "less" else "at least as large"
    return f"{hits:,} of {count:,} {'is' if hits == 1 else 'are'} {size}"


def targets(tally: Tally, result: Result) -> list[str]:
    """Return a line for the share of extreme shuffles, and one for each p-value to compare that share with."""
    alpha = result.settings.alpha
    lines = [f"Share = {format_number(float(tally.is_extreme.mean()), 3)}"]
    if exact := exact_target(result):
        lines.append(f"{capitalised(method_of(exact))} {p_text(exact, alpha)}")
    if tally.approximate:
        lines.append(f"{'Normal' if result.side else 'Chi-squared'} {p_text(tally.approximate, alpha)}")
    return lines
