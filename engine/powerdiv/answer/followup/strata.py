"""This module estimates effects in stratified 2×2 tables, whose counts have the shape (layers, 2, 2)."""

import math
from dataclasses import dataclass

import numpy as np

from powerdiv.answer.followup.effects import Estimate, log_interval
from powerdiv.answer.followup.shares import normal_deviate
from powerdiv.basics.arrays import Bools, Floats
from powerdiv.chisquared.count_rules import broken_rules, is_shift_slight
from powerdiv.chisquared.tails import Tail, tail

_NEWTON_STEPS = 100


def common_odds_ratio(counts: Floats, alpha: float) -> Estimate | None:
    """Return Mantel and Haenszel's (1959) odds ratio, with the variance of Robins, Breslow and Greenland (1986).

    Return None if every layer has an empty row or column. An estimate of 0 or infinity has no interval.
    """
    a, b, c, d = counts[_is_informative(counts)].reshape(-1, 4).T
    n = a + b + c + d
    r, s, p, q = a * d / n, b * c / n, (a + d) / n, (b + c) / n
    top, bottom = float(r.sum()), float(s.sum())
    if not (top and bottom):
        return Estimate(math.inf if top else 0.0, None, None) if top or bottom else None
    variance = float(((p / top + q / bottom) * (r / top + s / bottom)).sum()) / 2
    return log_interval(top / bottom, variance, normal_deviate(alpha))


def common_relative_risk(counts: Floats, alpha: float) -> Estimate | None:
    """Return the Mantel-Haenszel relative risk of the first column, with Greenland and Robins' (1985) variance.

    Return None if it is 0/0. An estimate of 0 or infinity has no interval.
    """
    a, c, first, second = _risks(counts)
    n = first + second
    top, bottom = float((a * second / n).sum()), float((c * first / n).sum())
    if not (top and bottom):
        return Estimate(math.inf if top else 0.0, None, None) if top or bottom else None
    variance = float(((a * first * (second - c) + c * second * (first - a)) / n**2).sum()) / (top * bottom)
    return log_interval(top / bottom, variance, normal_deviate(alpha))


def common_risk_difference(counts: Floats, alpha: float) -> Estimate | None:
    """Return the Mantel-Haenszel risk difference for the first column, with Sato's (1989) variance.

    The interval is clipped to ±1. Return None if no layer has cases in both rows.
    """
    a, c, first, second = _risks(counts)
    n = first + second
    if not (weight := float((first * second / n).sum())):
        return None
    value = float(((a * second - c * first) / n).sum()) / weight
    p = ((first**2 * c - second**2 * a + first * second * (second - first) / 2) / n**2).sum()
    q = ((a * (second - c) + c * (first - a)) / (2 * n)).sum()
    margin = normal_deviate(alpha) * math.sqrt(max(value * p + q, 0)) / weight
    if (
        margin < 1e-7 and abs(value) > 1 - 1e-12
    ):  # Every case goes one way, which leaves no variance to estimate.
        return Estimate(value, None, None)
    return Estimate(value, max(value - margin, -1.0), min(value + margin, 1.0))


