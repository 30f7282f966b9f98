"""This module gives the confidence interval for a rate that was estimated by simulation."""

from powerdiv.basics.special import special

CONFIDENCE = 0.99


def clopper_pearson(hits: int, trials: int) -> tuple[float, float]:
    """Return the exact (Clopper-Pearson) 99% confidence interval for a binomial probability."""
    tail = (1 - CONFIDENCE) / 2
    low = float(special.betaincinv(hits, trials - hits + 1, tail)) if hits else 0.0
    high = float(special.betaincinv(hits + 1, trials - hits, 1 - tail)) if hits < trials else 1.0
    return low, high
