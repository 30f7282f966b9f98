"""How often a verdict that rests on the chi-squared p-value rejects a true null at α = 0.05."""

import sys
from pathlib import Path

import numpy as np

sys.path.append(str(Path(__file__).parents[1]))

from real_level import DELTAS, study

DESIGNS, REPLICATIONS = 180, 40_000

found = sorted(study(DESIGNS, REPLICATIONS, 1), reverse=True)
print(f"{DESIGNS} designs at {len(DELTAS)} values of δ, with {REPLICATIONS:,} tables each")
print(
    f"{len(found):,} pairs rest on the chi-squared p-value; median level {np.median([f[0] for f in found]):.4f}"
)
for level, shape, n, delta in found[:5]:
    print(f"{level:.4f} for {shape[0]}×{shape[1]}, n = {n}, δ = {delta:.3g}")
