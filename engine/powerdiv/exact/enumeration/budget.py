"""A limit on an enumeration that is counted in work, so that no answer depends on the clock."""

import math

from powerdiv.basics.errors import OutOfTime

TOO_LONG = "Enumerating the table would take too long."

# What each piece of work costs. They are fitted so that 1 is about a second of one core's time.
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
    """The work done, and the most allowed. One thread spends it, in an order that the table alone fixes."""

    def __init__(self, limit: float = math.inf) -> None:
        self._limit = limit
        self.spent = 0.0

    @property
    def left(self) -> float:
        return self._limit - self.spent

    def spend(self, work: float) -> None:
        self.foresee(work)
        self.spent += work

    def foresee(self, work: float) -> None:
        """Raise `OutOfTime` if this much more work would pass the limit."""
        if work > self.left:
            raise OutOfTime(TOO_LONG)

    def extrapolate(self, start: float, share: float, samples: int) -> None:
        """`foresee` the rest of a job, of which some scattered batches have done `share` since `start`.

        A few batches may be dearer than most, so the forecast is discounted until there are many.
        """
        self.foresee((self.spent - start) * (1 / share - 1) * samples / (samples + 4))
