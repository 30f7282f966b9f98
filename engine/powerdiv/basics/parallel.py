"""This module spreads NumPy work over threads, with results that do not depend on the number of threads."""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import TypeVar

import numpy as np

Job = TypeVar("Job")
_Result = TypeVar("_Result")

# Each thread holds its own working arrays, so this bounds memory too.
_MOST_WORKERS = 4


def workers() -> int:
    """Return the number of threads to use, which is one for each processor up to a small limit."""
    return min(os.cpu_count() or 1, _MOST_WORKERS)


@cache
def _keep_freed_memory() -> None:
    """Free one large block, which tells glibc's malloc to reuse smaller ones instead of unmapping them.

    Otherwise page faults on each batch's temporary arrays cost more than the arithmetic.
    """
    np.empty(30_000_000, dtype=np.uint8)


def in_order(work: Callable[[Job], _Result], jobs: Sequence[Job]) -> Iterator[_Result]:
    """Yield `work(job)` for each job in turn, computing only a few ahead."""
    _keep_freed_memory()
    if len(jobs) < 2 or workers() == 1:
        yield from map(work, jobs)
        return
    from concurrent.futures import Future, ThreadPoolExecutor  # Imported late, for a quick start.

    pool = ThreadPoolExecutor(workers(), "powerdiv")
    waiting: deque[Future[_Result]] = deque()
    try:
        for job in jobs:
            waiting.append(pool.submit(work, job))
            if len(waiting) > 2 * workers():
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
