"""This module puts a result into words: its verdict, the names of its p-values, and the grounds for the verdict."""

from collections.abc import Sequence

from powerdiv.answer.adequacy import DISTRUST
from powerdiv.answer.earlier import earlier_test
from powerdiv.answer.findings import Question, is_linear_test
from powerdiv.answer.result import Result
from powerdiv.answer.scheduling import is_settled
from powerdiv.answer.verdict import Test
from powerdiv.basics.formatting import format_count, format_number
from powerdiv.basics.notes import Note
from powerdiv.basics.pvalue import Numerical
from powerdiv.designs.design import Design
from powerdiv.exact.ordering import FISHER
from powerdiv.exact.sampling.monte_carlo import MonteCarlo
from powerdiv.report.descriptions import describe
from powerdiv.report.descriptions.linear import contrast
from powerdiv.report.p_wording import capitalised, p_line, p_text
from powerdiv.statistic.family import member


def test_name(result: Result) -> str:
    """Return the test's name as a textbook heads it."""
    return capitalised(describe(result).heading()) + (", one-sided" if result.side else "")


def lead(result: Result) -> str:
    """Return the statistics that stand under the verdict, with the verdict's own first."""
    return describe(result).lead()


def headline(result: Result) -> str:
    """Return the verdict in one line, which says whether there is evidence at α or why there is no verdict."""
    verdict, level = result.verdict, f"α = {format_number(result.settings.alpha)}"
    if verdict.obstacle:
        return {
            "infinite": "No verdict at this δ",
            "no-exact-test": "No verdict from these counts",
            "small-survey": "No verdict from this survey",
            "doubtful-weights": "No verdict until you say what the weights are",
            "pending": "Finding the exact p-value…",
            "unsettled": f"Too close to call at {level}",
        }[verdict.obstacle]
    evidence = "Evidence" if verdict.significant else "No evidence"
    if result.side:
        remarks = "one-sided, borderline" if verdict.is_borderline else "one-sided"
        return f"{evidence} at {level} that {result.tested.direction(result.side == 'greater')} ({remarks})"
    claim = f"{evidence} {result.tested.finding} at {level}"
    return f"{claim} (borderline)" if verdict.is_borderline else claim


def name_of(result: Result, test: Test) -> str:
    """Return the name of one of a result's p-values, such as "Exact, by X²", with its side."""
    name = describe(result).p_name(test)
    return f"{name}, one-sided" if result.is_one_sided(test) else name


def _why_infinite(result: Result) -> str:
    # With Yates' correction, the statistic on show can be finite.
    lead = "An exact test uses the statistic without Yates' correction. " if result.analysis.tail else ""
    statistic = "that one" if lead else "the statistic"
    if (result.design.observed == 0).any() and result.settings.delta <= -1:
        cause = f"A zero count makes {statistic} infinite for δ ≤ −1, whatever the other counts are."
        return f"{lead}{cause} Choose δ > −1."
    return f"{lead}At this δ, {statistic} is too large to hold. Choose δ nearer 1."


def grounds(result: Result) -> str:
    """Return which p-value the verdict rests on and why, or why there is no verdict."""
    if result.verdict.obstacle == "infinite":
        return _why_infinite(result)
    if result.verdict.obstacle == "doubtful-weights":
        return "These p-values hold only if each weight is the number of cases in its row."
    return describe(result).grounds()


def sizes(design: Design) -> list[str]:
    """Return the df, the sample size and any estimated parameter, each as a phrase such as "df = 2"."""
    lines = [f"df = {design.df:,}", f"n = {format_count(design.n)}"]
    if design.estimate:
        name, value = design.estimate
        lines.append(f"{name} = {format_number(value, 4)}")
    return lines


def out_of_reach_note(result: Result, ordering: Question) -> list[Note]:
    """Return a note that says why an exact test gave way to a numerical or Monte Carlo p-value.

    The note is in a list, which is empty if the exact p-value was found or nothing has stopped it.
    """
    found = result.finding(ordering)
    if found.exact or not found.obstacle:
        return []
    name = f"The {result.design.fisher_name} test" if ordering == FISHER else "The exact test"
    if is_linear_test(ordering) and (linear_test := result.design.linear_test):
        name = f"The exact {linear_test.title}"
    stand_in = "a numerical p-value" if isinstance(found.best, Numerical) else "a Monte Carlo estimate"
    return [Note("exact-out-of-reach", f"{name} gave way to {stand_in}. {found.obstacle}")]


def borderline_note(result: Result, dissenting: Sequence[Test]) -> Note:
    """Return the note that names the `dissenting` tests, whose p-values fall on the other side of α."""
    others = " and ".join(describe(result).p_phrase(test) for test in dissenting)
    fall = "fall" if len(dissenting) > 1 else "falls"
    return Note("verdicts-differ", f"The result is borderline: {others} {fall} on the other side of α.")


def _verdict_changed_note(result: Result, earlier: Test) -> Note:
    p = result.p_values[earlier]
    value = f" ({p_text(p, result.settings.alpha)})" if p else ""
    message = (
        f"The answer has changed since this table was saved. It then rested on the {earlier} p-value{value}, and "
        f"the default is now “{name_of(result, result.verdict.test)}”. For the earlier answer, let the "
        f"verdict rest on the {earlier} p-value again."
    )
    return Note("verdict-changed", message)


def notes_of(result: Result) -> list[Note]:
    """Return all the notes to show with a result: those of its analysis, and those on its verdict."""
    verdict, symbol = result.verdict, member(result.settings.delta).symbol
    aside = (
        "" if result.tested.uses_delta else f" This concerns {symbol}, on which the verdict does not rest."
    )
    notes = [
        Note(note.code, note.message + aside) if note.code in DISTRUST else note
        for note in result.analysis.notes
    ]
    if verdict.dissenting:
        notes.insert(0, borderline_note(result, verdict.dissenting))
    if earlier := earlier_test(result):
        notes.insert(0, _verdict_changed_note(result, earlier))
    if isinstance(verdict.p, MonteCarlo) and is_settled(result):
        notes += out_of_reach_note(result, result.orderings[verdict.test])
    return notes


def summary(result: Result) -> list[str]:
    """Return the result as a few lines of text: the verdict, the statistics, each p-value and the grounds."""
    analysis = result.analysis
    return [
        headline(result),
        ", ".join([lead(result), *sizes(result.design)]),
        *(p_line(name_of(result, test), p, analysis.alpha) for test, p in result.p_values.items() if p),
        grounds(result),
        *filter(None, [contrast(result)]),
    ]
