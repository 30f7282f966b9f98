"""The window's response times, beside a full matplotlib redraw of two plots in the same run.

xvfb-run -s "-screen 0 1366x768x24" python tests/benchmarks/window.py
"""

import gc
import os
import tempfile
import time

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PySide6.QtCore import QEventLoop, QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from peers import timed
from powerdiv import Table
from powerdiv.documents.model.document import Document
from powerdiv.documents.sheet.editable_table import EditableTable
from powerdiv_gui import tasks
from powerdiv_gui.application import prepare_process
from powerdiv_gui.main_window import MainWindow

LEFT = Qt.MouseButton.LeftButton


def full_redraw():
    """What a slider step would cost if it redrew a figure of the page's size with its two plots."""
    figure, x = Figure((13.5, 2.6), 100, layout="constrained"), np.linspace(-2, 1, 121)
    for axes, scale in zip(figure.subplots(1, 2), ("log", "linear"), strict=True):
        for k in range(6):
            axes.plot(x, np.exp(x * (1 + k / 9)) / 99, label=f"Method {k}")
        axes.set(xlabel="δ", ylabel="p", yscale=scale, title="A plot")
        axes.legend()
    canvas = FigureCanvasAgg(figure)
    return np.median([timed(canvas.draw)[0] for _ in range(9)])


def wait(seconds):
    """Run the event loop as the app does, with Python's lock free for the workers."""
    loop = QEventLoop()
    QTimer.singleShot(round(1000 * seconds), loop.quit)
    loop.exec()


def settle(window):
    wait(0.4)
    while not tasks.is_idle():
        window.calculation.exact.enumerator.cancel()
        wait(0.3)


def frames(actions):
    """Each action's time until the window has been painted, at about 60 actions a second."""
    times = []
    for action in actions:
        times.append(
            timed(
                lambda action=action: (action(), QApplication.processEvents(), QApplication.processEvents())
            )[0]
        )
        wait(0.008)
    return times


def drag(slider, steps=150):
    points = [QPoint(round(x), 12) for x in np.linspace(slider.width() - 20, 20, steps)]
    QTest.mousePress(slider, LEFT, pos=points[0])
    times = frames(lambda point=point: QTest.mouseMove(slider, point) for point in points)
    QTest.mouseRelease(slider, LEFT, pos=points[-1])
    return times


def edits(window, pause):
    times, size = [], window.session.document.table.shape[0]
    window.table_page.table.grid.setFocus()
    for count in range(30):
        if count % size == 0:  # Stay inside the table, which would grow otherwise.
            window.table_page.table.grid.select(0, count // size % size)
        QTest.keyClicks(QApplication.focusWidget(), str(5 + count % 17))
        wait(pause)
        times += frames([lambda: QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Return)])
    return times


def shuffle_more(window):
    """Until the new dots have been painted."""
    panel = window.table_page.plots.shuffle
    before = panel.tally
    QTest.mouseClick(panel.buttons[1000], LEFT)
    while panel.tally is before:
        wait(0.001)
    QApplication.processEvents()


def pauses(action, seconds):
    """The gaps between ticks of a fast timer while an action and its background work go on."""
    ticks, timer = [time.perf_counter()], QTimer(interval=2)
    timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
    timer.start()
    action()
    wait(seconds)
    return np.diff(ticks)


def main():
    application = QApplication([])
    prepare_process()
    redraw = full_redraw()
    print(f"A full redraw takes {1000 * redraw:.0f} ms")

    def report(name, times):
        middle, high, worst = 1000 * np.percentile(times, [50, 95, 100])
        print(
            f"{name:40} median {middle:5.1f} ms, 95% {high:5.1f} ms "
            f"({high / redraw / 1000:.3f} of a redraw), worst {worst:4.0f} ms"
        )

    def load(size):
        counts = np.random.default_rng(1).poisson(20, (size, size))
        window.session.begin(Document.of(EditableTable.of(Table(counts))), "Random")

    window = MainWindow()
    window.start(None)
    window.resize(1366, 738)
    window.show()
    window.activateWindow()
    gc.freeze()
    slider = window.table_page.delta.slider
    for title in (
        "Kidney transplants",
        "Smoking at work",
        "A verdict that changes with δ",
        "Survey: weights and clusters",
    ):
        window.documents.open_example(title)
        settle(window)
        report(f"δ step, {title}", drag(slider))
    report("Cell edit, 3×3, one a second", edits(window, 1))
    report("Cell edit, 3×3, six a second", edits(window, 0.15))
    load(50)
    settle(window)
    report("δ step, 50×50", drag(slider))
    report("Cell edit, 50×50, one a second", edits(window, 1))
    report("Cell edit, 50×50, six a second", edits(window, 0.15))
    report("Pauses after opening 200×200", pauses(lambda: load(200), 8))
    report("δ step, 200×200", drag(slider, 40))

    window.documents.may_discard = lambda: True
    window.documents.open_example("Smoking at work")
    window.session.adjust("test", left_plot="shuffle", shuffles=10_000)
    settle(window)
    report("δ step, 10,000 shuffles of 5×4", drag(slider))
    report("1,000 more shuffles", [timed(lambda: shuffle_more(window))[0] for _ in range(20)])

    window.session.show_page("distribution")
    settle(window)
    report("x step", drag(window.page("distribution").x_slider))
    report("df step", drag(window.page("distribution").df_slider, 60))

    window.documents.open_example("Boys' dreams")
    settle(window)
    window.session.adjust("simulation", replications=10**9)
    window.page("simulation")
    window.session.show_page("simulation")
    window.page("simulation").run()
    window.session.show_page("test")
    report("δ step while a simulation runs", drag(slider))
    window.calculation.exact.try_harder(window.session.document.test.delta)
    wait(2)
    print(f"Closing during that and an exact test takes {1000 * timed(window.close)[0]:.0f} ms")
    application.quit()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["POWERDIV_HOME"]:
        main()
