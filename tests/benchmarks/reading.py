"""Cross-tabulating raw data, beside one bare pass of Python's csv module over the same file.

python tests/benchmarks/reading.py
"""

import csv
import tempfile
import tracemalloc
from functools import partial
from pathlib import Path

from peers import timed
from powerdiv import read_table


def bare_pass(path):
    with path.open(newline="") as file:
        return sum(1 for _ in csv.reader(file))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "cases.csv")
        for rows in (250_000, 1_000_000, 4_000_000):
            path.write_text(
                "id,group,answer\n" + "".join(f"{k},Group {k % 7},{'abc'[k % 3]}\n" for k in range(rows))
            )
            read = partial(read_table, path, rows="group", columns="answer")
            seconds, bare = timed(read)[0], timed(partial(bare_pass, path))[0]
            tracemalloc.start()
            assert read().counts.sum() == rows
            peak = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
            print(
                f"{rows:,} rows: {seconds:.2f} s, {seconds / bare:.1f} times a bare pass; peak {peak / 1e6:.0f} MB"
            )
