"""Power by the non-central chi-squared distribution with parameter n·w² (Altun, 2024, (6.1) and (6.2))."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from powerdiv.answer.analysis import Analysis
from powerdiv.basics.arrays import Floats
from powerdiv.basics.errors import InputError
from powerdiv.basics.limits import MAX_TOTAL, check_alpha, check_df, check_number, check_probability
from powerdiv.basics.roots import least_enough
from powerdiv.chisquared.noncentral import noncentral_tail
from powerdiv.chisquared.normal import critical_z
from powerdiv.chisquared.reference import log_upper_tail, upper_quantile
from powerdiv.planning.two_groups import (
    TwoGroups,
    check_proportions,
    check_ratio,
    critical_value,
    detectable,
    least_sizes,
    split_total,
)

# Cohen (1988).
CONVENTIONS = {"small": 0.1, "medium": 0.3, "large": 0.5}

OBSERVED_POWER_WARNING = (
    "This is power at the observed effect. "
    "It is for planning a new study, and is no evidence about this sample."
)

_MAX_W = 1e100


@dataclass(frozen=True)
class Plan:
    """A test at level `alpha` with `df` degrees of freedom has this `power` for effect `w` in `n` cases.

    A plan for two `proportions` also has the `group_sizes`, which sum to `n`, and their `exact_power`
    unless there are too many tables to list. If the second proportion was solved for, it is
    `detectable_above`, or else `detectable_below`. Either is None where no proportion gives the power.
    """

    power: float
    n: float
    w: float
    df: int
    alpha: float
    proportions: tuple[float, float] | None = None
    group_sizes: tuple[int, int] | None = None
    exact_power: float | None = None
    one_sided: bool = False
    detectable_above: float | None = None
    detectable_below: float | None = None

    @property
    def critical_value(self) -> float:
        """Of the statistic, or if `one_sided` of z, signed so that the expected way is positive."""
        return critical_value(self.alpha, self.df, self.one_sided)

    @property
    def noncentrality(self) -> float:
        return self.n * self.w**2


def solve_power(
    *,
    df: int | None = None,
    w: float | None = None,
    n: float | None = None,
    power: float | None = None,
    alpha: float | None = 0.05,
    proportions: ArrayLike | Sequence[float | None] | None = None,
    ratio: float | None = None,
    one_sided: bool = False,
) -> Plan:
    """Find whichever one of `w`, `n`, `power` and `alpha` is None.

    A solved n is the smallest whole number that reaches the power, and the result holds its own power.

    Two `proportions` take the place of `w` and `df`. Then `n` is the total of both groups, and `ratio`
    is the second group's size over the first's, which is 1 unless given. A `one_sided` test looks the
    way that they differ. Given only the first proportion, and all of the rest, this finds the second.
    """
    if proportions is not None:
        if w is not None or (df is not None and check_df(df) != 1):
            raise InputError("Two proportions settle w and df, so give either them or w and df.")
        ratio = 1.0 if ratio is None else check_ratio(ratio)
        first, second = check_proportions(proportions)
        if second is None:
            return _solve_proportion(first, ratio, n, power, alpha, bool(one_sided))
        return _solve_groups((first, second), ratio, n, power, alpha, bool(one_sided))
    if one_sided:
        raise InputError("A one-sided test can be planned only for two proportions.")
    if ratio is not None:
        raise InputError("A group ratio applies only with two proportions.")
    if df is None:
        raise InputError("Give df (degrees of freedom), or two proportions.")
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
        alpha = _solve_alpha(partial(noncentral_tail, df=df, noncentrality=n * w**2), df, target)
    alpha = check_alpha(alpha)
    critical = float(upper_quantile(alpha, df))
    if w is None or n is None:
        _check_above_alpha(target, alpha)
        needed = least_enough(lambda shift: noncentral_tail(critical, df, shift) >= target)
        w, n = (math.sqrt(needed / n), n) if n else (w, _whole_n(needed, w or 0.0, target))
    assert w is not None
    return Plan(noncentral_tail(critical, df, n * w**2), n, w, df, alpha)


def _solve_groups(
    proportions: tuple[float, float],
    ratio: float,
    n: float | None,
    power: float | None,
    alpha: float | None,
    one_sided: bool,
) -> Plan:
    if sum(value is None for value in (n, power, alpha)) != 1:
        raise InputError(
            "With two proportions, give all but one of n, power and α (alpha); that one is solved for."
        )
    target = math.nan if power is None else check_probability(power, "The power")
    sizes = None if n is None else split_total(n, ratio)
    if alpha is None:
        assert sizes is not None
        groups = TwoGroups(*proportions, *sizes, one_sided)
        alpha = _one_sided_alpha(groups, target) if one_sided else _solve_alpha(groups.power, 1, target)
    alpha = check_alpha(alpha)
    critical = critical_value(alpha, 1, one_sided)
    if sizes is None:
        _check_above_alpha(target, alpha)
        sizes = least_sizes(
            lambda tried: TwoGroups(*proportions, *tried, one_sided).power(critical) >= target, ratio
        )
    return _groups_plan(proportions, sizes, alpha, one_sided)


def _groups_plan(
    proportions: tuple[float, float], sizes: tuple[int, int], alpha: float, one_sided: bool
) -> Plan:
    groups, critical = TwoGroups(*proportions, *sizes, one_sided), critical_value(alpha, 1, one_sided)
    exact = groups.exact_power(critical)
    return Plan(groups.power(critical), groups.n, groups.w, 1, alpha, proportions, sizes, exact, one_sided)


def _solve_proportion(
    first: float, ratio: float, n: float | None, power: float | None, alpha: float | None, one_sided: bool
) -> Plan:
    if n is None or power is None or alpha is None:
        raise InputError(
            "Give two proportions, such as 0.3 and 0.5. "
            "Or, to find the second that a study could detect, give the first with n, power and α (alpha)."
        )
    target, sizes, alpha = check_probability(power, "The power"), split_total(n, ratio), check_alpha(alpha)
    _check_above_alpha(target, alpha)
    groups, critical = TwoGroups(first, first, *sizes, one_sided), critical_value(alpha, 1, one_sided)
    above, below = (detectable(groups, critical, target, is_above) for is_above in (True, False))
    if (second := above or below) is None:
        raise InputError(
            f"With a total n of {groups.n:,}, no proportion above or below {first:g} can be detected "
            f"with a power of {target:g}. Raise n, or lower the power."
        )
    plan = _groups_plan((first, second), sizes, alpha, one_sided)
    return replace(plan, detectable_above=above, detectable_below=below)


def downward_plan(plan: Plan) -> Plan | None:
    """Where a proportion can be detected on each side, the same study's plan for the lower one."""
    if not (plan.proportions and plan.group_sizes and plan.detectable_above and plan.detectable_below):
        return None
    lower = _groups_plan(
        (plan.proportions[0], plan.detectable_below), plan.group_sizes, plan.alpha, plan.one_sided
    )
    return replace(lower, detectable_below=plan.detectable_below)


