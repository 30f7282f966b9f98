"""The designs, and choosing the one that suits a table."""

from collections.abc import Sequence

from numpy.typing import ArrayLike

from powerdiv.basics.errors import InputError
from powerdiv.designs.design import Design
from powerdiv.designs.goodness_of_fit import GoodnessOfFit
from powerdiv.designs.independence import Independence
from powerdiv.statistic.table import Table, as_table

DESIGNS: tuple[type[Design], ...] = (Independence, GoodnessOfFit)


def design_for(
    table: Table | ArrayLike, expected: Sequence[float] | None = None, estimated: int = 0
) -> Design:
    """Goodness of fit for a single row or column, and independence for any other table."""
    table = as_table(table)
    if not table.counts.any():
        raise InputError("Every count is zero, so the table is empty and there is nothing to test.")
    return next(kind for kind in DESIGNS if kind.suits(table)).of(table, expected, estimated)
