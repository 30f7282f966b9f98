"""This module defines what the grid can show in place of the counts, such as percentages and residuals."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from powerdiv import Analysis, PValue
from powerdiv.answer.followup.cells import residuals
from powerdiv.basics.arrays import Floats
from powerdiv.basics.formatting import (
    UNDEFINED,
    format_count,
    format_fixed,
    format_log_p,
    format_percent,
    standing_for,
)
from powerdiv.designs.design import Design
from powerdiv.documents.model.settings import View
from powerdiv.documents.sheet.percents import percents_of
from powerdiv_gui.widgets.grid.model import CellView

VIEWS: dict[View, str] = {
    "observed": "Observed",
    "expected": "Expected",
    "row-percent": "% of row",
    "column-percent": "% of column",
    "total-percent": "% of total",
    "count-row-percent": "n (% of row)",
    "count-column-percent": "n (% of column)",
    "contribution": "Contributions",
    "pearson": "Pearson residuals",
    "adjusted": "Adjusted residuals",
    "holm": "Residuals' Holm p",
}

_SHADING = "Blue is more than expected, and orange is fewer."
EXPLANATIONS: dict[View, str] = {
    "contribution": f"Each cell's share of the statistic at this δ. {_SHADING}",
    "pearson": f"(O − E)/√E. {_SHADING}",
    "adjusted": f"* marks a Holm-adjusted p-value within α. {_SHADING}",
    "holm": f"The adjusted residuals' p-values, Holm-adjusted. Cells with the same test count once. {_SHADING}",
}

_NO_CELL_TESTS = "Blank: these cell tests assume a simple random sample. See the intervals on the Survey tab."
_OF_SURVEY: dict[View, str] = {
    "count-row-percent": "The unweighted n, and the weighted percentage.",
    "count-column-percent": "The unweighted n, and the weighted percentage.",
    "pearson": f"(O − E)/√(E × design effect). {_SHADING}",
    "adjusted": _NO_CELL_TESTS,
    "holm": _NO_CELL_TESTS,
}

residuals_of = lru_cache(maxsize=1)(residuals)


def explanation(view: View, design: Design | None) -> str | None:
    """Return the caption that says what a view shows or why it is blank, or None if it needs no caption."""
    if design and design.rao_scott and view in _OF_SURVEY:
        return _OF_SURVEY[view]
    if (
        design
        and design.estimated
        and view in ("adjusted", "holm")
        and np.isnan(design.residual_variance).all()
    ):
        return "Blank: adjusted residuals cannot allow for estimated parameters. See the Pearson residuals."
    if design and design.table.layers and view.endswith("column-percent"):
        return "Each column adds up to 100% within each layer."
    return EXPLANATIONS.get(view)


def _plain(values: Floats, write: Callable[[float], str], shades: Floats | None = None) -> CellView:
    return CellView(
        lambda i, j: UNDEFINED if math.isnan(values[i, j]) else write(float(values[i, j])), shades
    )


def cell_view(view: View, analysis: Analysis) -> CellView | None:
    """Return the text and shading of the cells in a view, or None for the observed counts, which the grid has."""
    if view == "observed":
        return None
    if view == "expected":
        return _plain(analysis.expected, lambda value: format_fixed(value, 2))
    if view.endswith("percent"):
        table, axis = (
            analysis.design.table,
            {"row-percent": 1, "column-percent": 0}.get(view.removeprefix("count-")),
        )
        percents = _plain(percents_of(table, axis), format_percent)
        if not view.startswith("count-"):
            return percents
        cases = np.array(table.survey.cases) if table.survey else table.counts
        return CellView(lambda i, j: f"{format_count(cases[i, j])} ({percents.text(i, j)})")
    found = residuals_of(analysis.design)
    if view == "contribution":
        return _plain(analysis.contributions, format_fixed, found.pearson)
    if view == "pearson":
        return _plain(found.pearson, lambda value: format_fixed(value, 2), found.pearson)
    if view == "holm":
        return _plain(found.log_p, format_log_p, found.adjusted)

    def starred(i: int, j: int) -> str:
        if math.isnan(found.adjusted[i, j]):
            return UNDEFINED
        number = format_fixed(found.adjusted[i, j], 2)
        star = "*" if PValue(found.log_p[i, j]).rejects(analysis.alpha) else ""
        return standing_for(number + star, number)

    return CellView(starred, found.adjusted)
