"""The numerical p-value beside R's Monte Carlo, and the share of ordinary tables that get four digits in 2 s.

python tests/benchmarks/numerical.py
"""

import os
import sys
import time
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # As the window and the command line have it.

import numpy as np

from exact import random_table
from peers import r_matrix, timed, timed_in_r
from powerdiv import Numerical, OutOfReach, exact_test
from powerdiv.answer.result import Settings, answer
from powerdiv.answer.scheduling import next_task
from powerdiv.basics.task_control import TaskControl
from powerdiv.designs.registry import design_for
from powerdiv.exact.inversion.p_values import Inverter

sys.path.append(str(Path(__file__).parents[1]))
from tables import BEYOND_ENUMERATION

SECONDS = 2


def beside_r(name, table):
    call = f"chisq.test({r_matrix(table)}, simulate.p.value=TRUE, B=1e6)$p.value"
    r_seconds = min(timed_in_r(call)[0] for _ in range(3))
    seconds, found = min(
        (timed(lambda: Inverter(design_for(table)).p(1.0, TaskControl())) for _ in range(3)),
        key=lambda run: run[0],
    )
    print(
        f"{name:8} R {r_seconds:.2f} s, here {seconds:.3f} s, ratio {seconds / r_seconds:.2f}, {found.digits} digits"
    )


def ordinary_tables(count):
    """n is even on a log scale. The association puts most p-values between 0.001 and 1."""
    random = np.random.default_rng(1)
    for _ in range(count):
        rows, columns = int(random.integers(2, 5)), int(random.integers(2, 21))
        n = int(np.exp(random.uniform(np.log(max(30, 2 * columns)), np.log(1000))))
        yield random_table(rows, columns, n, random.uniform(0, 1.7) * (rows * columns) ** 0.25 / n**0.5)


def is_enumerated(table):
    try:
        return bool(exact_test(table, time_limit=SECONDS))
    except OutOfReach:
        return False


def outcome(table):
    """What the one result has when the time is up, and when it had it."""
    result, start = answer(design_for(table), Settings(basis="exact")), time.perf_counter()
    control = TaskControl(time_limit=SECONDS)
    try:
        while (task := next_task(result)) and not is_enough(result.finding(1.0)):
            result = result.with_findings(result.run(task, control))
    except OutOfReach:
        pass
    seconds, found = time.perf_counter() - start, result.finding(1.0)
    return ("enumerated" if found.exact else "numerical") if is_enough(
        found
    ) and seconds <= SECONDS else "", seconds


def is_enough(found):
    return bool(found.exact) or (isinstance(found.best, Numerical) and found.best.digits >= 4)


if __name__ == "__main__":
    for name, (table, _) in BEYOND_ENUMERATION.items():
        beside_r(name, table)
    tables = list(ordinary_tables(200))
    kinds, seconds = zip(*map(outcome, tables), strict=True)
    print(
        f"Enumerated {kinds.count('enumerated')} and numerical {kinds.count('numerical')}, of {len(tables)}"
    )
    print(f"Median {np.median(seconds):.2f} s")
    print(f"By enumeration alone: {sum(map(is_enumerated, tables))}")