def groups_of(plan: Plan) -> TwoGroups | None:
    if plan.proportions and plan.group_sizes:
        return TwoGroups(*plan.proportions, *plan.group_sizes, plan.one_sided)
    return None


def effect_size(analysis: Analysis) -> float:
    """w = √(CR(δ)/n)."""
    if analysis.design.rao_scott:
        raise InputError("A plan assumes a simple random sample, so it takes no table with survey weights.")
    if math.isinf(analysis.statistic):
        raise InputError(
            "The statistic is infinite at this δ, so it gives no effect size. Choose δ above −1."
        )
    return math.sqrt(analysis.statistic / analysis.n)


def _check_above_alpha(target: float, alpha: float) -> None:
    if target <= alpha:
        raise InputError(
            f"The power is {target:g}, but any test has more power than its α (alpha), {alpha:g}."
        )


def _whole_n(noncentrality: float, w: float, target: float) -> int:
    if w**2 * MAX_TOTAL < noncentrality:
        cause = "there is no effect to detect" if w == 0 else "n would pass the limit of 10^15"
        raise InputError(f"A power of {target:g} is unreachable: with effect size w = {w:g}, {cause}.")
    return max(math.ceil(noncentrality / w**2), 1)


def _solve_alpha(power_at: Callable[[float], float], df: int, target: float) -> float:
    critical = least_enough(lambda x: power_at(x) <= target)
    return _found_alpha(math.exp(log_upper_tail(critical, df)), target)


def _one_sided_alpha(groups: TwoGroups, target: float) -> float:
    critical = groups.mean_z + critical_z(target, True) * math.sqrt(groups.variance_ratio)
    return _found_alpha(math.erfc(critical / math.sqrt(2)) / 2, target)


def _found_alpha(alpha: float, target: float) -> float:
    if not 0 < alpha < 1:
        raise InputError(
            f"The power is above {target:g} at every α (alpha) down to 1e-300, so there is none to find."
        )
    return alpha


def power_curve(w: float, sizes: ArrayLike, df: int, alpha: float) -> Floats:
    critical = float(upper_quantile(alpha, df))
    return np.array([noncentral_tail(critical, df, n * w**2) for n in np.ravel(sizes).tolist()])


def groups_power_curve(groups: TwoGroups, totals: Floats, critical: float) -> Floats:
    """At positive totals, shared between the groups as theirs is."""
    scaled = (replace(groups, n1=groups.n1 * k, n2=groups.n2 * k) for k in (totals / groups.n).tolist())
    return np.array([each.power(critical) for each in scaled])


def alternative_density(plan: Plan, points: int = 300) -> tuple[Floats, Floats]:
    """Points (x, density) over the visible part of the statistic's distribution at the planned effect."""
    scale = groups.variance_ratio if (groups := groups_of(plan)) else 1.0
    shift = plan.noncentrality / scale
    mean, spread = scale * (plan.df + shift), scale * math.sqrt(2 * plan.df + 4 * shift)
    edges = np.linspace(max(mean - 4.5 * spread, 0), mean + 4.5 * spread, points + 1)
    tails = np.array([noncentral_tail(x / scale, plan.df, shift) for x in edges.tolist()])
    return (edges[1:] + edges[:-1]) / 2, -np.diff(tails) / (9 * spread / points if edges[0] else edges[1])
