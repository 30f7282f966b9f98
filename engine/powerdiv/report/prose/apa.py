"""The result as a journal would print it, in APA style."""

from functools import partial

from powerdiv.answer.analysis import Analysis
from powerdiv.answer.followup.effects import Effects, Estimate, effects
from powerdiv.answer.result import Result
from powerdiv.answer.verdict import Test
from powerdiv.basics.formatting import format_count
from powerdiv.basics.pvalue import Numerical, PValue, method_of
from powerdiv.designs.linear_test import LinearTest
from powerdiv.exact.sampling.monte_carlo import MonteCarlo
from powerdiv.report import apa_numbers as numbers
from powerdiv.report.measures.registry import design_measures
from powerdiv.report.prose.wording import f_name
from powerdiv.report.rich_text import RichText, marked, with_interval
from powerdiv.statistic.family import member

_USUAL_NAMES = {1.0: "chi-square", 0.0: "likelihood-ratio"}


def apa_sentence(result: Result) -> RichText:
    verdict, test = result.verdict, _test(result)
    opening = marked(test)
    if subgroup := result.design.table.subgroup:
        opening = RichText((f"Among the cases where {subgroup}, ",)) + marked(test[0].lower() + test[1:])
    if verdict.obstacle == "infinite":
        return opening + " gave an infinite statistic, so no conclusion can be drawn at this δ."
    if verdict.p is None:
        reason = "has no result yet" if verdict.obstacle == "pending" else "does not exist for these counts"
        return opening + f" {reason}, so no conclusion can be drawn."
    if verdict.obstacle == "doubtful-weights":
        return opening + marked(
            " allows no conclusion, since the weights look like a survey’s and not like numbers of cases. "
            f"Only if they are numbers of cases, {_figures(result)}."
        )
    effect, excludes_null = _effect(result)
    sentence = opening + _finding(result) + marked(f", {_figures(result)}") + effect
    if None not in (excludes_null, verdict.significant) and excludes_null != verdict.significant:
        sentence += f" The interval and the verdict disagree because {_why_they_disagree(result)}."
    if verdict.dissenting:
        others = " and ".join(_dissent(result, test) for test in verdict.dissenting)
        fall = "fall" if len(verdict.dissenting) > 1 else "falls"
        sentence += marked(
            f" The result is borderline: {others} {fall} on the other side of {_level(result)}."
        )
    return sentence + marked(_other_test(result))


def _level(result: Result) -> str:
    return f"α = {numbers.level(result.settings.alpha)}"


def _finding(result: Result) -> str:
    verdict, subject, level = result.verdict, result.tested.subject, _level(result)
    claim = result.side and result.tested.direction(result.side == "greater")
    if verdict.obstacle in ("no-exact-test", "small-survey"):
        return f" is unreliable for these counts, so it allows no conclusion on the {subject}"
    if verdict.obstacle:
        return (
            f" left open at {level} whether {claim}"
            if claim
            else f" left open whether the {subject} is significant at {level}"
        )
    where = "" if result.settings.alpha == 0.05 else f" at {level}"
    if claim:
        return f" showed {'' if verdict.significant else 'no '}significant evidence{where} that {claim}"
    return f" showed {'a' if verdict.significant else 'no'} significant {subject}{where}"


def _why_they_disagree(result: Result) -> str:
    if result.side:
        return "the interval is two-sided and the test is not"
    if result.design.rests_on_linear_test and not result.deciding_linear_test:
        return "the interval is of a common effect, and the test looks for any"
    if result.tested.df > 1 and result.verdict.significant and result.verdict.test == "chi-squared":
        return "the interval leaves α/2 in each tail, and the test puts all of α in one"
    return "they rest on different methods"


