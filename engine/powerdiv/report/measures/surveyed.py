"""This module reports a survey's weighted percentages, its design effect and its effective sample size."""

import math
from typing import Any

import numpy as np

from powerdiv.answer.followup.survey_estimates import shares_of_rows
from powerdiv.basics.arrays import Floats
from powerdiv.basics.formatting import format_count, format_number, format_percent, shown
from powerdiv.designs.rao_scott import FTest, RaoScott
from powerdiv.designs.surveyed import Surveyed
from powerdiv.report.measures.parts import DesignMeasures, confidence, p_keys
from powerdiv.report.model import ReportTable


def of_survey(design: Surveyed, alpha: float) -> DesignMeasures:
    """Return the measures of a survey: weighted row and column percentages, with design-based intervals."""
    rao_scott, table = design.rao_scott, design.table
    survey = rao_scott.survey
    shares: dict[str, Floats] = {}
    if survey.shape[1] > 1:
        shares["row"] = 100 * np.array(shares_of_rows(survey, alpha))
    if survey.shape[0] > 1:
        shares["column"] = 100 * np.array(shares_of_rows(survey.transposed(), alpha)).swapaxes(1, 2)
    sides = [(table.row_title, design.row_labels), (table.column_title, design.column_labels)]
    named = [side for side in (0, 1) if survey.shape[side] > 1]
    header = [*(sides[side][0] for side in named), "Cases"]
    for whole in shares:
        header += ["Weighted %" if design.is_one_way else f"% of {whole}", f"{confidence(alpha)} interval"]
    rows = [
        [
            *(sides[side][1][cell[side]] for side in named),
            format_count(cases),
            *(text for found in shares.values() for text in _with_interval(*found[:, *cell].tolist())),
        ]
        for cell, cases in np.ndenumerate(np.array(survey.cases))
    ]
    keys: dict[str, Any] = {
        "design_effect": rao_scott.design_effect,
        "effective_n": rao_scott.effective_n,
        "strata": survey.strata,
        "clusters": survey.clusters,
        "cases": design.in_table_shape(np.array(survey.cases)),
    }
    for whole, found in shares.items():
        percent, low, high = map(design.in_table_shape, found)
        keys |= {f"{whole}_percent": percent, f"{whole}_percent_interval": np.dstack([low, high])}
    return DesignMeasures(
        ReportTable.of(_caption(rao_scott), header, rows, len(named)),
        {"survey": keys},
        None,
        are_percentages=True,
    )


def _with_interval(percent: float, low: float, high: float) -> tuple[str, str]:
    interval = shown(f"{low:.1f} to {high:.1f}", low, high, parts=("low", "high"), is_percent=True)
    return format_percent(percent), "none" if math.isnan(low) else interval


def _caption(rao_scott: RaoScott) -> str:
    survey = rao_scott.survey
    parts = [f"{survey.clusters:,} clusters"] if survey.is_clustered else []
    parts += [f"{survey.strata:,} strata"] if survey.strata > 1 else []
    where = f" in {' and '.join(parts)}" if parts else ""
    caution = " With so little data they may be too narrow." if rao_scott.doubt else ""
    return (
        f"Weighted percentages, with intervals that allow for the design.{caution} For this test, the "
        f"{format_count(survey.n)} cases{where} are worth {format_count(round(rao_scott.effective_n))} drawn at "
        f"random: the design effect is {format_number(rao_scott.design_effect, 3)}"
    )


def f_keys(test: FTest | None) -> dict[str, Any]:
    """Return the JSON keys of an F test's statistic, two df and p-value, which are all None if there is no test."""
    return {name: test and getattr(test, name) for name in ("f", "df1", "df2")} | p_keys(test)
