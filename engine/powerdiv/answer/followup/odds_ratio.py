"""This module estimates a 2×2 table's odds ratio given both margins, with its exact interval (Cornfield, 1956)."""

import math

import numpy as np

from powerdiv.answer.followup.interval_search import crossing
from powerdiv.basics.special import special
from powerdiv.exact.ordering import log_total

# From this standard deviation of the first cell, the normal limit gives about nine digits at α = 0.05.
_WIDEST_SUMMED = 1000


def conditional_odds_ratio(a: float, b: float, c: float, d: float, tail: float) -> tuple[float, float, float]:
    """Return the conditional maximum-likelihood odds ratio of [[a, b], [c, d]], and its lower and upper limits.

    With A the first cell's count given the margins, these are the odds ratios at which the mean of A is a, at which
    P(A ≥ a) is `tail`, and at which P(A ≤ a) is `tail`.
    """
    z = -float(special.ndtri(tail))
    spread = sum(1 / (count + 1) for count in (a, b, c, d)) ** -0.5
    logs = _normal(a, b, c, d, z) if spread > _WIDEST_SUMMED else _summed(a, b, c, d, tail, z, spread)
    with np.errstate(over="ignore"):
        value, low, high = np.exp(logs).tolist()
    return value, low, high


def _summed(a: float, b: float, c: float, d: float, tail: float, z: float, spread: float) -> list[float]:
    """Return the log estimate and log limits, by summing the non-central hypergeometric distribution around a."""
    # The mean moves z standard deviations to reach a limit, and each step adds at most 1 to the variance.
    reach = math.ceil((z + 9) * (spread + z + 9))
    back, on = int(min(a, d, reach)), int(min(b, c, reach))
    steps = np.arange(-back, on + 1, dtype=np.float64)
    # Weights are taken at a rough estimate, where the ratios of neighbours are near 1 and keep their digits.
    rough, k = (a + 0.5) * (d + 0.5) / ((b + 0.5) * (c + 0.5)), steps[:-1]
    log_weights = np.append(0, np.log(rough * (b - k) * (c - k) / ((a + k + 1) * (d + k + 1))).cumsum())
    log_weights -= log_weights[back]

    def mean(shift: float) -> float:
        logs = log_weights + shift * steps
        return float((steps * np.exp(logs - log_total(logs))).sum())

    def excess(shift: float, part: slice) -> float:
        logs = log_weights + shift * steps
        return log_total(logs[part]) - log_total(logs) - math.log(tail)

    step = 1 / spread
    value = crossing(mean, 0, step) if back and on else math.inf if back else -math.inf
    low = crossing(lambda shift: excess(shift, np.s_[back:]), -z * step, step) if back else -math.inf
    high = crossing(lambda shift: -excess(shift, np.s_[: back + 1]), z * step, step) if on else math.inf
    return [math.log(rough) + shift for shift in (value, low, high)]


def _normal(a: float, b: float, c: float, d: float, z: float) -> list[float]:
    """Return the log estimate and Woolf's log limits, with Cornish-Fisher terms for continuity, bias and skewness."""
    variance = 1 / a + 1 / b + 1 / c + 1 / d
    centre = math.log(a * d / (b * c)) + (1 / a - 1 / b - 1 / c + 1 / d) / 2
    skew = (1 / a**2 - 1 / b**2 - 1 / c**2 + 1 / d**2) / variance
    middle, margin = centre - (z**2 + 2) * skew / 6, z * math.sqrt(variance) + variance / 2
    return [centre - skew / 2, middle - margin, middle + margin]
