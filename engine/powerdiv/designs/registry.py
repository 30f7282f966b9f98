"""This module lists the designs, and builds the one that suits a table or that the user asks for."""

from dataclasses import dataclass, field
from typing import Any, Literal

from powerdiv.basics.errors import InputError
from powerdiv.basics.limits import check_number, describe
from powerdiv.designs.design import Design
from powerdiv.designs.goodness_of_fit import GoodnessOfFit
from powerdiv.designs.independence import Independence
from powerdiv.designs.laws import Benford, Binomial, HardyWeinberg, Poisson
from powerdiv.designs.layered import Layered
from powerdiv.designs.options import OPTIONS, DesignOptions
from powerdiv.designs.ordered import Ordered, OrderedInLayers
from powerdiv.designs.paired import Paired
from powerdiv.designs.reordering import Order, reordered, reordered_pairs
from powerdiv.designs.surveyed import SurveyedFit, SurveyedIndependence
from powerdiv.reading.objects import TableLike, Weights, read_objects
from powerdiv.statistic.table import Table

Law = Literal["poisson", "binomial", "hardy-weinberg", "benford"]
DesignKey = Literal["auto", "paired", "trend", Law]

# The "auto" key takes the first of these that suits the table. The others are used only when they are asked for.
_AUTOMATIC: tuple[type[Design], ...] = (Layered, Independence, GoodnessOfFit)


@dataclass(frozen=True)
class Offer:
    """A design that the user can choose.

    `kind` is its class, `label` describes its table in a student's words, and `name` is what messages call it.
    """

    kind: type[Design]
    label: str
    name: str
    # Whether raw data with one row for each measurement can be matched into pairs by an ID variable.
    takes_id: bool = field(default=False, kw_only=True)


OFFERS: dict[DesignKey, Offer] = {
    "paired": Offer(Paired, "Same cases twice", "paired data", takes_id=True),
    "trend": Offer(Ordered, "Ordered categories", "the test for trend"),
    "poisson": Offer(Poisson, "Events (Poisson)", "a Poisson fit"),
    "binomial": Offer(Binomial, "Successes (binomial)", "a binomial fit"),
    "hardy-weinberg": Offer(HardyWeinberg, "Genotypes (HWE)", "a Hardy-Weinberg fit"),
    "benford": Offer(Benford, "First digits (Benford)", "Benford's law"),
}
# The designs that can also be tested within layers.
IN_LAYERS: dict[DesignKey, Offer] = {
    "trend": Offer(OrderedInLayers, "Ordered, in layers", "the test for trend")
}


def design_for(
    table: TableLike,
    expected: Weights | None = None,
    estimated: int = 0,
    key: DesignKey = "auto",
    *,
    row_order: Order | None = None,
    column_order: Order | None = None,
    **options: Any,
) -> Design:
    """Read a table and build the design that `key` names, or raise `InputError`.

    The "auto" key gives goodness of fit for a single row or column, and otherwise independence, within layers if
    there are any. `options` are the values of any `OPTIONS` that the design takes.

    A stated row or column order is applied first, so scores or proportions that are given by position follow it.
    """
    table, weights = read_objects(table, expected)
    check_number(estimated, "The number of estimated parameters")
    if not table.counts.any():
        raise InputError("Every count is zero, so the table is empty and there is nothing to test.")
    kind = _kind(table, key)
    ordered = tuple(
        side for side, order in (("row", row_order), ("column", column_order)) if order is not None
    )
    if ordered:
        table = (reordered_pairs if kind is Paired else reordered)(table, row_order, column_order)
        table, weights = read_objects(table, expected)
    if (weights is not None or estimated) and not kind.takes_proportions:
        raise InputError(
            "Expected proportions and estimated parameters belong to a goodness-of-fit test, "
            "which needs a single row or column" + (" and no fitted distribution." if key != "auto" else ".")
        )
    options = {name: value for name, value in options.items() if value is not None}
    for name in options.keys() - {*kind.options}:
        owners = " or ".join(offer.name for offer in OFFERS.values() if name in offer.kind.options)
        raise InputError(f"{OPTIONS[name].title}: this option belongs to {owners}.")
    return kind.of(table, DesignOptions(weights, estimated, ordered, table.orders, **options))


def options_of(key: DesignKey) -> tuple[str, ...]:
    """Return the names of the `OPTIONS` that the design with this key takes."""
    return OFFERS[key].kind.options if key in OFFERS else ()


def takes_no_survey(name: str) -> InputError:
    """Return the error that says the named test cannot be used with survey weights."""
    return InputError(
        f"Survey weights cannot be used with {name}. Only the tests of independence and of stated shares take them."
    )


def _kind(table: Table, key: DesignKey) -> type[Design]:
    if not isinstance(key, str) or key not in ("auto", *OFFERS):
        raise InputError(f"The design is {describe(key)}, but it must be one of auto, {', '.join(OFFERS)}.")
    if table.survey and key != "auto":
        raise takes_no_survey(OFFERS[key].name)
    if table.survey:
        return SurveyedFit if SurveyedFit.suits(table) else SurveyedIndependence
    if key == "auto":
        return next(kind for kind in _AUTOMATIC if kind.suits(table))
    if table.layers and key in IN_LAYERS:
        return IN_LAYERS[key].kind
    if table.layers:
        raise InputError(f"The design “{key}” takes one table, and this one has layers.")
    return OFFERS[key].kind
