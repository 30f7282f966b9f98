"""This module tests many variables of raw data against one grouping, and gives each variable its own verdict."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from powerdiv.answer.followup.balance import standardised_difference
from powerdiv.answer.followup.effects import effects
from powerdiv.answer.followup.holm import false_discovery, holm
from powerdiv.answer.result import Result, Settings, answer
from powerdiv.answer.scheduling import settle_verdict
from powerdiv.basics.arrays import Floats
from powerdiv.basics.errors import InputError
from powerdiv.basics.notes import Note
from powerdiv.basics.other_readings import OtherReading
from powerdiv.basics.pvalue import LN10, PValue, p_if_defined
from powerdiv.basics.task_control import TaskControl
from powerdiv.designs.registry import design_for
from powerdiv.reading.cases import shaped_cases, weight_offers
from powerdiv.reading.cases.by_group import Crossed, Grouping, LeftOut
from powerdiv.reading.options import ReadOptions
from powerdiv.reading.reader import file_offers
from powerdiv.reading.source import Source
from powerdiv.report.conclusion import Conclusion, conclusion_of
from powerdiv.statistic.table import Table

# The options of `read_table` that a comparison takes.
OPTIONS = (
    "sheet",
    "encoding",
    "separator",
    "decimal",
    "header",
    "totals",
    "keep_na",
    "weight",
    "weight_is_count",
    "survey_weight",
    "strata",
    "clusters",
    "where",
    "bands",
)
_READING_SHARE = 0.3


@dataclass(frozen=True, eq=False)
class Compared:
    """One variable of a `Comparison`, cross-tabulated against the groups and tested.

    Attributes
    ----------
    name : str
        The name of the variable's column in the data.
    title : str
        The variable's title, which is the file's label for it if there is one.
    labels : tuple of str
        The variable's categories.
    counts : ndarray
        The counts, with a row for each of the `labels` and a column for each group. With survey weights, they are
        weighted.
    missing : ndarray
        The number of missing answers in each group. They are not tested, and survey weights do not apply to them.
    conclusion : Conclusion
        The verdict of the variable's own test, with no adjustment for multiple testing.
    cramers_v : float or None
        Cramér's V, or None where it does not apply.
    smd : float or None
        Yang and Dalton's (2012) standardised difference, or None unless there are exactly two groups.
    holm : PValue or None
        The conclusion's p-value, adjusted by Holm's method for all the variables that have a verdict. It is None if
        this variable has no verdict.
    fdr : PValue or None
        The same as `holm`, but adjusted to control the false discovery rate.
    cases : ndarray or None
        With survey weights, the unweighted numbers of cases, in the shape of `counts`. Otherwise None.
    """

    name: str
    title: str
    labels: tuple[str, ...]
    counts: Floats
    missing: Floats
    conclusion: Conclusion
    cramers_v: float | None
    smd: float | None
    holm: PValue | None = None
    fdr: PValue | None = None
    cases: Floats | None = None


@dataclass(frozen=True, eq=False)
class Comparison:
    """The tests of many variables against one grouping, as returned by `compare`.

    Attributes
    ----------
    groups : tuple of str
        The names of the groups.
    sizes : ndarray
        The number of cases in each group. Survey weights do not apply to it.
    variables : tuple of Compared
        The counts and the verdict of each variable that was tested.
    left_out : tuple of LeftOut
        The variables that could not be tested, each with its `name` and the `reason`.
    subgroup : str
        The condition that selected the cases, in words, or an empty string if there is none.
    notes : tuple of Note
        Warnings and remarks on the data as a whole. Each variable's conclusion has its own.
    title : str
        The title of the grouping variable.
    settings : Settings
        The settings that every test used, such as δ, α and the seed.
    is_complete : bool
        Whether every verdict is settled and the p-values are adjusted. It is always true of a result of `compare`.
    alternatives : tuple of OtherReading
        Other ways to read the data, each with a `description` and the `options` that give it.
    """

    groups: tuple[str, ...]
    sizes: Floats
    variables: tuple[Compared, ...]
    left_out: tuple[LeftOut, ...]
    subgroup: str
    notes: tuple[Note, ...]
    title: str = field(repr=False)
    settings: Settings = field(repr=False)
    is_complete: bool = field(default=False, repr=False)
    alternatives: tuple[OtherReading, ...] = ()


def comparison_of(
    source: Source,
    options: ReadOptions,
    names: Sequence[str] | None,
    settings: Settings,
    control: TaskControl,
) -> Comparison:
    """Read the cases, and return the complete comparison of the named variables, or of all if `names` is None.

    The groups are the categories of the column `options.columns`.
    """
    cases = shaped_cases(source, options, control.part(0, _READING_SHARE), names is None, names or ())
    grouping = Grouping(cases, options)
    found = grouping.variables(names, control)
    *_, comparison = comparisons(grouping.sizes, found, settings, control.part(_READING_SHARE, 1))
    offers = [*weight_offers(comparison.notes, options), *file_offers(source, options)]
    others = (each for each in offers if each.options.keys() <= {*OPTIONS})
    return replace(
        comparison, alternatives=tuple(each for each in others if options.changed(each.options) != options)
    )


def comparisons(
    sizes: Table, found: Sequence[Crossed | LeftOut], settings: Settings, control: TaskControl
) -> Iterator[Comparison]:
    """Yield the comparison in stages, so that a caller can show it while slow p-values are still being found.

    The first stage has every result that is available at once. Another follows as each slow verdict is settled. The
    last is complete, and it alone has the adjusted p-values.
    """
    tested: list[tuple[Crossed, Result]] = []
    left_out: list[LeftOut] = []
    for each in found:
        control.check()
        try:
            if isinstance(each, LeftOut):
                left_out.append(each)
            else:
                tested.append((each, answer(design_for(each.table), settings)))
        except InputError as error:
            left_out.append(LeftOut(each.name, str(error)))
    rows = [_compared(each, result, control) for each, result in tested]
    whole = Comparison(
        groups=sizes.column_labels,
        sizes=sizes.counts[0],
        variables=tuple(rows),
        left_out=tuple(left_out),
        subgroup=sizes.subgroup,
        notes=sizes.notes,
        title=sizes.column_title,
        settings=settings,
    )
    yield whole
    for place, (each, result) in enumerate(tested):
        decided = settle_verdict(result, control.part(place / len(tested), (place + 1) / len(tested)))
        if decided is not result:
            rows[place] = _compared(each, decided, control)
            yield replace(whole, variables=tuple(rows))
        control.report((place + 1) / len(tested))
    yield replace(whole, variables=_adjusted(rows), is_complete=True)


def _compared(each: Crossed, result: Result, control: TaskControl) -> Compared:
    control.check()
    return Compared(
        name=each.name,
        title=each.table.row_title,
        labels=each.table.row_labels,
        counts=each.counts,
        missing=each.missing,
        conclusion=conclusion_of(result),
        cramers_v=effects(result.design, result.settings.alpha).cramers_v,
        smd=standardised_difference(each.counts),
        cases=None if each.survey is None else np.array(each.survey.cases),
    )


def _adjusted(rows: list[Compared]) -> tuple[Compared, ...]:
    log_p = np.array([_log_p(each.conclusion) for each in rows])
    return tuple(
        replace(each, holm=p_if_defined(by_holm), fdr=p_if_defined(by_fdr))
        for each, by_holm, by_fdr in zip(
            rows, holm(log_p).tolist(), false_discovery(log_p).tolist(), strict=True
        )
    )


def _log_p(conclusion: Conclusion) -> float:
    if conclusion.significant is None or conclusion.log10_p is None:
        return math.nan
    return conclusion.log10_p * LN10