def _other_test(result: Result) -> str:
    """A companion that does not bear the verdict, or CR(δ) where it finds what the layers' common test does not."""
    linear_test, alpha = result.design.linear_test, result.settings.alpha
    if linear_test and not result.deciding_linear_test and (p := result.p_values[linear_test.key]):
        figures = _of_linear_test(result, linear_test, p)
        return f" The {_how(result, linear_test.key)}{linear_test.title} gave {figures}."
    if not (linear_test and result.design.rests_on_linear_test and (p := result.own_p)):
        return ""
    # A one-sided test may have looked the wrong way, so a common effect is ruled out by both sides.
    if result.verdict.significant is not False or linear_test.tail.rejects(alpha) or not p.rejects(alpha):
        return ""
    is_trusted = result.is_chi_squared_trusted
    figures = _of_family(result, result.analysis if is_trusted else result.uncorrected)
    how = "" if is_trusted else f"{method_of(p)} "
    return (
        f" However, the {how}{_family(result)} test within the layers, which looks for association of any kind, "
        f"was significant, {figures}, *p* {numbers.p_value(p, alpha)}, so the effects may differ."
    )


def _how(result: Result, test: Test) -> str:
    if test not in result.orderings:
        return ""
    return f"{method_of(result.p_values[test])} "


def _of_linear_test(result: Result, linear_test: LinearTest, p: PValue) -> str:
    figures = f"({linear_test.df}, *N* = {format_count(result.design.n)}) {numbers.statistic(linear_test.statistic)}"
    symbol = f"*{linear_test.symbol[0]}*{linear_test.symbol[1:]}"
    return f"{symbol}{figures}, *p* {numbers.p_value(p, result.settings.alpha)}"


def _of_family(result: Result, analysis: Analysis) -> str:
    return f"{_symbol(result)}({analysis.df}, *N* = {format_count(analysis.n)}) {numbers.statistic(analysis.statistic)}"


def _family(result: Result) -> str:
    named = member(result.settings.delta)
    return _USUAL_NAMES.get(named.delta, f"power-divergence (δ = {named.written})")


def _symbol(result: Result) -> str:
    named = member(result.settings.delta)
    return "χ²" if named.delta == 1 else f"*{named.symbol[0]}*²" if named.symbol.endswith("²") else "CR"


def _test(result: Result) -> str:
    design, verdict, named = result.design, result.verdict, member(result.settings.delta)
    family, sides = _family(result), "one-sided " if result.side else ""
    if linear_test := result.deciding_linear_test:
        how = sides + _how(result, linear_test.key)
        return f"{'An' if how == 'exact ' else 'A'} {how}{linear_test.title}"
    if rao_scott := design.rao_scott:
        remarks = [f"{family} statistic"] if named.delta != 1 else []
        remarks += ["cautious small-sample form"] if rao_scott.doubt else []
        return f"A {sides}{design.title}" + (f" ({', '.join(remarks)})" if remarks else "")
    if verdict.test == "chi-squared":
        family = f"{design.eponym} {family}" if design.eponym and named.delta == 1 else family
        yates = " with Yates’ correction" if result.analysis.yates else ""
        return f"A {sides}{family} {design.title}{yates}"
    draws = f"{verdict.p.draws:,} draws" if isinstance(verdict.p, MonteCarlo) else ""
    is_numerical = isinstance(verdict.p, Numerical)
    if verdict.test == "fisher" or result.side:
        name = f"{design.fisher_name} " if verdict.test == "fisher" else ""
        if draws:
            return f"A {sides}{name}Monte Carlo {design.title} ({draws})"
        remark = " (computed numerically)" if is_numerical else ""
        return f"A {sides}{name}exact {design.title}{remark}"
    order = f"ordered by the {family} statistic"
    if is_numerical:
        order += " and computed numerically"
    return (
        f"A Monte Carlo {design.title} of {draws}, {order},"
        if draws
        else f"An exact {design.title}, {order},"
    )


