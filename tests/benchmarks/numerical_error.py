"""How often the numerical p-value's stated error covers its true one, by enumeration.

python tests/benchmarks/numerical_error.py [SEED]
"""

import sys
from pathlib import Path

import numpy as np

sys.path.append(str(Path(__file__).parents[1]))
from inversion_study import comparisons, last_digit_error

found = comparisons(600, seed=int(sys.argv[1]) if sys.argv[1:] else 4, budget=1)
ratios = np.array([abs(exact - numerical.p) / numerical.error for exact, numerical in found])
print(f"Within the stated error: {(ratios <= 1).sum()} of {len(found)}")
print(f"True over stated error: median {np.median(ratios):.2f}, largest {ratios.max():.2f}")
print("Tables by the digits that hold:", np.bincount([numerical.digits for _, numerical in found]))
print("The most that a last shown digit is wrong by:", max(last_digit_error(*pair) for pair in found))
