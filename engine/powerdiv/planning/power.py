"""This module solves for power, sample size, effect size or significance level.

Power comes from the non-central chi-squared distribution with parameter n·w² (Altun, 2024, (6.1) and (6.2)). Plans
for two proportions use the formula in `two_groups`.
"""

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
    """A study's power, sample size, effect size and significance level, as `solve_power` returns them.

    Attributes
    ----------
    power : float
        The probability of rejecting the null hypothesis, by the large-sample formula.
    n : float
        The total sample size.
    w : float
        Cohen's effect size.
    df : int
        The degrees of freedom.
    alpha : float
        The significance level.
    proportions : tuple of float or None
        The two groups' true proportions, in a plan for two proportions.
    group_sizes : tuple of int or None
        The sizes of those two groups, which sum to `n`.
    exact_power : float or None
        The power for two proportions, summed over both binomial distributions. It is None for any other plan,
        or if there are too many tables to enumerate.
    one_sided : bool
        Whether the test is one-sided, in the direction in which the proportions differ.
    detectable_above, detectable_below : float or None
        If the second proportion was solved for, the nearest ones above and below the first that give the power.
        Either is None if there is none on its side. The rest of the plan is for the one above, if it exists.
    critical_value : float
        The value beyond which the test rejects: of the chi-squared statistic, or of z if `one_sided`.
    noncentrality : float
        The non-centrality parameter, n·w².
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
        """Return the critical value of the statistic or, if `one_sided`, of z with the expected direction positive."""
        return critical_value(self.alpha, self.df, self.one_sided)

    @property
    def noncentrality(self) -> float:
        """Return the non-centrality parameter, n·w²."""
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
    """Solve for a chi-squared test's power, sample size, effect size or significance level.

    Give `df` and all but one of `w`, `n`, `power` and `alpha`, and the one that is None is solved for. To compare
    two independent groups, give `proportions` in place of `w` and `df`.

    Parameters
    ----------
    df : int, optional
        The degrees of freedom, which are required unless `proportions` is given.
    w : float, optional
        Cohen's effect size. By convention 0.1 is small, 0.3 is medium and 0.5 is large.
    n : float, optional
        The sample size. With `proportions` it is the total of both groups.
    power : float, optional
        The power to reach, between 0 and 1.
    alpha : float or None, default 0.05
        The significance level. Pass None to solve for it.
    proportions : float or pair of float, optional
        The true proportions in two groups. Given only the first, with `n`, `power` and `alpha`, the second is
        solved for.
    ratio : float, optional
        With `proportions`, the second group's size divided by the first's. The default is 1.
    one_sided : bool, default False
        With `proportions`, whether the test is one-sided, in the direction in which they differ.

    Returns
    -------
    Plan
        The completed plan. A solved `n` is the smallest whole number that reaches the power, and the plan holds
        the power at that `n`, which may be a little above the target.

    Raises
    ------
    InputError
        If the arguments do not leave exactly one unknown, one is out of range, or there is no solution.

    Examples
    --------
    >>> import powerdiv
    >>> plan = powerdiv.solve_power(w=0.3, df=4, power=0.8)
    >>> plan.n, round(plan.power, 2)
    (133, 0.8)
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
    """Return the same study's plan for the lower detectable proportion, or None unless there is one on each side."""
    if not (plan.proportions and plan.group_sizes and plan.detectable_above and plan.detectable_below):
        return None
    lower = _groups_plan(
        (plan.proportions[0], plan.detectable_below), plan.group_sizes, plan.alpha, plan.one_sided
    )
    return replace(lower, detectable_below=plan.detectable_below)


def groups_of(plan: Plan) -> TwoGroups | None:
    """Return the two groups of a plan for two proportions, or None for any other plan."""
    if plan.proportions and plan.group_sizes:
        return TwoGroups(*plan.proportions, *plan.group_sizes, plan.one_sided)
    return None


def effect_size(analysis: Analysis) -> float:
    """Return a table's observed effect size, w = √(CR(δ)/n).

    Raise `InputError` if the table has survey weights or the statistic is infinite.
    """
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
    """Return the power at each of the sample `sizes`, by the non-central chi-squared formula."""
    critical = float(upper_quantile(alpha, df))
    return np.array([noncentral_tail(critical, df, n * w**2) for n in np.ravel(sizes).tolist()])


def groups_power_curve(groups: TwoGroups, totals: Floats, critical: float) -> Floats:
    """Return the power at each positive total sample size, keeping the ratio of the two groups' sizes."""
    scaled = (replace(groups, n1=groups.n1 * k, n2=groups.n2 * k) for k in (totals / groups.n).tolist())
    return np.array([each.power(critical) for each in scaled])


def alternative_density(plan: Plan, points: int = 300) -> tuple[Floats, Floats]:
    """Return x and the density of the statistic at the planned effect, within 4.5 standard deviations of its mean."""
    scale = groups.variance_ratio if (groups := groups_of(plan)) else 1.0
    shift = plan.noncentrality / scale
    mean, spread = scale * (plan.df + shift), scale * math.sqrt(2 * plan.df + 4 * shift)
    edges = np.linspace(max(mean - 4.5 * spread, 0), mean + 4.5 * spread, points + 1)
    tails = np.array([noncentral_tail(x / scale, plan.df, shift) for x in edges.tolist()])
    return (edges[1:] + edges[:-1]) / 2, -np.diff(tails) / (9 * spread / points if edges[0] else edges[1])