def _figures(result: Result) -> str:
    verdict = result.verdict
    assert verdict.p
    if (linear_test := result.deciding_linear_test) and not result.side:
        return _of_linear_test(result, linear_test, verdict.p)
    analysis = result.analysis if verdict.test == "chi-squared" else result.uncorrected
    n, p = f"*N* = {format_count(analysis.n)}", f"*p* {numbers.p_value(verdict.p, analysis.alpha)}"
    if test := result.f_test:
        return f"*F*{f_name(test)[1:]} {numbers.statistic(test.f)}, {n}, {p}"
    if verdict.obstacle == "unsettled" and isinstance(verdict.p, MonteCarlo):
        p += f", 99% simulation interval [{numbers.share(verdict.p.low)}, {numbers.share(verdict.p.high)}]"
    elif verdict.obstacle == "unsettled" and isinstance(verdict.p, Numerical):
        p += f", to within {numbers.bound(verdict.p.error)}"
    if result.side and result.z is not None and verdict.test not in result.orderings:
        return f"*z* = {numbers.size(result.z, False)}, {n}, {p}"
    if verdict.test == "fisher" or result.side:
        return f"{n}, {p}"
    return f"{_of_family(result, analysis)}, {p}"


def _dissent(result: Result, test: Test) -> str:
    p = result.p_values[test]
    assert p
    value = f"(*p* {numbers.p_value(p, result.settings.alpha)})"
    if test == "chi-squared":
        curve = "normal" if result.side else "chi-square"
        return f"the {curve} approximation {value if result.is_chi_squared_trusted else '(unreliable here)'}"
    how = "numerically computed exact" if isinstance(p, Numerical) else method_of(p)
    if test == "fisher":
        return f"the {result.design.fisher_name} {how} test {value}"
    return (
        f"the {how} test {value}" if result.side else f"the {how} test ordered by {_symbol(result)} {value}"
    )


def _effect(result: Result) -> tuple[RichText, bool | None]:
    """The end of the first sentence, and for a 2×2 table a second one, and whether its interval shows an effect."""
    design, own = result.design, design_measures(result.design, result.settings.alpha)
    # A trend's correlation does not measure what a test of independence looks for.
    if own and own.ending and (result.deciding_linear_test or not design.has_two_way_effects):
        return own.ending, own.excludes_null
    sizes = effects(design, result.settings.alpha)
    odds = sizes.odds_ratio
    if odds is None:
        return _strength(sizes, result.settings.alpha)
    name = "odds ratio"
    # The usual interval needs large counts, and could exclude 1 beside an exact test that finds nothing.
    if sizes.conditional_odds_ratio and (result.verdict.test != "chi-squared" or odds.low is None):
        name, odds = "conditional odds ratio", sizes.conditional_odds_ratio
    first, second = (
        f"{numbers.percentage(counts[0], counts.sum())} for {label}"
        for counts, label in zip(design.observed, design.row_labels, strict=True)
    )
    kind = "weighted percentage" if design.rao_scott else "percentage"
    text = f". The {kind} of “{design.column_labels[0]}” was {first} and {second}"
    return RichText(
        (f"{text}, {name} = {with_interval(odds, numbers.ratio, result.settings.alpha)}.",)
    ), odds.excludes(1)


def _strength(sizes: Effects, alpha: float) -> tuple[RichText, bool | None]:
    name, value, interval = "Cohen’s *w*", sizes.cohens_w, sizes.cohens_w_interval
    if sizes.cramers_v is not None:
        name, value, interval = "Cramér’s *V*", sizes.cramers_v, sizes.cramers_v_interval
    low, high = interval or (0, 0)
    write = partial(numbers.size, is_bounded=sizes.cramers_v is not None)
    if (
        high == 0
    ):  # A survey has no interval, and nor has a fit that is closer than any effect would make likely.
        return marked(f", {name} = {write(value)}."), None
    caution = " (chance alone inflates the sample value)" if high < value else ""
    return marked(f", {name} = {with_interval(Estimate(value, low, high), write, alpha)}{caution}."), low > 0
