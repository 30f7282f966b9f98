"""The ways a calculation ends without an answer."""


class InputError(ValueError):
    """The input cannot be used. The message is one line that names the cause and the place."""


class Cancelled(Exception):
    """The caller's `cancel` callback asked for the work to stop."""


class OutOfReach(Exception):
    """An exact calculation would pass its time limit, its budget of work or the memory ceiling."""


class OutOfTime(OutOfReach):
    """It was the time limit or the budget, so a longer run may finish."""
