"""PowerDiv tests tables of counts with the Cressie-Read family of power-divergence statistics.

Start with `conclude`, which chooses a p-value that can be trusted and states the verdict, or with `analyze`, which
gives the statistic and its chi-squared p-value. `read_table` reads a table from a file.

The names in `__all__` are the public API. The modules behind them are private, and may move.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from powerdiv.answer.analysis import Analysis, analyze
    from powerdiv.api import compare, conclude
    from powerdiv.basics.errors import Cancelled, InputError, OutOfReach
    from powerdiv.basics.notes import Note
    from powerdiv.basics.pvalue import Numerical, PValue
    from powerdiv.basics.version import __version__
    from powerdiv.chisquared.accuracy import accuracy
    from powerdiv.chisquared.quantiles import Quantile, quantile
    from powerdiv.chisquared.tails import Tail, tail
    from powerdiv.exact.enumeration.p_values import exact_test, fisher_test
    from powerdiv.exact.sampling.monte_carlo import MonteCarlo, monte_carlo_test
    from powerdiv.exact.unconditional import unconditional_test
    from powerdiv.planning.power import Plan, solve_power
    from powerdiv.planning.simulation import Rate, simulate
    from powerdiv.reading.reader import read_table
    from powerdiv.report.comparison import Comparison
    from powerdiv.report.conclusion import Conclusion
    from powerdiv.statistic.table import Table

__all__ = [
    "Analysis",
    "Cancelled",
    "Comparison",
    "Conclusion",
    "InputError",
    "MonteCarlo",
    "Note",
    "Numerical",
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
    "compare",
    "conclude",
    "exact_test",
    "fisher_test",
    "monte_carlo_test",
    "quantile",
    "read_table",
    "simulate",
    "solve_power",
    "tail",
    "unconditional_test",
]

# Each name is imported on first use, so that the window can start without most of the engine.
_HOMES = {
    "api": ("compare", "conclude"),
    "answer.analysis": ("Analysis", "analyze"),
    "chisquared.accuracy": ("accuracy",),
    "chisquared.quantiles": ("Quantile", "quantile"),
    "chisquared.tails": ("Tail", "tail"),
    "basics.errors": ("Cancelled", "InputError", "OutOfReach"),
    "exact.enumeration.p_values": ("exact_test", "fisher_test"),
    "exact.sampling.monte_carlo": ("MonteCarlo", "monte_carlo_test"),
    "exact.unconditional": ("unconditional_test",),
    "reading.reader": ("read_table",),
    "basics.notes": ("Note",),
    "planning.power": ("Plan", "solve_power"),
    "planning.simulation": ("Rate", "simulate"),
    "basics.pvalue": ("Numerical", "PValue"),
    "report.comparison": ("Comparison",),
    "report.conclusion": ("Conclusion",),
    "statistic.table": ("Table",),
    "basics.version": ("__version__",),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names:
                return getattr(importlib.import_module(f"powerdiv.{module}"), name)
        raise AttributeError(f"module 'powerdiv' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
