"""Peak memory of exact tests on hard tables, and how soon they stop when cancelled.

python tests/benchmarks/exact_limits.py    (Linux only)
"""

import contextlib
import multiprocessing
import resource
import threading
import time

from exact import random_table
from powerdiv import Cancelled, OutOfReach, exact_test, monte_carlo_test
from powerdiv.basics.task_control import TaskControl
from powerdiv.designs.registry import design_for
from powerdiv.exact.inversion.p_values import Inverter

SHAPES = [
    (2, 21, 2000, 0.1),
    (2, 200, 3000, 0.2),
    (2, 4, 10**6, 0.003),
    (3, 3, 30_000, 0.03),
    (3, 10, 400, 0.2),
    (4, 4, 3000, 0.1),
    (4, 5, 600, 0.2),
    (4, 8, 200, 0.3),
    (4, 200, 5000, 0.05),
    (5, 6, 900, 0.1),
    (6, 6, 90, 0.5),
    (10, 10, 36, 1.2),
    (1, 12, 3000, 0.1),
    (200, 200, 10**6, 0.1),
]


def sampled(table, cancel):
    monte_carlo_test(table, draws=10**9, cancel=cancel)


def inverted(table, cancel):
    Inverter(design_for(table)).p(1.0, TaskControl(cancel=cancel))


def measure(shape):
    """In a process of its own, so that the peak is this table's."""
    table, slowest = random_table(*shape), 0
    runs = [(exact_test, delay) for delay in (0.3, 0.7, 1.3, 2.2, 6)] + [(sampled, 0.5)]
    for test, delay in runs + [(inverted, delay) for delay in (0.2, 0.6, 1.5)]:
        stop = threading.Event()
        timer, start = threading.Timer(delay, stop.set), time.perf_counter()
        timer.start()
        with contextlib.suppress(OutOfReach, Cancelled):
            test(table, cancel=stop.is_set)
        timer.cancel()
        slowest = max(slowest, time.perf_counter() - start - delay)
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000, slowest


if __name__ == "__main__":
    for shape in SHAPES:
        with multiprocessing.Pool(1) as pool:
            peak, slowest = pool.apply(measure, [shape])
        print(
            f"{shape[0]}×{shape[1]} n={shape[2]}: peak {peak:.0f} MB, stops within {slowest:.2f} s",
            flush=True,
        )
