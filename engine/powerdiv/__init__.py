"""Tests of the Cressie-Read power-divergence family on tables of counts.

The names in `__all__` are the public API. The modules behind them are private, and may move.
"""

from powerdiv.analysis import Analysis, analyze
from powerdiv.chisquared.accuracy import accuracy
from powerdiv.chisquared.quantiles import Quantile, quantile
from powerdiv.chisquared.tails import Tail, tail
from powerdiv.errors import Cancelled, InputError, OutOfReach
from powerdiv.exact.enumeration import exact_test, fisher_test
from powerdiv.exact.monte_carlo import MonteCarlo, monte_carlo_test
from powerdiv.io.reader import read_table
from powerdiv.notes import Note
from powerdiv.planning.power import Plan, solve_power
from powerdiv.planning.simulation import Rate, simulate
from powerdiv.pvalue import PValue
from powerdiv.table import Table
from powerdiv.version import __version__

__all__ = [
    "Analysis",
    "Cancelled",
    "InputError",
    "MonteCarlo",
    "Note",
    "OutOfReach",
    "PValue",
    "Plan",
    "Quantile",
    "Rate",
    "Table",
    "Tail",
    "__version__",
    "accuracy",
    "analyze",
    "exact_test",
    "fisher_test",
    "monte_carlo_test",
    "quantile",
    "read_table",
    "simulate",
    "solve_power",
    "tail",
]
