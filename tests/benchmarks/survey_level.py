"""How often a survey's verdict rejects a true null at α = 0.05, and how often there is none."""

import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from pathlib import Path

import numpy as np

sys.path.append(str(Path(__file__).parents[1]))

from survey_samples import Plan

SAMPLES = 2000
DELTAS = (-2, -0.5, 0, 2 / 3, 1, 2)
TABLES = (
    ((0.5, 0.5), (0.5, 0.5)),
    ((0.8, 0.2), (0.85, 0.15)),
    ((0.5, 0.3, 0.2), (0.5, 0.3, 0.2)),
    ((0.4, 0.3, 0.2, 0.1), (0.4, 0.25, 0.2, 0.1, 0.05)),
    ((1,), (0.85, 0.15)),
    ((1,), (0.4, 0.25, 0.2, 0.1, 0.05)),
)


def plans():
    for rows, columns in TABLES:
        for strata, cases, spread in ((1, 40, 1), (4, 100, 0.3), (4, 100, 1), (1, 400, 1), (4, 1500, 1.5)):
            yield Plan(rows, columns, strata, cases, 1, spread, oversampling=3 if spread < 1 else 1)
        for (strata, clusters), (size, spread, icc) in product(
            ((4, 8), (1, 15), (15, 30), (10, 100)), ((10, 0.7, 0.05), (60, 0.3, 0.02), (40, 0.5, 0.2))
        ):
            yield Plan(rows, columns, strata, clusters, size, spread, icc)
            if len(rows) > 1 and clusters > 8 and size == 40:
                yield Plan(rows, columns, strata, clusters, size, spread, icc, by_cluster=True)


def level(seed, plan):
    return plan.level(DELTAS, SAMPLES, 1000 + seed)


if __name__ == "__main__":
    every = list(plans())
    with ProcessPoolExecutor() as pool:
        rejected, withheld = np.swapaxes(list(pool.map(level, range(len(every)), every)), 0, 1)
    print(
        f"{len(every)} nulls of {SAMPLES:,} samples. By δ: the highest and the median level, and no verdict"
    )
    for k, delta in enumerate(DELTAS):
        levels = rejected[:, k]
        print(
            f"{delta:5.2f}  {levels.max():.3f}  {np.median(levels):.3f}  {withheld[:, k].mean():.3f} ", end=""
        )
        print(every[levels.argmax()])
