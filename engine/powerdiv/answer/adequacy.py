"""This module decides whether the chi-squared p-value can be trusted.

The rules depend on the expected counts and on δ, and never on the value of the statistic or its p-value.
"""

import numpy as np

from powerdiv.basics.arrays import Floats
from powerdiv.basics.formatting import format_number
from powerdiv.basics.notes import Note
from powerdiv.basics.special import special
from powerdiv.chisquared.count_rules import ROUNDING, broken_rules, is_shift_slight
from powerdiv.chisquared.reference import rough_quantile
from powerdiv.designs.design import Design
from powerdiv.designs.rao_scott import FEWEST_CLUSTERS, RaoScott
from powerdiv.statistic.divergence import contributions
from powerdiv.statistic.family import member
from powerdiv.statistic.poisson import log_poisson

SPARSE_BELOW = 5
# A note with one of these codes means that the chi-squared p-value is not trusted to decide the verdict.
DISTRUST = frozenset({"small-expected", "unreliable-delta"})
# A note with one of these codes means that a table with survey weights gets no verdict.
SURVEY_OBSTACLES = frozenset({"few-clusters", "unreliable-delta"})
_CAUTIOUS_DELTAS = (-1, 2)

# This is the highest actual type-I error rate that is accepted at the nominal α = 0.05.
_HIGHEST_LEVEL = 0.077
_STEPS = 100
# Discreteness is not checked once every expected count is at least this large.
_SMOOTH_FROM = 200


def is_delta_reliable(expected: Floats, df: int, delta: float, known_shift: float = 0) -> bool:
    """Return whether the expected counts are large enough for the chi-squared p-value at this δ.

    They are if Cressie and Read's (1984) correction to the statistic's mean, added to any `known_shift` in that
    mean, is slight beside the statistic's standard deviation.
    """
    shift = (delta - 1) * (3 * delta - 2) / 12 * float((1 / expected).sum())
    return is_shift_slight(shift + known_shift, df)


def one_way_level(design: Design, delta: float) -> float:
    """Return the actual type-I error rate of a one-way table's chi-squared test at the nominal α = 0.05.

    The count of the rarest category is taken as binomial, any others with an expected count below 5 as Poisson, and
    the contribution of the rest as chi-squared. With two categories the result is exact.
    """
    n, (rare, *others) = round(design.n), np.sort(design.expected.ravel()).tolist()
    critical, thin = float(rough_quantile(0.05, design.df)), [e for e in others[: design.df - 1] if e < 5]
    count = np.arange(min(n, 3 * rare + 30) + 1)
    chance = np.exp(log_poisson(count, rare) + log_poisson(n - count, n - rare) - log_poisson(n, n))
    own = contributions(count, rare, delta) + contributions(n - count, n - rare, delta)
    # The distribution of the Poisson categories' summed contributions is convolved on a grid that ends at the
    # critical value.
    step, added = critical / _STEPS, np.ones(1)
    for mean in thin:
        places = np.rint(np.minimum(contributions(np.arange(30), mean, delta), critical) / step).astype(
            np.int64
        )
        added = np.convolve(added, np.bincount(places, np.exp(log_poisson(np.arange(30), mean))))[:_STEPS]
    room, df = (
        np.maximum(critical - own[:, None] - step * np.arange(len(added)), 0),
        design.df - 1 - len(thin),
    )
    accepted = (special.chdtr(df, room) if df else room > 0) @ added
    return float(chance @ ((1 - accepted) * np.isfinite(own)))


def _is_lumpy(design: Design, delta: float) -> bool:
    """Return whether a one-way table's counts are so discrete that its chi-squared test rejects too often.

    This can happen although the other rules are met, because a rare category has few possible counts. G² on ten
    tosses of a coin is an example.
    """
    applies = design.is_one_way and design.is_integer and design.expected.min() < _SMOOTH_FROM
    return applies and one_way_level(design, delta) > _HIGHEST_LEVEL


def _survey_notes(rao_scott: RaoScott, df: int, delta: float) -> list[Note]:
    """Return warnings if a survey has too few clusters, or is too small for the usual F test or for this δ."""
    if rao_scott.clusters < FEWEST_CLUSTERS:
        message = f"{rao_scott.thinness}, too few to show its sampling error. Merge it, or leave it out."
        return [Note("few-clusters", message)]
    notes, (low, high) = [], _CAUTIOUS_DELTAS
    if rao_scott.doubt:
        notes.append(Note("small-expected", f"The usual F may reject too often here: {rao_scott.doubt}."))
    if not is_delta_reliable(rao_scott.effective, df, delta) or (notes and not low <= delta <= high):
        message = f"At δ = {member(delta).written}, the test needs a larger survey than this. Choose δ from 2/3 to 1."
        notes.append(Note("unreliable-delta", message))
    return notes


def adequacy_notes(design: Design, delta: float) -> list[Note]:
    """Return the warnings about whether the table is large enough for its large-sample p-value at this δ.

    A note whose code is in `DISTRUST` is a reason not to trust the chi-squared p-value. The note on sparseness is
    only a remark.
    """
    if design.rao_scott:
        return _survey_notes(design.rao_scott, design.df, delta)
    notes, expected = [], design.expected
    if rules := broken_rules(expected):
        small = int((expected * ROUNDING < 5).sum())
        message = (
            f"Expected counts are too small for the chi-squared p-value: {small:,} of {expected.size:,} are "
            f"below 5, and the smallest is {format_number(expected.min(), 3)}. That breaks {rules[0]}."
        )
        notes.append(Note("small-expected", message))
    if not is_shift_slight(design.mean_shift, design.df):
        message = (
            "The layers are too many and too small for the chi-squared p-value within them: with no "
            f"association, X² would average {format_number(design.df + design.mean_shift, 4)} "
            f"and not {design.df:,}."
        )
        notes += [] if notes else [Note("small-expected", message)]
    known_shift = 0 if notes else design.mean_shift
    if not is_delta_reliable(expected, design.df, delta, known_shift):
        message = (
            f"At δ = {member(delta).written}, the chi-squared p-value needs larger counts than these. "
            "It is most accurate for δ from 2/3 to 1."
        )
        notes.append(Note("unreliable-delta", message))
    alone = design.blocks[0] if design.df == 1 else design
    if not notes and _is_lumpy(alone, delta):
        message = (
            f"With counts this small, the chi-squared test at δ = {member(delta).written} would reject a true null "
            f"{one_way_level(alone, delta):.1%} of the time at α = 0.05."
        )
        notes.append(Note("small-expected", message))
    if (index := float(design.observed.sum()) / expected.size) < SPARSE_BELOW:
        message = (
            f"The table is sparse: its mean count per cell (the sparseness index) is "
            f"{format_number(index, 3)}, under {SPARSE_BELOW}."
        )
        notes.append(Note("sparse", message))
    return notes
