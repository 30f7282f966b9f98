"""This module defines the exceptions that end a calculation without an answer."""


class InputError(ValueError):
    """Raised when a table, file or argument cannot be used.

    It is a `ValueError`. Its message is one line, fit to show to a user, that names the cause and where it lies.
    """


class Cancelled(Exception):
    """Raised when the caller's `cancel` callback returns true, to stop a long calculation."""


class OutOfReach(Exception):
    """Raised when an exact calculation would exceed its time limit, its budget of work or the memory limit.

    The input is valid, so a Monte Carlo test may still give an answer.
    """


class OutOfTime(OutOfReach):
    """Raised when the time limit or the budget of work runs out, so that a longer run might finish."""
