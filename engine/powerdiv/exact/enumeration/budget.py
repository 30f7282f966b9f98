"""This module limits an enumeration by counting its work, so that no result depends on the machine's speed."""

import math

from powerdiv.basics.errors import OutOfTime

TOO_LONG = "Enumerating the table would take too long."

# The cost of each unit of work. The costs are calibrated so that 1 is about a second on one core.
STEP = 2e-3
BLOCK = 3e-4
CELL = 7e-5
VALUE = 120e-9
ROW_OF_A_NODE = 130e-9
TRIED_COUNT = 42e-9
BUILT_EDGE = 110e-9
REVERSED_EDGE = 220e-9
FOLLOWED_EDGE = 150e-9
SORTED_ENTRY = 54e-9
JOINED_ENTRY = 27e-9
ROW_SUM = 100e-9
HALF_EDGE = 70e-9
HALF_ENTRY = 55e-9
COPIED_CELL = 3e-9
LISTED_CELL = 10e-9
CLOSE_CALL = 30e-9


class Budget:
    """The work that has been spent, and the limit on it.

    Only one thread spends a budget, in an order that depends only on the table, so the outcome is reproducible.
    """

    def __init__(self, limit: float = math.inf) -> None:
        self._limit = limit
        self.spent = 0.0

    @property
    def left(self) -> float:
        """Return the work that can still be spent within the limit."""
        return self._limit - self.spent

    def spend(self, work: float) -> None:
        """Count this work as done, or raise `OutOfTime` if it would exceed the limit."""
        self.foresee(work)
        self.spent += work

    def foresee(self, work: float) -> None:
        """Raise `OutOfTime` if this much more work would pass the limit."""
        if work > self.left:
            raise OutOfTime(TOO_LONG)

    def extrapolate(self, start: float, share: float, samples: int) -> None:
        """Raise `OutOfTime` if the rest of a job is forecast to exceed the limit.

        The job began when `spent` was `start`, and `samples` shuffled batches have done the fraction `share` of it.
        A few batches may cost more than most, so the forecast is discounted until there are many.
        """
        self.foresee((self.spent - start) * (1 / share - 1) * samples / (samples + 4))
