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
    """Test a table, and return a verdict that rests on a p-value which can be trusted for its counts.

    Where the chi-squared p-value is unreliable, an exact one is found, which can take a few seconds.

    Parameters
    ----------
    table : Table, array_like, DataFrame, Series or mapping
        The counts. One row or column is tested for goodness of fit, and a `Table` with layers is tested within them.
    delta : float or str, default 1
        The member of the Cressie-Read family, as a number, a fraction such as "2/3" or a name such as "pearson".
    alpha : float, default 0.05
        The significance level.
    yates : bool, default False
        Whether to use Yates' correction, which needs df = 1.
    expected : array_like or mapping, optional
        The expected shares of a single row or column. They are equal by default.
    estimated : int, default 0
        The number of parameters that were estimated in order to find `expected`.
    design : {"auto", "paired", "trend", "poisson", "binomial", "hardy-weinberg", "benford"}, default "auto"
        What the table is. With "trend", the test for trend is added to `measures`, but it bears the verdict only
        if `basis` is "trend" too. The window makes both choices at once.
    row_scores, column_scores : sequence of float or "labels", optional
        A trend's scores, by position. They are 1, 2, 3, … by default.
    row_order, column_order : sequence of str, optional
        The labels from first to last. The categories are moved before any scores or shares apply.
    parameter : float, optional
        A fitted distribution's parameter, if it is stated and not estimated.
    basis : {"auto", "chi-squared", "exact", "fisher", "trend", "mantel-haenszel", "rao-scott"}, default "auto"
        The p-value that the verdict rests on.
    alternative : {"two-sided", "less", "greater"}, default "two-sided"
        With df = 1, whether the first cell, or a trend's correlation, is expected to be too small or too large.
    seed : int, default 1
        The seed of any Monte Carlo p-value.
    progress : callable, optional
        It is called with the share of the work that is done.
    cancel : callable, optional
        It is called from time to time, and stops the work by returning True.

    Returns
    -------
    Conclusion
        The verdict, its p-value, its sentence and its notes.

    Raises
    ------
    InputError
        If the table or an option cannot be used.
    Cancelled
        If `cancel` returned True.

    Examples
    --------
    >>> import powerdiv
    >>> found = powerdiv.conclude([[22, 13], [3, 13]])
    >>> found.basis, round(found.p, 4), found.significant
    ('chi-squared', 0.0035, True)
    >>> powerdiv.conclude([[80, 20], [70, 30], [64, 36]], design="trend", basis="trend").basis
    'trend'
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
    """Test each variable of raw data for association with one grouping, and adjust the p-values for their number.

    Parameters
    ----------
    data : path or DataFrame
        The cases, with a row for each.
    by : str or int
        The column that holds the groups, by its name or by its number from 1.
    variables : sequence of str or int, optional
        The columns to test. By default they are all the others that have at most 20 categories.
    delta : float or str, default 1
        The member of the Cressie-Read family.
    alpha : float, default 0.05
        The significance level.
    seed : int, default 1
        The seed of any Monte Carlo p-value.
    progress, cancel : callable, optional
        As for `conclude`.
    **options
        Those options of `read_table` that apply: the weights, `where`, `bands`, `keep_na`, and how to open the file.

    Returns
    -------
    Comparison
        Each variable's counts by group, its verdict, and its Holm and false-discovery p-values.

    Raises
    ------
    InputError
        If the data or an option cannot be used. A variable that cannot be tested is only listed in `left_out`.

    Examples
    --------
    >>> import pandas as pd
    >>> import powerdiv
    >>> cases = pd.DataFrame({"arm": ["a"] * 30 + ["b"] * 30, "ill": ["no"] * 22 + ["yes"] * 29 + ["no"] * 9})
    >>> (ill,) = powerdiv.compare(cases, "arm").variables
    >>> ill.name, ill.conclusion.significant
    ('ill', True)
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