def _risks(counts: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """Return each row's first cell and then each row's total, for the layers that have cases in both rows."""
    totals = counts.sum(axis=2)
    kept = totals.all(axis=1)
    return counts[kept, 0, 0], counts[kept, 1, 0], totals[kept, 0], totals[kept, 1]


@dataclass(frozen=True)
class Homogeneity(Tail):
    """The result of the Breslow-Day test of equal odds ratios.

    `is_trusted` says whether each layer's expected counts, under the common odds ratio, are large enough for the
    chi-squared p-value.
    """

    is_trusted: bool


def homogeneity(counts: Floats) -> Homogeneity | None:
    """Return Breslow and Day's (1980) test that the layers share one odds ratio, with Tarone's (1985) correction.

    Return None if fewer than two layers are informative, or if the common odds ratio is 0 or infinite.
    """
    a, b, c, d = counts[_is_informative(counts)].reshape(-1, 4).T
    n = a + b + c + d
    top, bottom = float((a * d / n).sum()), float((b * c / n).sum())
    if len(n) < 2 or not (top and bottom):
        return None
    odds = top / bottom
    # The fitted table solves a quadratic. Its roots are written with positive terms, so that none cancels.
    root = np.sqrt(
        (a - d) ** 2 + (odds * (b - c)) ** 2 + 2 * odds * (2 * (a * d + b * c) + (a + d) * (b + c))
    )
    deviations = 2 * (a * d - odds * b * c) / (a + d + odds * (b + c) + root)
    variances = 1 / (_reciprocals(a, b, c, d, odds, root) + _reciprocals(b, a, d, c, 1 / odds, root / odds))
    centred = deviations - variances * (deviations.sum() / variances.sum())
    test = tail(float((centred**2 / variances).sum()), len(n) - 1)
    fitted = np.array([a - deviations, b + deviations, c + deviations, d - deviations])
    is_trusted = not broken_rules(fitted) and is_shift_slight(float((1 / (n - 1).clip(1)).sum()), test.df)
    return Homogeneity(test.log_p, test.x, test.df, test.notes, is_trusted)


def layer_odds_ratios(counts: Floats, alpha: float) -> list[Estimate | None]:
    """Return each layer's odds ratio with Woolf's interval, or None for a layer with an empty row or column.

    A zero cell gives 0 or infinity, with the exact conditional interval if all the counts are whole.
    """
    estimates: list[Estimate | None] = [None] * len(counts)
    z, informative, filled = normal_deviate(alpha), _is_informative(counts), counts.all(axis=(1, 2))
    for layer in np.flatnonzero(filled):
        a, b, c, d = counts[layer].ravel().tolist()
        estimates[layer] = log_interval(a / b * (d / c), 1 / a + 1 / b + 1 / c + 1 / d, z)
    layers = np.flatnonzero(informative & ~filled)
    infinite = (counts[layers, 0, 0] > 0) & (counts[layers, 1, 1] > 0)
    if (counts % 1).any():
        for layer, is_infinite in zip(layers, infinite, strict=True):
            estimates[layer] = Estimate(math.inf if is_infinite else 0.0, None, None)
        return estimates
    limits = _limits_above_zero(
        np.where(infinite[:, None, None], counts[layers, ::-1], counts[layers]), alpha
    )
    for layer, is_infinite, limit in zip(layers, infinite, limits.tolist(), strict=True):
        estimates[layer] = (
            Estimate(math.inf, 1 / limit, math.inf) if is_infinite else Estimate(0.0, 0.0, limit)
        )
    return estimates


def _is_informative(counts: Floats) -> Bools:
    return np.asarray(np.minimum(counts.sum(axis=1), counts.sum(axis=2)).min(axis=1) > 0)


def _reciprocals(a: Floats, b: Floats, c: Floats, d: Floats, odds: float, root: Floats) -> Floats:
    """Return 1/A + 1/D, where A and D are the diagonal of the table with these margins and this odds ratio."""
    least, gap = np.minimum(a, d), abs(a - d)
    fitted = 2 * odds * (least + b) * (least + c) / (gap + odds * (2 * least + b + c) + root)
    return np.asarray(1 / fitted + 1 / (fitted + gap))


def _limits_above_zero(counts: Floats, alpha: float) -> Floats:
    """Return `conditional_odds_ratio`'s upper limit for many tables at once, each with a zero on its diagonal.

    It is the odds ratio at which that cell is 0 with probability α/2. The logarithm of the reciprocal of this
    probability is convex in the log odds ratio, so Newton's method falls to the root from above.
    """
    a, b, c, d = counts.reshape(-1, 4).T[:, :, None]
    target = math.log(2) - math.log(alpha)
    k = np.arange(math.ceil(target + 10 * math.sqrt(target) + 30))  # The cell's mean is at most `target`.
    with np.errstate(divide="ignore"):
        ratios = np.log(np.maximum(b - k, 0) * np.maximum(c - k, 0) / ((a + k + 1) * (d + k + 1)))
    log_weights = np.pad(ratios.cumsum(axis=1), ((0, 0), (1, 0)))
    steps = np.arange(len(k) + 1)
    log_odds = ((target - log_weights[:, 1:]) / steps[1:]).min(axis=1)
    for _ in range(_NEWTON_STEPS):
        logs = log_weights + log_odds[:, None] * steps
        weights = np.exp(logs - logs.max(axis=1, keepdims=True))
        total = weights.sum(axis=1)
        change = (logs.max(axis=1) + np.log(total) - target) * total / (weights * steps).sum(axis=1)
        log_odds -= change
        if (abs(change) < 1e-9).all():
            break
    with np.errstate(over="ignore"):
        return np.asarray(np.exp(log_odds))
