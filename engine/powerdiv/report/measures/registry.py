"""This module finds the measures that belong to a design, by the design's type."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from powerdiv.answer.result import Result
from powerdiv.answer.tested import SurveyResult
from powerdiv.designs.design import Design
from powerdiv.designs.fitted import FittedLaw
from powerdiv.designs.layered import Layered
from powerdiv.designs.ordered import Ordered, OrderedInLayers
from powerdiv.designs.paired import Paired
from powerdiv.designs.surveyed import Surveyed
from powerdiv.report.measures.fitted import of_law
from powerdiv.report.measures.layered import of_layers, of_order_in_layers
from powerdiv.report.measures.ordered import of_order
from powerdiv.report.measures.paired import of_pairs
from powerdiv.report.measures.parts import DesignMeasures, monte_carlo_keys, p_keys
from powerdiv.report.measures.surveyed import f_keys, of_survey

_MAKERS: dict[type, Callable[[Any, float], DesignMeasures]] = {
    Paired: of_pairs,
    Ordered: of_order,
    OrderedInLayers: of_order_in_layers,
    Layered: of_layers,
    FittedLaw: of_law,
    Surveyed: of_survey,
}


@lru_cache(maxsize=1)  # Nothing here depends on δ, so the slider reuses the last answer.
def design_measures(design: Design, alpha: float) -> DesignMeasures | None:
    """Return the measures that belong to a design, or None if it has only the usual effect sizes."""
    return next((make(design, alpha) for kind, make in _MAKERS.items() if isinstance(design, kind)), None)


def design_keys(result: Result) -> dict[str, Any]:
    """Return the JSON keys of the measures that belong to a result's design.

    They include the linear test's exact or Monte Carlo p-value where one was found, and a survey's F tests.
    """
    own = design_measures(result.design, result.settings.alpha)
    keys = dict(own.keys) if own else {}
    if linear_test := result.design.linear_test:
        found, name = result.finding(linear_test.key), linear_test.key.replace("-", "_")
        keys[name] = keys[name] | {"exact": found.exact and p_keys(found.exact)}
        if found.estimate and not found.exact:
            keys[name]["monte_carlo"] = monte_carlo_keys(found.estimate)
    if isinstance(tested := result.tested, SurveyResult):
        usual = tested.tail and tested.rao_scott.usual_test(result.analysis.statistic)
        cautious = f_keys(tested.tail) if tested.rao_scott.doubt else None
        keys["survey"] = f_keys(usual) | keys["survey"] | {"cautious": cautious}
    return keys
