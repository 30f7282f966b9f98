"""Finding a design's own measures."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from powerdiv.answer.result import Result
from powerdiv.designs.design import Design
from powerdiv.designs.fitted import FittedLaw
from powerdiv.designs.laws import Benford, Binomial, HardyWeinberg, Poisson
from powerdiv.designs.layered import Layered
from powerdiv.designs.ordered import Ordered, OrderedInLayers
from powerdiv.designs.paired import Paired
from powerdiv.designs.surveyed import Surveyed
from powerdiv.report.designs import working
from powerdiv.report.designs.fitted import of_law
from powerdiv.report.designs.layered import of_layers, of_order_in_layers
from powerdiv.report.designs.ordered import of_order
from powerdiv.report.designs.paired import of_pairs
from powerdiv.report.designs.parts import DesignMeasures, monte_carlo_keys, p_keys
from powerdiv.report.designs.surveyed import f_keys, of_survey
from powerdiv.report.family_steps import Steps

_MAKERS: dict[type, Callable[[Any, float], DesignMeasures]] = {
    Paired: of_pairs,
    Ordered: of_order,
    OrderedInLayers: of_order_in_layers,
    Layered: of_layers,
    FittedLaw: of_law,
    Surveyed: of_survey,
}


_WORKINGS: dict[type, Callable[[Any, Result, Steps], Steps]] = {
    Paired: working.of_pairs,
    Ordered: working.of_order,
    Layered: working.of_layers,
    Poisson: working.of_poisson,
    Binomial: working.of_binomial,
    HardyWeinberg: working.of_genotypes,
    Benford: working.of_digits,
}


def textbook_steps(result: Result, general: Steps) -> Steps:
    own = (each for kind, each in _WORKINGS.items() if isinstance(result.design, kind))
    return next(own, working.with_z)(result.design, result, general)


@lru_cache(maxsize=1)  # Nothing here depends on δ, so the slider reuses the last answer.
def design_measures(design: Design, alpha: float) -> DesignMeasures | None:
    return next((make(design, alpha) for kind, make in _MAKERS.items() if isinstance(design, kind)), None)


def design_keys(result: Result) -> dict[str, Any]:
    """A design's JSON keys, with its companion's exact p-value or estimate where one was found."""
    own = design_measures(result.design, result.settings.alpha)
    keys = dict(own.keys) if own else {}
    if companion := result.design.companion:
        found, name = result.finding(companion.key), companion.key.replace("-", "_")
        keys[name] = keys[name] | {"exact": found.exact and p_keys(found.exact)}
        if found.estimate and not found.exact:
            keys[name]["monte_carlo"] = monte_carlo_keys(found.estimate)
    if correction := result.design.correction:
        usual = result.f_test and correction.usual_test(result.analysis.statistic)
        cautious = f_keys(result.f_test) if correction.doubt else None
        keys["survey"] = f_keys(usual) | keys["survey"] | {"cautious": cautious}
    return keys
