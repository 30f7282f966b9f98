"""The two public functions that go all the way from a table or raw data to a settled verdict."""

import os
from collections.abc import Sequence
from typing import Any

from powerdiv.answer.result import Settings, answer, require_alternative, require_basis
from powerdiv.answer.scheduling import settle
from powerdiv.answer.verdict import Basis
from powerdiv.basics.errors import InputError
from powerdiv.basics.limits import describe
from powerdiv.basics.task_control import Cancel, Progress, TaskControl
from powerdiv.designs.options import Alternative, Scores
from powerdiv.designs.registry import DesignKey, design_for
from powerdiv.designs.reordering import Order
from powerdiv.exact.sampling.monte_carlo import DEFAULT_SEED
from powerdiv.reading.formats.opening import open_source
from powerdiv.reading.formats.packages.data_frame import frame_source, is_frame
from powerdiv.reading.objects import TableLike, Weights
from powerdiv.reading.reader import checked_options
from powerdiv.reading.source import read_bytes
from powerdiv.report.comparison import OPTIONS, Comparison, comparison_of
from powerdiv.report.conclusion import Conclusion, conclusion_of
from powerdiv.statistic.family import parse_delta


def conclude(
    table: TableLike,
    delta: float | str = 1.0,
    *,
    alpha: float = 0.05,
    yates: bool = False,
    expected: Weights | None = None,
    estimated: int = 0,
    design: DesignKey = "auto",
    row_scores: Scores | None = None,
    column_scores: Scores | None = None,
    row_order: Order | None = None,
    column_order: Order | None = None,
    parameter: float | None = None,
    basis: Basis = "auto",
    alternative: Alternative = "two-sided",
    seed: int = DEFAULT_SEED,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
) -> Conclusion:
    """Test a table as `analyze` does, and give the verdict that the window would, on a p-value that can bear it.

    This takes up to a few seconds where the chi-squared p-value cannot be trusted.
    """
    tested = design_for(
        table,
        expected,
        estimated,
        design,
        row_scores=row_scores,
        column_scores=column_scores,
        row_order=row_order,
        column_order=column_order,
        parameter=parameter,
    )
    settings = Settings(parse_delta(delta), alpha, yates, basis, seed, alternative=alternative)
    require_basis(tested, basis)
    result = answer(tested, settings)
    require_alternative(result)
    return conclusion_of(settle(result, TaskControl(progress, cancel)))


def compare(
    data: Any,
    by: str | int,
    variables: Sequence[str | int] | None = None,
    *,
    delta: float | str = 1.0,
    alpha: float = 0.05,
    seed: int = DEFAULT_SEED,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
    **options: Any,
) -> Comparison:
    """Test each variable of raw data, in a file or a DataFrame, for association with the groups in `by`.

    Unless `variables` names them, those with more than 20 categories are left out. The options are those of
    `read_table` that apply: the weights, `where`, `bands`, `keep_na`, and how to open the file.
    """
    if unknown := [name for name in options if name not in OPTIONS]:
        raise InputError(f"There is no option “{unknown[0]}”. The options are {', '.join(OPTIONS)}.")
    if variables is not None and (isinstance(variables, str) or not hasattr(variables, "__iter__")):
        raise InputError(f"The variables must be a list of columns, not {describe(variables)}.")
    chosen, control = checked_options({**options, "columns": by}), TaskControl(progress, cancel)
    settings = Settings(parse_delta(delta), alpha, seed=seed)
    if is_frame(data):
        source = frame_source(data)
    elif isinstance(data, str | os.PathLike):
        source = open_source(read_bytes(data), chosen, control.part(0, 0))
    else:
        raise InputError(f"The data must be the path of a file or a DataFrame, not {describe(data)}.")
    names = None if variables is None else [str(name) for name in variables]
    return comparison_of(source, chosen, names, settings, control)
