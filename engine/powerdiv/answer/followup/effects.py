"""Effect sizes. They come from Pearson's X² without Yates' correction, whatever δ is being tested."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from powerdiv.designs.design import Design


@dataclass(frozen=True)
class Estimate:
    """A value with its confidence interval. There is no interval where a zero count makes it unbounded."""

    value: float
    low: float | None
    high: float | None


@dataclass(frozen=True)
class Effects:
    """Goodness of fit has `cohens_w` alone. `phi` is signed for a 2×2 table, and equals w otherwise.

    The three estimates are for 2×2 tables. They compare the first column's share in the first row with its
    share in the second row, with intervals at `confidence`.
    """

    cohens_w: float
    cramers_v: float | None
    phi: float | None
    confidence: float
    odds_ratio: Estimate | None = None
    relative_risk: Estimate | None = None
    risk_difference: Estimate | None = None


def effects(design: Design, alpha: float) -> Effects:
    w = math.sqrt((design.deviation**2 / design.expected).sum() / design.n)
    if design.is_one_way:
        return Effects(w, None, None, 1 - alpha)
    v = min(w / math.sqrt(min(design.observed.shape) - 1), 1.0)
    if design.df > 1:
        return Effects(w, v, w, 1 - alpha)
    z = -float(scipy.special.ndtri(alpha / 2))
    a, b, c, d = design.observed.ravel()
    with np.errstate(divide="ignore"):
        odds_ratio = _log_interval(a * d / (b * c), 1 / a + 1 / b + 1 / c + 1 / d, z)  # Woolf (1955)
        # Katz and others (1978), with 1/a − 1/(a + b) rearranged so that it does not cancel.
        relative_risk = _log_interval(a / (a + b) / (c / (c + d)), b / (a * (a + b)) + d / (c * (c + d)), z)
    phi = math.copysign(v, design.deviation[0, 0])
    return Effects(w, v, phi, 1 - alpha, odds_ratio, relative_risk, _newcombe(a, a + b, c, c + d, z))


def _log_interval(ratio: float, variance: float, z: float) -> Estimate:
    margin = z * math.sqrt(variance)
    if margin > 300:
        return Estimate(float(ratio), None, None)
    return Estimate(float(ratio), float(ratio * math.exp(-margin)), float(ratio * math.exp(margin)))


def _newcombe(x1: float, n1: float, x2: float, n2: float, z: float) -> Estimate:
    """Newcombe's (1998) interval for p₁ − p₂, which joins the two Wilson intervals."""
    p1, p2 = float(x1 / n1), float(x2 / n2)
    (low1, high1), (low2, high2) = _wilson(p1, n1, z), _wilson(p2, n2, z)
    return Estimate(
        p1 - p2, p1 - p2 - math.hypot(p1 - low1, high2 - p2), p1 - p2 + math.hypot(high1 - p1, p2 - low2)
    )


def _wilson(p: float, n: float, z: float) -> tuple[float, float]:
    centre, margin = n * p + z**2 / 2, z * math.sqrt(n * p * (1 - p) + z**2 / 4)
    return (centre - margin) / (n + z**2), (centre + margin) / (n + z**2)
