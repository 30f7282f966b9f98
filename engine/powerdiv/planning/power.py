"""Power by the non-central chi-squared distribution with parameter n·w² (Altun, 2024, (6.1) and (6.2))."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from powerdiv.answer.analysis import Analysis
from powerdiv.basics.arrays import Floats
from powerdiv.basics.errors import InputError
from powerdiv.basics.limits import MAX_TOTAL, check_alpha, check_df, check_number, check_probability
from powerdiv.basics.roots import least_enough
from powerdiv.chisquared.noncentral import noncentral_tail
from powerdiv.chisquared.reference import log_upper_tail, upper_quantile

# Cohen (1988).
CONVENTIONS = {"small": 0.1, "medium": 0.3, "large": 0.5}

OBSERVED_POWER_WARNING = (
    "This is power at the observed effect. "
    "It is for planning a new study, and is no evidence about this sample."
)

_MAX_W = 1e100


@dataclass(frozen=True)
class Plan:
    """A test at level `alpha` with `df` degrees of freedom has this `power` for effect `w` in `n` cases."""

    power: float
    n: float
    w: float
    df: int
    alpha: float

    @property
    def critical_value(self) -> float:
        return float(upper_quantile(self.alpha, self.df))

    @property
    def noncentrality(self) -> float:
        return self.n * self.w**2


def solve_power(
    *,
    df: int,
    w: float | None = None,
    n: float | None = None,
    power: float | None = None,
    alpha: float | None = 0.05,
) -> Plan:
    """Find whichever one of `w`, `n`, `power` and `alpha` is None.

    A solved n is the smallest whole number that reaches the power, and the result holds its own power.
    """
    df = check_df(df)
    if sum(value is None for value in (w, n, power, alpha)) != 1:
        raise InputError("Give all but one of w, n, power and α (alpha); that one is solved for.")
    w = None if w is None else check_number(w, "The effect size w")
    n = None if n is None else check_number(n, "The sample size n")
    if w is not None and not 0 <= w <= _MAX_W:
        raise InputError(f"The effect size w is {w:g}, but it must be finite and not negative.")
    if n is not None and not 0 < n <= MAX_TOTAL:
        raise InputError(f"The sample size n is {n:g}, but it must be positive, up to the limit of 10^15.")
    target = math.nan if power is None else check_probability(power, "The power")
    if alpha is None:
        assert n is not None and w is not None
        alpha = _solve_alpha(n * w**2, df, target)
    alpha = check_alpha(alpha)
    critical = float(upper_quantile(alpha, df))
    if w is None or n is None:
        if target <= alpha:
            raise InputError(
                f"The power is {target:g}, but any test has more power than its α (alpha), {alpha:g}."
            )
        needed = least_enough(lambda shift: noncentral_tail(critical, df, shift) >= target)
        w, n = (math.sqrt(needed / n), n) if n else (w, _whole_n(needed, w or 0.0, target))
    assert w is not None
    return Plan(noncentral_tail(critical, df, n * w**2), n, w, df, alpha)


def effect_size(analysis: Analysis) -> float:
    """w = √(CR(δ)/n)."""
    if math.isinf(analysis.statistic):
        raise InputError(
            "The statistic is infinite at this δ, so it gives no effect size. Choose δ above −1."
        )
    return math.sqrt(analysis.statistic / analysis.n)


def _whole_n(noncentrality: float, w: float, target: float) -> int:
    if w**2 * MAX_TOTAL < noncentrality:
        cause = "there is no effect to detect" if w == 0 else "n would pass the limit of 10^15"
        raise InputError(f"A power of {target:g} is unreachable: with effect size w = {w:g}, {cause}.")
    return max(math.ceil(noncentrality / w**2), 1)


def _solve_alpha(noncentrality: float, df: int, target: float) -> float:
    critical = least_enough(lambda x: noncentral_tail(x, df, noncentrality) <= target)
    alpha = math.exp(log_upper_tail(critical, df))
    if not 0 < alpha < 1:
        raise InputError(
            f"The power is above {target:g} at every α (alpha) down to 1e-300, so there is none to find."
        )
    return alpha


def power_curve(w: float, sizes: ArrayLike, df: int, alpha: float) -> Floats:
    critical = float(upper_quantile(alpha, df))
    return np.array([noncentral_tail(critical, df, n * w**2) for n in np.ravel(sizes).tolist()])


def alternative_density(plan: Plan, points: int = 300) -> tuple[Floats, Floats]:
    """Points (x, density) over the visible part of the statistic's distribution at the planned effect."""
    mean, spread = plan.df + plan.noncentrality, math.sqrt(2 * plan.df + 4 * plan.noncentrality)
    edges = np.linspace(max(mean - 4.5 * spread, 0), mean + 4.5 * spread, points + 1)
    tails = np.array([noncentral_tail(x, plan.df, plan.noncentrality) for x in edges.tolist()])
    return (edges[1:] + edges[:-1]) / 2, -np.diff(tails) / (9 * spread / points if edges[0] else edges[1])
