"""The unconditional test beside SciPy's, then its memory and how soon it can stop on the largest groups.

python tests/benchmarks/unconditional.py    (Linux only)
"""

import resource
import time
from functools import partial

import numpy as np
from scipy.stats import barnard_exact

from peers import timed
from powerdiv.exact.unconditional import MAX_GROUP_SIZE, unconditional_test

TABLES = [[[7, 12], [8, 3]], [[40, 60], [55, 45]], [[240, 260], [275, 225]]]


def best_of(runs, work):
    return min((timed(work) for _ in range(runs)), key=lambda run: run[0])


def measure_limit():
    half, looks = MAX_GROUP_SIZE // 2, [time.perf_counter()]
    table = [[half, half], [half + 200, half - 200]]
    unconditional_test(table, cancel=lambda: looks.append(time.perf_counter()))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    print(
        f"{table}: {looks[-1] - looks[0]:.1f} s, peak {peak:.0f} MB, stops within {np.diff(looks).max():.2f} s"
    )


def compare(table):
    # SciPy takes the columns as the samples.
    peer_seconds, peer = best_of(3, partial(barnard_exact, np.transpose(table)))
    seconds, result = best_of(3, partial(unconditional_test, table))
    print(
        f"{table}: SciPy {1000 * peer_seconds:.1f} ms, here {1000 * seconds:.1f} ms, "
        f"ratio {peer_seconds / seconds:.1f}; p = {result.p:.8g}, SciPy {peer.pvalue:.8g}"
    )


if __name__ == "__main__":
    measure_limit()  # First, so that the peak is not SciPy's.
    for table in TABLES:
        compare(table)
