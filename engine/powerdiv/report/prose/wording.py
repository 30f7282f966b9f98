"""A result in words: its verdict, its p-values by name, and why the verdict rests where it does."""

from collections.abc import Sequence
from dataclasses import replace

from powerdiv.answer.adequacy import DISTRUST
from powerdiv.answer.analysis import Analysis
from powerdiv.answer.earlier import earlier_test
from powerdiv.answer.findings import Question, is_linear_test
from powerdiv.answer.result import Result, answer
from powerdiv.answer.verdict import Test, upper_bound
from powerdiv.basics.formatting import format_bound, format_count, format_fixed, format_number, format_p
from powerdiv.basics.notes import Note
from powerdiv.basics.pvalue import DIGITS, Approximate, Numerical, PValue, method_of
from powerdiv.designs.design import Design
from powerdiv.designs.rao_scott import FTest, RaoScott
from powerdiv.exact.ordering import FISHER
from powerdiv.exact.sampling.monte_carlo import MonteCarlo
from powerdiv.statistic.family import member


def statistic_line(analysis: Analysis) -> str:
    name = f"Corrected {member(analysis.delta).symbol}" if analysis.design.rao_scott else analysis.name
    return f"{name} = {format_fixed(analysis.statistic)}"


def f_name(test: FTest) -> str:
    """Such as F(1.92, 30.76)."""
    df1, df2 = (f"{df:.2f}".removesuffix(".00") for df in (test.df1, test.df2))
    return f"F({df1}, {df2})"


def test_name(result: Result) -> str:
    """As a textbook heads it."""
    design, named = result.design, member(result.settings.delta)
    if result.deciding_linear_test or design.rao_scott:
        name = result.tested.title
    elif named.delta != 1:
        name = f"{named.name} {design.title}"
    else:
        name = f"{design.eponym}'s test" if design.eponym else f"chi-squared {design.title}"
    return name[0].upper() + name[1:] + (", one-sided" if result.side else "")


def lead(result: Result) -> str:
    """CR(δ), after a one-sided test's z or the statistic of a companion that bears the verdict."""
    line = statistic_line(result.analysis)
    z = f"z = {format_fixed(result.z)}" if result.side and result.z is not None else ""
    if result.f_test:
        return f"{f_name(result.f_test)} = {format_fixed(result.f_test.f)}. {line}"
    if linear_test := result.deciding_linear_test:
        name = linear_test.name.removesuffix(f" {linear_test.symbol}")
        own = z or f"{linear_test.symbol} = {format_fixed(linear_test.statistic)} (df = {linear_test.df:,})"
        return f"{name} {own}. {line}"
    return f"{z}, {line}" if z else line


def headline(result: Result) -> str:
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
    """For example "Exact, by X²". A stand-in is never called exact."""
    name = _two_sided_name(result, test)
    return f"{name}, one-sided" if result.is_one_sided(test) else name


def _two_sided_name(result: Result, test: Test) -> str:
    how = method_of(result.p_values.get(test))
    if is_linear_test(test) and (linear_test := result.design.linear_test):
        return f"{linear_test.name}, {how}" if test in result.orderings else linear_test.name
    if rao_scott := result.design.rao_scott:
        own = "Rao-Scott F, cautious" if rao_scott.doubt else "Rao-Scott F"
        return "Corrected chi-squared" if test == "chi-squared" else own
    if test == "fisher":
        return (
            f"{result.design.fisher_name}, {how}" if how != "exact" else f"{result.design.fisher_name} exact"
        )
    if result.side and not result.deciding_linear_test:
        return "Normal" if test == "chi-squared" else f"{how[0].upper()}{how[1:]}"
    symbol = member(result.settings.delta).symbol
    return "Chi-squared" if test == "chi-squared" else f"{how[0].upper()}{how[1:]}, by {symbol}"


def _phrase(result: Result, test: Test) -> str:
    """A test's p-value, named for the middle of a sentence."""
    how = method_of(result.p_values.get(test))
    the = "the one-sided" if result.is_one_sided(test) else "the"
    if is_linear_test(test) and (linear_test := result.design.linear_test):
        return (
            f"{the} {how} {linear_test.title}" if test in result.orderings else f"{the} {linear_test.title}"
        )
    if result.is_one_sided(test):
        return f"{the} p-value of z" if test == "chi-squared" else f"{the} {how} p-value"
    return {
        "chi-squared": "the chi-squared p-value",
        "exact": f"the {how} p-value by {member(result.settings.delta).symbol}",
        "fisher": f"the {result.design.fisher_name} {how} p-value",
    }[test]


def p_text(p: PValue, alpha: float, digits: int = 3) -> str:
    """ "p = 0.0606", or "p ≈ 0.171" for a stand-in, or "p < 2.7e-4" for one that is only a bound."""
    if bound := upper_bound(p):
        return f"p < {format_bound(bound)}"
    return f"p {'≈' if isinstance(p, Approximate) else '='} {format_p(p, digits, alpha)}"


def details_of(p: PValue | None) -> str:
    """How far a stand-in can be trusted. Any other p-value has no such details."""
    if isinstance(p, MonteCarlo):
        interval = f"{format_number(p.low, 3)} to {format_number(p.high, 3)}"
        return f"99% interval {interval}; {p.draws:,} draws, seed {p.seed}"
    return f"the exact test's, computed to within {format_bound(p.error)}" if isinstance(p, Numerical) else ""


def p_line(name: str, p: PValue, alpha: float) -> str:
    digits = DIGITS if isinstance(p, Numerical) else 3
    return _with_details(f"{name}: {p_text(p, alpha, digits)}", p)


