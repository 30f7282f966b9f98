"""This module tests whether the margins of a square table of pairs differ, and measures how well the pairs agree."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from powerdiv.answer.followup.delta_method import delta_estimate
from powerdiv.answer.followup.effects import Estimate
from powerdiv.answer.followup.shares import normal_deviate
from powerdiv.basics.arrays import Floats
from powerdiv.basics.pvalue import PValue
from powerdiv.basics.special import special
from powerdiv.chisquared.tails import Tail, tail
from powerdiv.statistic.poisson import log_poisson

# Below this log probability the incomplete beta function is near to underflow.
_FAR_TAIL = -500


@dataclass(frozen=True)
class PairedMeasures:
    """The follow-up results for a table of pairs, with None for each that does not apply.

    `marginal` is the Stuart-Maxwell test of marginal homogeneity, and `kappa` is Cohen's κ. The two weighted κs are
    for tables larger than 2×2.

    The rest are for 2×2 tables. `difference` is the first row's share minus the first column's, `mid_p` is
    McNemar's mid-p, and `odds_ratio` is O₁₂/O₂₁.

    The tests need a discordant pair, `mid_p` needs whole counts, and κ needs two categories in use.
    """

    marginal: Tail | None
    kappa: Estimate | None
    linear_kappa: Estimate | None
    quadratic_kappa: Estimate | None
    difference: Estimate | None
    mid_p: PValue | None
    odds_ratio: Estimate | None = None


def paired_measures(counts: Floats, alpha: float, steps: Floats | None = None) -> PairedMeasures:
    """Return the measures of change and agreement for a square table of pairs, with 1 − `alpha` intervals.

    `steps` gives the categories' positions on their scale, for weighted κ, if those differ from the table's order.
    """
    places = np.arange(len(counts), dtype=np.float64) if steps is None else steps
    apart = abs(places[:, None] - places)
    marginal, kappa = _stuart_maxwell(counts), _kappa(counts, np.sign(apart), alpha)
    if len(counts) != 2:
        linear, quadratic = _kappa(counts, apart, alpha), _kappa(counts, apart**2, alpha)
        return PairedMeasures(marginal, kappa, linear, quadratic, None, None)
    a, b, c, d = counts.ravel().tolist()
    mid_p = _mid_p(min(b, c), max(b, c)) if b + c and not (counts % 1).any() else None
    difference = _difference(a, b, c, d, normal_deviate(alpha))
    return PairedMeasures(marginal, kappa, None, None, difference, mid_p, _odds_ratio(b, c, alpha))


def _odds_ratio(b: float, c: float, alpha: float) -> Estimate | None:
    """Return the matched odds ratio b/c, or None if there is no discordant pair.

    Its limits are the odds of Clopper and Pearson's (1934) limits for b out of b + c.
    """
    if not b + c:
        return None

    def lowest_odds(hits: float, misses: float) -> float:
        if not hits:
            return 0.0
        # The share and its complement are found apart, so that neither is lost next to 1.
        share, rest = (
            special.betaincinv(hits, misses + 1, alpha / 2),
            special.betainccinv(misses + 1, hits, alpha / 2),
        )
        return float(share / rest)

    value = b / c if c else math.inf
    if b % 1 or c % 1:
        return Estimate(value, None, None)
    inverse = lowest_odds(c, b)
    return Estimate(value, lowest_odds(b, c), 1 / inverse if inverse else math.inf)


def _stuart_maxwell(counts: Floats) -> Tail | None:
    """Return Stuart's (1955) test of marginal homogeneity, d′V⁻d, by eliminating one category at a time.

    V's rows add up to 0, so each pivot is a sum of positive terms, and the rank needs no tolerance.
    """
    links, differences = counts + counts.T, (counts - counts.T).sum(axis=1)
    statistic, rank = 0.0, 0
    for last in range(len(counts) - 1, 0, -1):
        own = links[last, :last]
        if pivot := float(own.sum()):
            statistic, rank = statistic + float(differences[last]) ** 2 / pivot, rank + 1
            differences[:last] += differences[last] * (own / pivot)
            links[:last, :last] += np.outer(own, own / pivot)
    return tail(statistic, rank) if rank else None


def _kappa(counts: Floats, disagreement: Floats, alpha: float) -> Estimate | None:
    """Return Cohen's (1968) κ for these disagreement weights, with Fleiss, Cohen and Everitt's (1969) variance."""
    shares = counts / counts.sum()
    rows, columns = shares.sum(axis=1), shares.sum(axis=0)
    by_row, by_column = (disagreement * columns).sum(axis=1), (disagreement * rows).sum(axis=1)
    observed, chance = float((disagreement * shares).sum()), float((rows * by_row).sum())
    if not chance:
        return None
    gain, loss = observed / chance * (by_row[:, None] + by_column), disagreement + observed
    return delta_estimate(1 - observed / chance, counts, gain / chance, loss / chance, alpha)


def _difference(a: float, b: float, c: float, d: float, z: float) -> Estimate:
    """Return the difference of paired proportions, with the interval of Newcombe's (1998) method 10.

    That method combines the margins' Wilson intervals, allowing for their correlation φ.
    """
    value, slack = (b - c) / (a + b + c + d), _one_minus_phi(*map(Fraction, (a, b, c, d)))

    def joined(first: float, second: float) -> float:
        return math.sqrt((first - second) ** 2 + 2 * slack * first * second)

    down = joined(_wilson_drop(a + b, c + d, z), _wilson_drop(b + d, a + c, z))
    up = joined(_wilson_drop(c + d, a + b, z), _wilson_drop(a + c, b + d, z))
    return Estimate(value, max(value - down, -1.0), min(value + up, 1.0))


def _wilson_drop(hits: float, misses: float, z: float) -> float:
    """Return how far Wilson's lower limit lies below the share, in a form that keeps its digits near a share of 1."""
    n = hits + misses
    return max(z * math.sqrt(hits * misses / n + z**2 / 4) + z**2 * (hits - misses) / (2 * n), 0) / (n + z**2)


def _one_minus_phi(a: Fraction, b: Fraction, c: Fraction, d: Fraction) -> float:
    """Return 1 − φ, with Newcombe's correction to a positive φ. Fractions keep the digits where φ is near 1."""
    margins, cross = (a + b) * (c + d) * (a + c) * (b + d), a * d - b * c
    if cross <= 0:
        return 1 + math.sqrt(cross**2 / margins) if cross else 1.0
    square = max(cross - (a + b + c + d) / 2, Fraction(0)) ** 2 / margins
    return float(1 - square) / (1 + math.sqrt(square))


def _mid_p(fewer: float, more: float) -> PValue:
    """Return McNemar's exact mid-p, which gives half weight to the splits that are as uneven as the observed one."""
    n = fewer + more
    log_own = float(log_poisson([fewer, more], n / 2).sum() - log_poisson(n, n))
    if fewer == more:
        return PValue(math.log1p(-math.exp(log_own) / 2))
    if log_own > _FAR_TAIL:
        lower_tail = float(special.betainc(more, fewer + 1, 0.5))
        return PValue(min(math.log(2 * lower_tail - math.exp(log_own)), 0.0))
    # The tail over its last term is more·∫(1 − t)^rate (1 − t²)^fewer dt, whose integrand is nearly exponential.
    rate, (nodes, weights) = more - fewer - 1, special.roots_laguerre(20)
    t = nodes / rate
    integral = float((weights * np.exp(nodes + rate * np.log1p(-t) + fewer * np.log1p(-t * t))).sum()) / rate
    return PValue(log_own + math.log(2 * more * integral - 1))
