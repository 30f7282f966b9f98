"""This module computes the exact p-value across a range of δ, for the plot of p against δ."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import get_args

import numpy as np

from powerdiv.answer.analysis import delta_grid
from powerdiv.answer.findings import Enumeration, Finding
from powerdiv.answer.scheduling import QUICK_BUDGET
from powerdiv.answer.verdict import upper_bound
from powerdiv.basics.arrays import Floats
from powerdiv.basics.errors import OutOfReach
from powerdiv.basics.pvalue import Numerical, PMethod, PValue, method_of
from powerdiv.basics.task_control import TaskControl
from powerdiv.exact.null_distribution import NullDistribution

_LOOK_UPS_FOR_A_CURVE = 3e8
_COMPUTED_POINTS = 21
# Each point needs only two significant digits, since a plot can show no more.
_BUDGET_OF_A_POINT, _DIGITS_OF_A_POINT = 0.5, 2


@dataclass(frozen=True, eq=False)
class ExactCurve:
    """The exact p-value, or an approximation to it, at each of the `deltas`.

    `log10_p` is NaN where only an upper bound is known. `methods` names the methods that gave the points.
    """

    deltas: Floats
    log10_p: Floats
    methods: tuple[PMethod, ...]


def exact_curves(
    null: NullDistribution, span: tuple[float, float], control: TaskControl
) -> Iterator[ExactCurve]:
    """Yield the curve of the exact p-value over the range `span` of δ, and then a better one if there is one.

    The first curve comes from the enumerated or sampled tables in `null`. If it is a Monte Carlo estimate, a second
    curve follows when enumeration or numerical inversion can give one quickly.
    """
    deltas = delta_grid(*span, int(np.clip(_LOOK_UPS_FOR_A_CURVE / null.cost, 4, 151)))
    yield _curve(deltas, [null.p(delta, control) for delta in deltas.tolist()])
    if null.is_exact or null.design.why_not_exact:
        return
    deltas = delta_grid(*span, _COMPUTED_POINTS)
    if found := _enumerated(null, deltas, control) or _inverted(null, deltas, control):
        yield _curve(deltas, found)


def _enumerated(null: NullDistribution, deltas: Floats, control: TaskControl) -> list[PValue]:
    """Return the enumerated p-value at each δ, or an empty list if any cannot be found within the quick budget."""
    found = []
    for delta in deltas.tolist()[::-1]:
        if not (p := Enumeration(delta, QUICK_BUDGET).run(null.design, null.seed, control)[delta].exact):
            return []
        found.append(p)
    return found[::-1]


def _inverted(null: NullDistribution, deltas: Floats, control: TaskControl) -> list[PValue]:
    """Return the p-value at each δ by numerical inversion, or an empty list if that gives a third of them or fewer.

    Where inversion fails, or is less precise than the Monte Carlo estimate, the estimate is kept.
    """
    from powerdiv.exact.inversion.p_values import Inverter

    inverter, found = Inverter(null.design), list[PValue]()
    for delta in deltas.tolist()[::-1]:
        known = Finding.of(null.p(delta, control))
        # Once a p-value has been too small to compute, the next is taken to be so too if its Monte Carlo estimate
        # is only an upper bound, and inversion is skipped.
        if not (found and upper_bound(found[-1]) and upper_bound(known.best)):
            try:
                known = replace(
                    known, numerical=inverter.p(delta, control, _BUDGET_OF_A_POINT, _DIGITS_OF_A_POINT)
                )
            except OutOfReach:
                control.check()
        assert known.best
        found.append(known.best)
    return found[::-1] if sum(isinstance(p, Numerical) for p in found) > len(found) / 3 else []


def _curve(deltas: Floats, found: Sequence[PValue]) -> ExactCurve:
    """Return the curve through these p-values, with a gap wherever one is only an upper bound."""
    methods = {method_of(p) for p in found if not upper_bound(p)} or {method_of(found[0])}
    heights = np.array([math.nan if upper_bound(p) else p.log10_p for p in found])
    return ExactCurve(deltas, heights, tuple(each for each in get_args(PMethod) if each in methods))
