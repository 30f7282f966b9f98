"""This module runs slow work on worker threads. All work that leaves the main thread goes through a `Runner`."""

import sys
import threading
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from shiboken6 import isValid

from powerdiv import Cancelled, InputError, OutOfReach
from powerdiv.basics.task_control import TaskControl

_Result = TypeVar("_Result")

_PROGRESS_INTERVAL = 0.05
_LONGEST_PAUSE = 0.05
# Typing has paused when a grid has had no key or edit for this long.
_TYPING_PAUSE = 0.3


class _Courier(QObject):
    """The single object that passes calls from worker threads to the main thread, by a queued signal.

    It also holds the state that all runners share, and it outlives every widget.
    """

    sent = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.busy: set[Runner] = set()
        self.may_work = threading.Event()
        self.may_work.set()
        self.is_starting = False
        self.typing_until = 0.0
        self.held: dict[QObject, Callable[[], None]] = {}
        self.pause = QTimer(self, singleShot=True, interval=round(1000 * _TYPING_PAUSE))
        self.pause.timeout.connect(end_typing)
        self.sent.connect(self._call, Qt.ConnectionType.QueuedConnection)

    def _call(self, call: Callable[[], None]) -> None:
        call()


@cache
def _courier() -> _Courier:
    return _Courier()


def put_frame_first() -> None:
    """Pause the workers at their next check, until the window has been painted.

    They share the GIL with the main thread, and can otherwise make one frame take several times as long.
    """
    courier = _courier()
    if courier.may_work.is_set():
        courier.may_work.clear()
        QTimer.singleShot(1, courier, courier.may_work.set)


def note_typing() -> None:
    """Record a keystroke or edit in a grid, which holds back all but urgent work until typing pauses.

    The next entry would make that work useless anyway.
    """
    courier = _courier()
    courier.typing_until = time.monotonic() + _TYPING_PAUSE
    courier.pause.start()


def after_typing(owner: QObject, action: Callable[[], None]) -> bool:
    """Call `action` at once and return True, or if the user is typing, defer it to the pause and return False.

    A deferred action replaces any that the same `owner` has waiting.
    """
    courier = _courier()
    if courier.pause.isActive():
        courier.held[owner] = lambda: action() if isValid(owner) else None
        return False
    action()
    return True


def hold_for_start(is_held: bool) -> None:
    """Hold back all but urgent work during start-up, or release it if `is_held` is false.

    The first job imports SciPy, which would hold the GIL and so delay the first paint.
    """
    _courier().is_starting = is_held
    if not is_held:
        end_typing()


def end_typing() -> None:
    """Treat typing as paused, and start the jobs and actions that were waiting for that."""
    courier = _courier()
    courier.typing_until = 0.0
    courier.pause.stop()
    held, courier.held = courier.held, {}
    for begin in held.values():
        begin()


def is_idle() -> bool:
    """Return whether no job is running or waiting in any window, and no action is deferred."""
    return not (_courier().busy or _courier().held)


def stop_all(patience: float = 0.2, within: QObject | None = None) -> None:
    """Cancel every job, or those of the runners under `within`, and wait up to `patience` seconds for them."""
    runners = list(within.findChildren(Runner) if within else _courier().busy)
    deadline = time.monotonic() + patience
    for runner in runners:
        runner.cancel()
    for runner in runners:
        runner.join(max(deadline - time.monotonic(), 0))


@dataclass(eq=False)
class _Job:
    work: Callable[[TaskControl], Iterable[Any]]
    each: Callable[[Any], None]
    failed: Callable[[Exception], None] | None
    cancelled: threading.Event = field(default_factory=threading.Event)
    next_report: float = 0.0