def _with_details(text: str, p: PValue | None) -> str:
    details = details_of(p)
    return f"{text} ({details})" if details else text


def _why_infinite(result: Result) -> str:
    # With Yates' correction, the statistic on show can be finite.
    lead = "An exact test uses the statistic without Yates' correction. " if result.analysis.tail else ""
    statistic = "that one" if lead else "the statistic"
    if (result.design.observed == 0).any() and result.settings.delta <= -1:
        cause = f"A zero count makes {statistic} infinite for δ ≤ −1, whatever the other counts are."
        return f"{lead}{cause} Choose δ > −1."
    return f"{lead}At this δ, {statistic} is too large to hold. Choose δ nearer 1."


def _remedy(result: Result) -> str:
    """Only what would help: a δ that needs smaller counts, or larger counts."""
    if result.deciding_linear_test:
        return "Merge small layers or categories."
    if answer(result.design, replace(result.settings, delta=1)).is_chi_squared_trusted:
        return "These counts are large enough for δ = 1."
    return "Merge small categories, or collect more cases."


def _survey_grounds(result: Result, rao_scott: RaoScott) -> str:
    if result.verdict.obstacle:
        return "No form of Rao and Scott's test can be trusted here."
    if not rao_scott.doubt:
        return "The verdict rests on Rao and Scott's F. Chi-squared is rougher."
    usual = rao_scott.usual_test(result.analysis.statistic)
    return (
        "The verdict rests on a cautious form of Rao and Scott's F. The usual one is "
        f"{f_name(usual)} = {format_fixed(usual.f)}, with a two-sided {p_text(usual, result.settings.alpha)}."
    )


def grounds(result: Result) -> str:
    """What the verdict rests on and why, or why there is none."""
    verdict, is_chosen = result.verdict, result.settings.basis != "auto"
    if verdict.obstacle == "infinite":
        return _why_infinite(result)
    if verdict.obstacle == "doubtful-weights":
        return "These p-values hold only if each weight is the number of cases in its row."
    if rao_scott := result.design.rao_scott:
        effect, n = format_number(rao_scott.design_effect, 3), format_count(round(rao_scott.effective_n))
        return (
            f"{_survey_grounds(result, rao_scott)} The design effect is {effect}, and the effective n is {n}."
        )
    if verdict.obstacle == "no-exact-test":
        advice = (
            "Choose another basis for the verdict."
            if is_chosen
            else f"The chi-squared p-value cannot be trusted here either. {_remedy(result)}"
        )
        return f"{result.design.why_not_simulated} {advice}"
    basis = _with_details(_phrase(result, verdict.test), verdict.p)
    if verdict.obstacle == "unsettled":
        return f"The interval of {basis} includes α, so it settles nothing."
    if is_chosen:
        return f"The verdict rests on {basis}, as you chose."
    if result.deciding_linear_test:
        small = " Its chi-squared p-value is unreliable here." if verdict.test in result.orderings else ""
        return f"The verdict rests on {basis}, which allows for the layers.{small}"
    if verdict.test == "chi-squared":
        return f"The verdict rests on {basis}, since the counts are large enough for it."
    curve = "the normal curve" if result.side else "the chi-squared one"
    return f"The verdict rests on {basis}, since {curve} is unreliable here."


def contrast(result: Result) -> str:
    """Which test answers what, where the design has a companion."""
    linear_test = result.design.linear_test
    return linear_test.contrast.replace("#", member(result.settings.delta).symbol) if linear_test else ""


def sizes(design: Design) -> list[str]:
    lines = [f"df = {design.df:,}", f"n = {format_count(design.n)}"]
    if design.estimate:
        name, value = design.estimate
        lines.append(f"{name} = {format_number(value, 4)}")
    return lines


def out_of_reach_note(result: Result, ordering: Question) -> list[Note]:
    found = result.finding(ordering)
    if found.exact or not found.obstacle:
        return []
    name = f"The {result.design.fisher_name} test" if ordering == FISHER else "The exact test"
    if is_linear_test(ordering) and (linear_test := result.design.linear_test):
        name = f"The exact {linear_test.title}"
    stand_in = "a numerical p-value" if isinstance(found.best, Numerical) else "a Monte Carlo estimate"
    return [Note("exact-out-of-reach", f"{name} gave way to {stand_in}. {found.obstacle}")]


def borderline_note(result: Result, dissenting: Sequence[Test]) -> Note:
    others = " and ".join(_phrase(result, test) for test in dissenting)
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
    verdict, symbol = result.verdict, member(result.settings.delta).symbol
    aside = (
        f" This concerns {symbol}, on which the verdict does not rest." if result.deciding_linear_test else ""
    )
    notes = [
        Note(note.code, note.message + aside) if note.code in DISTRUST else note
        for note in result.analysis.notes
    ]
    if verdict.dissenting:
        notes.insert(0, borderline_note(result, verdict.dissenting))
    if earlier := earlier_test(result):
        notes.insert(0, _verdict_changed_note(result, earlier))
    if isinstance(verdict.p, MonteCarlo) and result.is_settled:
        notes += out_of_reach_note(result, result.orderings[verdict.test])
    return notes


def summary(result: Result) -> list[str]:
    """The result in a few lines, with the conclusion first."""
    analysis = result.analysis
    return [
        headline(result),
        ", ".join([lead(result), *sizes(result.design)]),
        *(p_line(name_of(result, test), p, analysis.alpha) for test, p in result.p_values.items() if p),
        grounds(result),
        *filter(None, [contrast(result)]),
    ]
