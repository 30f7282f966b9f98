"""This module computes effect sizes and their confidence intervals.

Cohen's w, Cramér's V and φ come from Pearson's X² without Yates' correction, whatever δ is being tested.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from powerdiv.answer.followup.noncentrality import noncentrality_interval
from powerdiv.answer.followup.odds_ratio import conditional_odds_ratio
from powerdiv.answer.followup.shares import normal_deviate, wilson
from powerdiv.answer.followup.survey_estimates import fourfold_effects
from powerdiv.basics.roots import least_enough
from powerdiv.designs.design import Design
from powerdiv.statistic.survey import Survey


@dataclass(frozen=True)
class Estimate:
    """A point estimate with its confidence limits.

    The limits are None where there is no interval, as when a zero count makes it unbounded.
    """

    value: float
    low: float | None
    high: float | None

    def excludes(self, null: float) -> bool | None:
        """Return whether the interval excludes the value `null`, or None if there is no interval."""
        return None if self.low is None or self.high is None else not self.low <= null <= self.high


@dataclass(frozen=True)
class Effects:
    """A table's effect sizes, with None for each that does not apply. Every interval is at the level `confidence`.

    Only a two-way test of independence has more than `cohens_w`. `phi` is signed for a 2×2 table, and otherwise
    equals w.

    The odds ratios, the relative risk and the risk difference are for 2×2 tables, and the conditional odds ratio
    also needs whole counts. They compare the first column's share of the first row with its share of the second
    row. For a survey, their intervals allow for its design, and w and V have no interval.
    """

    cohens_w: float
    cramers_v: float | None
    phi: float | None
    confidence: float
    cohens_w_interval: tuple[float, float] | None
    cramers_v_interval: tuple[float, float] | None = None
    odds_ratio: Estimate | None = None
    relative_risk: Estimate | None = None
    risk_difference: Estimate | None = None
    conditional_odds_ratio: Estimate | None = None
    relative_risk_score_interval: tuple[float, float] | None = None


@lru_cache(maxsize=1)  # Nothing here depends on δ, so the slider reuses the last answer.
def effects(design: Design, alpha: float) -> Effects:
    """Return the effect sizes that apply to a design, with their 1 − `alpha` confidence intervals."""
    pearson, tail = float((design.deviation**2 / design.expected).sum()), max(alpha / 2, math.ulp(0))
    if design.rao_scott:
        return _of_survey(design, design.rao_scott.survey, math.sqrt(pearson / design.n), alpha)
    w, low, high = (
        math.sqrt(each / design.n) for each in (pearson, *noncentrality_interval(pearson, design.df, tail))
    )
    if not design.has_two_way_effects:
        return Effects(w, None, None, 1 - alpha, (low, high))
    largest_w = math.sqrt(min(design.observed.shape) - 1)
    v, low, high = min(w / largest_w, 1.0), min(low, largest_w), min(high, largest_w)
    sizes = Effects(w, v, w, 1 - alpha, (low, high), (low / largest_w, high / largest_w))
    if design.df > 1:
        return sizes
    z = normal_deviate(alpha)
    a, b, c, d = design.observed.ravel()
    with np.errstate(divide="ignore", over="ignore"):
        odds_ratio = log_interval(a * d / (b * c), 1 / a + 1 / b + 1 / c + 1 / d, z)  # Woolf (1955)
        # Katz and others (1978), with 1/a − 1/(a + b) rearranged so that it does not cancel.
        relative_risk = log_interval(a / (a + b) / (c / (c + d)), b / (a * (a + b)) + d / (c * (c + d)), z)
        score_interval = float(_koopman_low(a, b, c, d, z)), float(np.divide(1, _koopman_low(c, d, a, b, z)))
    return replace(
        sizes,
        phi=math.copysign(v, design.deviation[0, 0]),
        odds_ratio=odds_ratio,
        relative_risk=relative_risk,
        risk_difference=_newcombe(a, a + b, c, c + d, z),
        conditional_odds_ratio=(
            Estimate(*conditional_odds_ratio(a, b, c, d, tail)) if design.is_integer else None
        ),
        relative_risk_score_interval=score_interval,
    )


def _of_survey(design: Design, survey: Survey, w: float, alpha: float) -> Effects:
    if not design.has_two_way_effects:
        return Effects(w, None, None, 1 - alpha, None)
    v = min(w / math.sqrt(min(survey.shape) - 1), 1.0)
    if design.df > 1:
        return Effects(w, v, w, 1 - alpha, None)
    odds, risk, difference = (Estimate(*each) for each in fourfold_effects(survey, alpha))
    return Effects(
        w, v, math.copysign(v, design.deviation[0, 0]), 1 - alpha, None, None, odds, risk, difference
    )


def _koopman_low(a: float, b: float, c: float, d: float, z: float) -> float:
    """Return Koopman's (1984) lower limit for the relative risk: the p₁/p₂ whose best fit has X² = z².

    Each best fit has p₁ = (a − t)/(a + b − t) and p₂ = (c + t)/(c + d + t) for some t. Solving for t/(a − t) keeps
    the digits of both t and a − t.
    """
    if a == 0:
        return 0.0

    def second_row(t: float) -> float:
        return t * (t / (c + t)) * (d / (c + d))

    def is_rejected(odds: float) -> bool:
        t = a * (odds / (1 + odds))
        return t * odds * (b / (a + b)) + second_row(t) >= z**2

    if b == 0 and second_row(a) <= z**2:  # Here p₁ leaves 1 only once t has reached a.
        t, p1 = a, a / (a + (z**2 - second_row(a)))
    else:
        odds = least_enough(is_rejected)
        t, p1 = a * (odds / (1 + odds)), a / (a + b * (1 + odds))
    return p1 * ((c + d + t) / (c + t))


def log_interval(ratio: float, variance: float, z: float) -> Estimate:
    """Return a ratio with its Wald interval on the log scale, where `variance` is that of its logarithm.

    There is no interval if it would be infinitely or vastly wide.
    """
    margin = z * math.sqrt(variance)
    if margin > 300:
        return Estimate(float(ratio), None, None)
    return Estimate(float(ratio), float(ratio * math.exp(-margin)), float(ratio * math.exp(margin)))


def _newcombe(x1: float, n1: float, x2: float, n2: float, z: float) -> Estimate:
    """Return p₁ − p₂ with Newcombe's (1998) interval, which combines the two Wilson intervals."""
    p1, p2 = float(x1 / n1), float(x2 / n2)
    (low1, high1), (low2, high2) = wilson(p1, n1, z), wilson(p2, n2, z)
    return Estimate(
        p1 - p2, p1 - p2 - math.hypot(p1 - low1, high2 - p2), p1 - p2 + math.hypot(high1 - p1, p2 - low2)
    )
