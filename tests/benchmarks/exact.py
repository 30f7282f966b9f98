"""Exact and Monte Carlo tests beside R's.

python tests/benchmarks/exact.py [--quick]    (--quick leaves out the smoking and dream tables)
"""

import sys
from pathlib import Path

import numpy as np

from peers import r_matrix, timed, timed_in_r
from powerdiv import OutOfReach, exact_test, fisher_test, monte_carlo_test

sys.path.append(str(Path(__file__).parents[1]))
from tables import DREAM, SMOKING


def random_table(rows, columns, n, association):
    """A seeded table with uneven margins and no empty row or column."""
    random = np.random.default_rng([rows, columns, n])
    weights = np.outer(random.uniform(0.5, 1.5, rows), random.uniform(0.5, 1.5, columns))
    weights *= np.exp(association * random.normal(size=weights.shape))
    while True:
        table = random.multinomial(n, weights.ravel() / weights.sum()).reshape(rows, columns)
        if table.any(axis=0).all() and table.any(axis=1).all():
            return table.tolist()


SHAPES = {
    "square": [(3, 3, 600, 0.3), (3, 3, 1500, 0.15), (3, 4, 400, 0.2), (4, 4, 150, 0.3), (5, 5, 80, 0.4)],
    "long": [(2, 21, 160, 0.3), (2, 21, 220, 0.3), (2, 12, 400, 0.2), (2, 8, 1500, 0.1), (3, 7, 120, 0.3)],
    "sparse": [(7, 7, 56, 0.8), (8, 8, 48, 0.8), (10, 10, 36, 1.2), (4, 12, 70, 0.6)],
}


def compare_fisher(name, table, limit=30):
    r_seconds, r_p = timed_in_r(f"fisher.test({r_matrix(table)}, workspace=2e8)$p.value", limit)
    try:
        seconds, result = timed(lambda: fisher_test(table))
    except OutOfReach as error:
        print(f"{name:22} R {r_seconds:7.2f} s ({r_p}); here: {error}", flush=True)
        return
    check = r_p if isinstance(r_p, str) else f"differs by {abs(r_p / result.p - 1):.0e}"
    if not isinstance(r_p, str) and abs(r_p / result.p - 1) > 1e-4:
        estimate = monte_carlo_test(table, "fisher", draws=10**6)
        check += f" (R has {r_p:.4g}, and Monte Carlo {estimate.low:.4g} to {estimate.high:.4g})"
    print(
        f"{name:22} R {r_seconds:7.2f} s, here {seconds:6.3f} s, ratio {r_seconds / seconds:6.1f}; "
        f"p = {result.p:.6g}, R: {check}",
        flush=True,
    )


def compare_monte_carlo(name, table, draws):
    call = f"chisq.test({r_matrix(table)}, simulate.p.value=TRUE, B={draws})$p.value"
    r_seconds = min(timed_in_r(call)[0] for _ in range(3))
    seconds = min(timed(lambda: monte_carlo_test(table, draws=draws))[0] for _ in range(3))
    print(
        f"{name:22} R {r_seconds:7.2f} s, here {seconds:6.3f} s, ratio {r_seconds / seconds:6.1f}", flush=True
    )


def main():
    print("Monte Carlo beside chisq.test(simulate.p.value = TRUE)")
    compare_monte_carlo("smoking, 10^6", SMOKING, 10**6)
    compare_monte_carlo("dream, 10^6", DREAM, 10**6)
    compare_monte_carlo("2×21, 10^6", random_table(2, 21, 160, 0.3), 10**6)
    compare_monte_carlo("3×3 n=1500, 10^6", random_table(3, 3, 1500, 0.15), 10**6)
    compare_monte_carlo("10×10 n=36, 10^5", random_table(10, 10, 36, 1.2), 10**5)
    compare_monte_carlo("30×30 n=5000, 10^4", random_table(30, 30, 5000, 0.1), 10**4)
    compare_monte_carlo("30×30 n=100000, 10^4", random_table(30, 30, 100_000, 0.1), 10**4)
    print("Fisher-Freeman-Halton beside fisher.test(workspace = 2e8)")
    for kind, shapes in SHAPES.items():
        for rows, columns, n, association in shapes:
            compare_fisher(f"{kind} {rows}×{columns} n={n}", random_table(rows, columns, n, association))
    if "--quick" not in sys.argv:
        compare_fisher("smoking 5×4 n=193", SMOKING, 300)
        seconds, result = timed(lambda: exact_test(DREAM))
        print(f"dream at δ = 1: {seconds:.1f} s, p = {result.p:.11f}")


if __name__ == "__main__":
    main()
