"""This module provides progress reports, cancellation and time limits for long calculations."""

import math
import time
from collections.abc import Callable
from numbers import Real

from powerdiv.basics.errors import Cancelled, InputError, OutOfTime

Progress = Callable[[float], None]
Cancel = Callable[[], bool]


def check_time_limit(time_limit: object) -> float:
    """Return a time limit in seconds as a float, or raise `InputError` unless it is a number of at least 0."""
    if not isinstance(time_limit, Real):
        raise InputError(
            f"The time limit is of type {type(time_limit).__name__}, but it must be a number of seconds."
        )
    if not (seconds := float(time_limit)) >= 0:
        raise InputError(f"The time limit is {seconds:g}, but it must be zero or more seconds.")
    return seconds


class TaskControl:
    """A caller's progress callback, cancel callback and deadline, all of which are optional.

    A long calculation calls `check` or `report` between short pieces of work, from any thread. The time limit is in
    seconds, and runs from when this object is made.
    """

    def __init__(
        self, progress: Progress | None = None, cancel: Cancel | None = None, time_limit: float | None = None
    ) -> None:
        self._progress = progress
        self._cancel = cancel
        self._deadline = math.inf if time_limit is None else time.monotonic() + check_time_limit(time_limit)

    def check(self) -> None:
        """Raise `Cancelled` or `OutOfTime` if the work should stop."""
        if self._cancel is not None and self._cancel():
            raise Cancelled
        if time.monotonic() > self._deadline:
            raise OutOfTime("The time limit passed.")

    def part(self, start: float, stop: float) -> "TaskControl":
        """Return a control for one stage of the work, whose progress fills the fractions from `start` to `stop`.

        It shares this control's cancel callback and deadline.
        """
        stage = TaskControl(lambda fraction: self.report(start + fraction * (stop - start)), self._cancel)
        stage._deadline = self._deadline
        return stage

    def report(self, fraction: float) -> None:
        """Tell the progress callback what fraction of the work is done, and then call `check`."""
        if self._progress is not None:
            self._progress(min(1.0, fraction))
        self.check()
