"""The frozen app's start, beside a bare script that imports the same libraries and draws one figure.

python packaging/bootstrap.py build --no-installers
xvfb-run -s "-screen 0 1366x768x24" python tests/benchmarks/startup.py    (Linux only)
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

APP = Path(__file__).parents[2] / "build" / "PowerDiv" / "powerdiv-gui"
BARE = """
import numpy, scipy.special
from PySide6.QtWidgets import QApplication
from matplotlib.backends.backend_qtagg import FigureCanvasQTAgg
from matplotlib.figure import Figure
application = QApplication([])
canvas = FigureCanvasQTAgg(Figure())
canvas.figure.subplots().plot([1, 2])
canvas.draw()
print(flush=True)
"""
RUNS = 45  # With many fewer, the ratio varies by more than 0.1 for one build.


def seconds_to_first_line(command, environment):
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.PIPE, env=environment)
    assert process.stdout.readline()
    return time.perf_counter() - start, process


def cpu_ticks(process):
    return sum(map(int, Path(f"/proc/{process.pid}/stat").read_text().split()[13:15]))


def main(home):
    # With this set, the app prints a line once its answer has been painted.
    environment = os.environ | {"POWERDIV_HOME": home, "POWERDIV_ANNOUNCE_START": "1"}
    times = {"bare": [], "app": []}
    for _ in range(RUNS):
        for name, command in (("bare", [sys.executable, "-c", BARE]), ("app", [APP])):
            seconds, process = seconds_to_first_line(command, environment)
            times[name].append(seconds)
            process.kill()
            process.communicate()
    bare, app = statistics.median(times["bare"]), statistics.median(times["app"])
    print(f"First answer {app:.2f} s, bare script {bare:.2f} s, ratio {app / bare:.2f}")

    _, process = seconds_to_first_line([APP], environment)
    time.sleep(10)
    before = cpu_ticks(process)
    time.sleep(10)
    busy = (cpu_ticks(process) - before) / os.sysconf("SC_CLK_TCK") / 10
    memory = int(Path(f"/proc/{process.pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")
    print(f"Idle: {memory / 1e6:.0f} MB resident, {busy:.1%} of a core")
    process.kill()
    process.communicate()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(folder)
