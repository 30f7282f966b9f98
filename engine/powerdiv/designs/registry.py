"""The designs, and choosing the one that suits a table."""

from powerdiv.basics.errors import InputError
from powerdiv.basics.limits import check_number
from powerdiv.designs.design import Design
from powerdiv.designs.goodness_of_fit import GoodnessOfFit
from powerdiv.designs.independence import Independence
from powerdiv.reading.objects import TableLike, Weights, read_objects

DESIGNS: tuple[type[Design], ...] = (Independence, GoodnessOfFit)


def design_for(table: TableLike, expected: Weights | None = None, estimated: int = 0) -> Design:
    """Goodness of fit for a single row or column, and independence for any other table."""
    table, weights = read_objects(table, expected)
    check_number(estimated, "The number of estimated parameters")
    if not table.counts.any():
        raise InputError("Every count is zero, so the table is empty and there is nothing to test.")
    return next(kind for kind in DESIGNS if kind.suits(table)).of(table, weights, estimated)
