"""This module writes a test's result as a journal would print it, in APA style."""

from functools import partial

from powerdiv.answer.followup.effects import Effects, Estimate, effects
from powerdiv.answer.result import Result
from powerdiv.answer.verdict import Test
from powerdiv.basics.pvalue import Numerical, method_of
from powerdiv.report import apa_numbers as numbers
from powerdiv.report.descriptions import describe
from powerdiv.report.descriptions.family import apa_family_name, apa_family_statistic, apa_family_symbol
from powerdiv.report.descriptions.linear import apa_linear_figures, apa_method
from powerdiv.report.measures.registry import design_measures
from powerdiv.report.rich_text import RichText, marked, with_interval


def apa_sentence(result: Result) -> RichText:
    """Return the result in APA style: the test, its finding, its statistic and p-value, and an effect size.

    Further sentences say if the result is borderline, or if the effect's interval and the verdict disagree. If
    there is no verdict, the text says why.
    """
    description = describe(result)
    verdict, test = result.verdict, description.apa_name()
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
            f"Only if they are numbers of cases, {description.apa_figures(verdict.p)}."
        )
    effect, excludes_null = _effect(result)
    sentence = opening + _finding(result) + marked(f", {description.apa_figures(verdict.p)}") + effect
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
    if result.design.rests_on_linear_test and result.tested.uses_delta:
        return "the interval is of a common effect, and the test looks for any"
    if result.tested.df > 1 and result.verdict.significant and result.verdict.test == "chi-squared":
        return "the interval leaves α/2 in each tail, and the test puts all of α in one"
    return "they rest on different methods"


def _other_test(result: Result) -> str:
    """Return a sentence on the test that the verdict does not rest on, or an empty string if none is needed.

    That test is either the linear test (trend or Mantel-Haenszel), or CR(δ) when it finds an association within the
    layers that the test of a common effect does not.
    """
    linear_test, alpha = result.design.linear_test, result.settings.alpha
    if linear_test and result.tested.uses_delta and (p := result.p_values[linear_test.key]):
        figures = apa_linear_figures(result, linear_test, p)
        return f" The {apa_method(result, linear_test)}{linear_test.title} gave {figures}."
    if not (linear_test and result.design.rests_on_linear_test and (p := result.own_p)):
        return ""
    # A one-sided test may have looked the wrong way, so the two-sided test must find no common effect either.
    if result.verdict.significant is not False or linear_test.tail.rejects(alpha) or not p.rejects(alpha):
        return ""
    is_trusted = result.is_chi_squared_trusted
    figures = apa_family_statistic(result.analysis if is_trusted else result.uncorrected)
    how = "" if is_trusted else f"{method_of(p)} "
    return (
        f" However, the {how}{apa_family_name(result.settings.delta)} test within the layers, which looks for "
        f"association of any kind, was significant, {figures}, *p* {numbers.p_value(p, alpha)}, "
        "so the effects may differ."
    )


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
        f"the {how} test {value}"
        if result.side
        else f"the {how} test ordered by {apa_family_symbol(result.settings.delta)} {value}"
    )


def _effect(result: Result) -> tuple[RichText, bool | None]:
    """Return the text that gives the effect size, and whether its confidence interval excludes no effect.

    The text ends the first sentence, and for a 2×2 table it adds a second one.
    """
    design, own = result.design, design_measures(result.design, result.settings.alpha)
    # A trend's correlation does not measure what a test of independence looks for.
    if own and own.ending and (not result.tested.uses_delta or not design.has_two_way_effects):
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
    kind = "weighted percentage" if design.table.survey else "percentage"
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
    # A survey has no interval, and nor has a fit that is closer than any effect would make likely.
    if high == 0:
        return marked(f", {name} = {write(value)}."), None
    caution = " (chance alone inflates the sample value)" if high < value else ""
    return marked(f", {name} = {with_interval(Estimate(value, low, high), write, alpha)}{caution}."), low > 0
