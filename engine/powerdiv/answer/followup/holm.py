"""Holm's (1979) adjustment for many comparisons."""

import numpy as np

from powerdiv.basics.arrays import Floats


def holm(log_p: Floats) -> Floats:
    """Adjusted log p-values in the same shape. NaN stands for no test, and is not counted."""
    flat = log_p.ravel()
    order = np.argsort(flat)[: np.count_nonzero(~np.isnan(flat))]
    adjusted = np.full(flat.shape, np.nan)
    adjusted[order] = np.minimum(np.maximum.accumulate(flat[order] + np.log(np.arange(len(order), 0, -1))), 0)
    return adjusted.reshape(log_p.shape)
