"""The worst relative errors against mpmath, by region.

python tests/benchmarks/accuracy.py
"""

import math
import sys
from pathlib import Path

import numpy as np

from powerdiv import analyze, tail

sys.path.append(str(Path(__file__).parents[1]))
from brute_force import true_statistic
from true_tail import true_log_tail


def main():
    random = np.random.default_rng(0)

    def tiny():
        return random.choice([-1, 1]) * 10 ** random.uniform(-16, -2)

    for name, delta, spread in (
        ("any δ", lambda: random.uniform(-10, 10), 1),
        ("δ next to 0", tiny, 1),
        ("δ next to −1", lambda: tiny() - 1, 1),
        ("O next to E", lambda: random.uniform(-10, 10), 0),
    ):
        errors = []
        for _ in range(400):
            means = np.outer(*random.uniform(0.1, 1, (2, 3))) * 10 ** random.uniform(1, 13.5)
            table, at = (means * random.uniform(0.1, 2, (3, 3)) ** spread + 1).astype(int).tolist(), delta()
            true = true_statistic(table, at)
            errors.append(abs(analyze(table, at).statistic - true) / (true or 1))
        print(f"The statistic, {name}: {max(errors):.0e}")
    for low, high in ((0, 2), (2, 5), (5, 9)):
        errors = []
        for _ in range(300):
            df = int(10 ** random.uniform(low, high))
            x = max(df + random.uniform(-8, 36) * math.sqrt(2 * df), 10 ** random.uniform(-9, 0))
            errors.append(abs(tail(x, df).log_p - true_log_tail(x, df)))
        print(f"The chi-squared p-value, df from 10^{low} to 10^{high}: {max(errors):.0e}")


if __name__ == "__main__":
    main()
