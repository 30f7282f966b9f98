"""This module finds the confidence interval for λ = n·w², by inverting the non-central chi-squared distribution."""

import math
from collections.abc import Callable

import numpy as np

from powerdiv.answer.followup.interval_search import crossing
from powerdiv.basics.special import special
from powerdiv.chisquared.reference import log_upper_tail
from powerdiv.exact.ordering import log_total
from powerdiv.statistic.poisson import log_poisson

# The log probability of a statistic above the observed one (side 1) or below it (side −1), given λ.
LogTail = Callable[[float, int], float]

# Beyond this the saddle point gives λ to about eight digits, and the sum grows long.
_LARGEST_SUMMED = 10_000
_NEXT_TO_ZERO = 1e-30


def noncentrality_interval(x: float, df: int, tail: float) -> tuple[float, float]:
    """Return the confidence limits for the non-centrality λ, given the statistic x (Smithson, 2003).

    The probability above x is `tail` at the lower limit, and the probability below x is `tail` at the upper one. A
    limit is 0 where no λ is small enough, so a very small x has the interval from 0 to 0.
    """
    if x < 1e-300:
        return 0.0, 0.0
    log_tail = _mixture(x, df, tail) if x <= _LARGEST_SUMMED else _saddle_point(x, df)

    def limit(side: int) -> float:
        def excess(log_noncentrality: float) -> float:
            return side * (log_tail(math.exp(log_noncentrality), side) - math.log(tail))

        if excess(math.log(_NEXT_TO_ZERO)) >= 0:
            return 0.0
        guess = max(x - df, 1)
        return math.exp(crossing(excess, math.log(guess), max(guess**-0.5, 1e-12)))

    return limit(1), limit(-1)


def _mixture(x: float, df: int, tail: float) -> LogTail:
    """Return the tail function as a Poisson mixture of central tails with df + 2j, in logarithms to suit any α."""
    j = np.arange((math.sqrt(x / 2) + math.sqrt(-math.log(tail)) + 8) ** 2, dtype=np.float64)
    # Neighbouring central tails differ by these terms.
    gaps = log_poisson(df / 2 + j, x / 2)
    central = {
        1: np.logaddexp.accumulate(np.append(log_upper_tail(x, df), gaps[:-1])),
        -1: np.logaddexp.accumulate(gaps[::-1])[::-1],
    }
    log_factorials = special.gammaln(j + 1)
    return lambda noncentrality, side: (
        log_total(central[side] + j * math.log(noncentrality / 2) - log_factorials) - noncentrality / 2
    )


def _saddle_point(x: float, df: int) -> LogTail:
    """Return the tail function by Barndorff-Nielsen's (1986) saddle-point approximation, r* = r + ln(u/r)/r.

    It is arranged so that nothing cancels near the mean.
    """

    def log_tail(noncentrality: float, side: int) -> float:
        # The saddle point t has 1/(1 − 2t) = s = 1 + d.
        s = 2 * x / (df + math.hypot(df, 2 * math.sqrt(noncentrality) * math.sqrt(x)))
        d = (x - df - noncentrality) / (df + noncentrality * (s + 1)) or _NEXT_TO_ZERO
        h = 1 / 2 - d / 3 + d * d / 4 if abs(d) < 1e-4 else (1 - math.log1p(d) / d) / d
        g = 1 / 3 - d / 4 if abs(d) < 1e-4 else (1 / 2 - h) / d
        scale = df * h + noncentrality
        r = d * math.sqrt(scale)
        r_star = r + math.log1p(d * (df * g + noncentrality) / scale) / (2 * r)
        return float(special.log_ndtr(-side * r_star))

    return log_tail
