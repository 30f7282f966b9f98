"""A million cases from the command line, beside a pandas script, and the time of a change of picker.

python tests/benchmarks/reading.py [PYTHON_WITH_PANDAS]
"""

import os
import random
import subprocess
import sys
import tempfile
import time
import tracemalloc
from dataclasses import replace
from itertools import permutations
from pathlib import Path

from powerdiv.basics.task_control import TaskControl
from powerdiv.documents.data.loading import first_load
from powerdiv.reading.formats.opening import open_source
from powerdiv.reading.options import ReadOptions

CASES = 1_000_000
PANDAS = "import sys, pandas as p; d = p.read_csv(sys.argv[1]); print(p.crosstab(d.a, d.b))"


def write(path, quote, end):
    chance = random.Random(1)
    levels = [
        ["Drug", "Placebo"],
        ["Much better", "Better", "Same", "Worse"],
        [f"Site {k}" for k in range(30)],
    ]
    columns = [chance.choices([quote + text + quote for text in found], k=CASES) for found in levels]
    rows = (f"{k},{a},{b},{c}{end}" for k, (a, b, c) in enumerate(zip(*columns, strict=True)))
    path.write_text(f"id,a,b,c{end}" + "".join(rows), newline="")


def run(*command):
    """The least seconds of three runs, by the clock and by process time."""
    times = []
    for _ in range(3):
        before = os.times()
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        after = os.times()
        times.append((after.elapsed - before.elapsed, sum(after[2:4]) - sum(before[2:4])))
    return [min(each) for each in zip(*times, strict=True)]


def in_window(path):
    options, content, start = ReadOptions(rows="a", columns="b"), path.read_bytes(), time.process_time()
    tabulation, dataset = first_load(content, path, open_source(content, options), options, TaskControl())
    load, changes = time.process_time() - start, []
    for rows, columns in permutations(dataset.variables, 2):
        start = time.process_time()
        assert dataset.counted(replace(tabulation, rows=rows, columns=columns)).counts.sum() == CASES
        changes.append(time.process_time() - start)
    tracemalloc.start()
    first_load(content, path, open_source(content, options), options, TaskControl())
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"all columns {load:.2f} s, peak {peak / 1e6:.0f} MB; slowest change {1000 * max(changes):.0f} ms"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "cases.csv")
        for name, quote, end in (("Plain", "", "\n"), ("Quoted, CRLF", '"', "\r\n")):
            write(path, quote, end)
            ours = run(sys.executable, "-m", "powerdiv", "test", path, "--rows", "a", "--columns", "b")
            theirs = run([*sys.argv[1:], sys.executable][0], "-c", PANDAS, path)
            for clock, mine, peer in zip(("clock", "process"), ours, theirs, strict=True):
                print(f"{name}, {clock} time: {mine:.2f} s, {mine / peer:.2f} times pandas")
            print(f"{name}, {path.stat().st_size / 1e6:.0f} MB, process time: {in_window(path)}")
