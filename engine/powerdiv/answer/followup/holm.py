"""This module adjusts p-values for multiple comparisons."""

import numpy as np

from powerdiv.basics.arrays import Floats


def holm(log_p: Floats) -> Floats:
    """Return Holm-adjusted log p-values in the same shape. NaN stands for no test, and is not counted."""
    flat = log_p.ravel()
    order = np.argsort(flat)[: np.count_nonzero(~np.isnan(flat))]
    adjusted = np.full(flat.shape, np.nan)
    adjusted[order] = np.minimum(np.maximum.accumulate(flat[order] + np.log(np.arange(len(order), 0, -1))), 0)
    return adjusted.reshape(log_p.shape)


def false_discovery(log_p: Floats) -> Floats:
    """Return a flat array of log p-values adjusted for the false discovery rate (Benjamini and Hochberg, 1995).

    NaN stands for no test, and is not counted.
    """
    order = np.argsort(log_p)[: np.count_nonzero(~np.isnan(log_p))][::-1]
    adjusted = np.full(log_p.shape, np.nan)
    ranks = np.arange(len(order), 0, -1)
    adjusted[order] = np.minimum.accumulate(log_p[order] + np.log(len(order) / ranks))
    return adjusted
