"""Many variables of raw data against one grouping, each with the verdict of its own test."""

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
    """`counts` has a row for each of the `labels`, and a column for each group, as `missing` has a number.

    `holm` and `fdr` adjust the conclusion's p-value for all the variables that have a verdict.
    With survey weights, `counts` are weighted, and `cases` are not.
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
    """`notes` are on the data as a whole, and each variable's conclusion has its own."""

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
    """The groups are the categories of `options.columns`."""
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
    """All that can be said at once, then more as each slow verdict comes, and last the complete comparison."""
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
