"""The exact p-value across a range of δ."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from powerdiv.answer.analysis import delta_grid
from powerdiv.answer.findings import Enumeration
from powerdiv.answer.result import QUICK_BUDGET
from powerdiv.answer.verdict import upper_bound
from powerdiv.basics.arrays import Floats
from powerdiv.basics.pvalue import PValue
from powerdiv.basics.watch import Watch
from powerdiv.exact.null_distribution import NullDistribution

_LOOK_UPS_FOR_A_CURVE = 3e8
_ENUMERATED_POINTS = 31


@dataclass(frozen=True, eq=False)
class ExactCurve:
    """`log10_p` is NaN where an estimate had no hits, and so gives only a bound."""

    deltas: Floats
    log10_p: Floats
    is_exact: bool


def exact_curves(null: NullDistribution, span: tuple[float, float], watch: Watch) -> Iterator[ExactCurve]:
    """The curve from the listed or drawn tables. After an estimate comes the exact curve, if that is quick."""
    deltas = delta_grid(*span, int(np.clip(_LOOK_UPS_FOR_A_CURVE / null.cost, 4, 151)))
    yield _curve(deltas, [null.p(delta, watch) for delta in deltas.tolist()], null.is_exact)
    if null.is_exact:
        return
    deltas, found = delta_grid(*span, _ENUMERATED_POINTS), []
    for delta in deltas.tolist()[::-1]:
        if not (p := Enumeration(delta, QUICK_BUDGET).run(null.design, null.seed, watch)[delta].exact):
            return
        found.append(p)
    yield _curve(deltas, found[::-1], True)


def _curve(deltas: Floats, found: Sequence[PValue], is_exact: bool) -> ExactCurve:
    return ExactCurve(deltas, np.array([math.nan if upper_bound(p) else p.log10_p for p in found]), is_exact)
