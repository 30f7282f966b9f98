"""Simulation beside a loop over R's chisq.test, and its memory.

python tests/benchmarks/simulation.py
"""

import tracemalloc

from peers import r_matrix, timed, timed_in_r
from powerdiv import simulate
from powerdiv.planning.population import ALTUN_DELTAS, ALTUN_NULLS

SIZES = range(20, 320, 10)


def main():
    for name in ("3×3", "5×5"):
        matrix = ALTUN_NULLS[name]
        loop = (
            f"p <- {r_matrix(matrix)}; mean(replicate(30000, "
            "chisq.test(matrix(rmultinom(1, 150, p), nrow(p)))$p.value <= 0.05), na.rm=TRUE)"
        )
        r_seconds, r_rate = timed_in_r(loop)
        seconds, (rate,) = timed(lambda matrix=matrix: simulate(matrix, [150], replications=600_000))
        print(
            f"{name}, X² alone: R {r_seconds / 30_000 * 1e6:.0f} µs a table, here {seconds / 0.6:.2f} µs, "
            f"ratio {r_seconds / 30_000 / (seconds / 600_000):.0f}; rates {r_rate:.4f} and {rate.rate:.4f}"
        )
        seconds, _ = timed(lambda matrix=matrix: simulate(matrix, SIZES, ALTUN_DELTAS))
        print(f"{name}, a figure of 30 sizes, 13 statistics and 10,000 replications: {seconds:.2f} s")
    for replications in (10**5, 10**7):
        tracemalloc.start()
        simulate(ALTUN_NULLS["3×3"], [50], replications=replications)
        print(f"{replications:,} replications: peak {tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB")
        tracemalloc.stop()


if __name__ == "__main__":
    main()