class Runner(QObject):
    """A runner of one job at a time on a worker thread, which delivers the results on the main thread.

    Starting a job cancels the one before, whose results are then never delivered. With `finishes`, a job that has
    begun is completed and delivered instead, and only waiting ones are dropped. That suits frames of an animation,
    and saves.

    Work waits for a pause in typing, unless the runner is `urgent`, as for reading, saving, copying and exporting.
    """

    progressed = Signal(float)
    state_changed = Signal()

    def __init__(self, parent: QObject, finishes: bool = False, urgent: bool = False) -> None:
        super().__init__(parent)
        self._finishes, self._urgent = finishes, urgent
        self._running: _Job | None = None
        self._waiting: _Job | None = None
        self._thread: threading.Thread | None = None

    @property
    def is_busy(self) -> bool:
        """Return whether a job is waiting, or is running and has not been cancelled."""
        return bool(self._waiting or (self._running and not self._running.cancelled.is_set()))

    def start(
        self,
        work: Callable[[TaskControl], _Result],
        done: Callable[[_Result], None],
        failed: Callable[[Exception], None] | None = None,
    ) -> None:
        """Run `work` on a worker thread, and pass its result to `done` on the main thread.

        `failed` gets an `InputError`, `OutOfReach` or `OSError`. Any other error goes to `sys.excepthook`, as do
        these if there is no `failed`.
        """
        self.stream(lambda control: [work(control)], done, failed)

    def stream(
        self,
        work: Callable[[TaskControl], Iterable[_Result]],
        each: Callable[[_Result], None],
        failed: Callable[[Exception], None] | None = None,
    ) -> None:
        """Run `work` on a worker thread, and pass every result that it yields to `each` on the main thread.

        Errors are handled as in `start`.
        """
        if self._running and not self._finishes:
            self._running.cancelled.set()
        self._waiting = _Job(work, each, failed)
        if not self._running:
            self._begin_next()
        self.state_changed.emit()

    def cancel(self) -> None:
        """Drop any waiting job, and ask the running one to stop. Neither delivers any more results."""
        was_busy, self._waiting = self.is_busy, None
        if self._running:
            self._running.cancelled.set()
        else:
            self._begin_next()
        if was_busy and isValid(self):
            self.state_changed.emit()

    def join(self, seconds: float | None = None) -> None:
        """Block until the worker thread has ended, or for at most `seconds`."""
        if self._thread and self._thread.is_alive():
            self._thread.join(seconds)

    def _begin_next(self) -> None:
        courier = _courier()
        courier.held.pop(self, None)
        if not self._waiting:
            courier.busy.discard(self)
            return
        courier.busy.add(self)
        if (courier.is_starting or courier.pause.isActive()) and not self._urgent:
            courier.held[self] = self._begin_next
            return
        self._running, self._waiting = self._waiting, None
        self._thread = threading.Thread(target=self._work, args=(self._running,), daemon=True)
        QTimer.singleShot(0 if courier.may_work.is_set() else 2, courier, self._thread.start)

    def _is_dropped(self, job: _Job) -> bool:
        return job.cancelled.is_set() or not isValid(self)

    def _work(self, job: _Job) -> None:
        def deliver(receive: Callable[[Any], None], value: Any) -> None:
            _courier().sent.emit(lambda: None if self._is_dropped(job) else receive(value))

        def report(fraction: float) -> None:
            if time.monotonic() >= job.next_report:
                job.next_report = time.monotonic() + _PROGRESS_INTERVAL
                deliver(lambda value: self.progressed.emit(value), fraction)

        def is_cancelled() -> bool:
            # The clock ends this wait, not the main thread, which may need a lock that the job holds.
            gives_way = not self._urgent
            while gives_way and time.monotonic() < _courier().typing_until and not job.cancelled.wait(0.01):
                pass
            if not job.cancelled.is_set():
                _courier().may_work.wait(_LONGEST_PAUSE)
            return self._is_dropped(job)

        control = TaskControl(report, is_cancelled)
        try:
            control.check()
            for result in job.work(control):
                deliver(job.each, result)
        except Cancelled:
            pass
        except Exception as error:
            is_expected = isinstance(error, InputError | OutOfReach | OSError)
            deliver(job.failed if job.failed and is_expected else _report_fault, error)
        finally:
            _courier().sent.emit(partial(self._end, job))

    def _end(self, job: _Job) -> None:
        self._running = None
        self._begin_next()
        if not self._is_dropped(job):
            self.state_changed.emit()


def _report_fault(error: Exception) -> None:
    sys.excepthook(type(error), error, error.__traceback__)
