"""This module applies survey weights to raw data. It finds each case's stratum and cluster, and weights the table."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from powerdiv.basics.arrays import Ints
from powerdiv.basics.errors import InputError
from powerdiv.basics.limits import MAX_TOTAL
from powerdiv.basics.notes import Note
from powerdiv.reading.cases.coding import coded
from powerdiv.reading.cases.labels import is_missing
from powerdiv.reading.cases.loading import Cases
from powerdiv.reading.cases.weights import bad_weight, weights_in
from powerdiv.reading.counts import shorten
from powerdiv.reading.options import ReadOptions
from powerdiv.statistic.sample import Sample
from powerdiv.statistic.table import Table

_ABSENT = -1


def with_sample(cases: Cases, options: ReadOptions) -> Cases:
    """Return the cases with their survey design in `sample`: each one's weight, stratum and cluster.

    Call this before any filter, so that every cluster stays in the design. A row that lacks its weight, stratum or
    cluster is no part of the design, and has the weight NaN.
    """
    assert options.survey_weight is not None
    read = weights_in(cases, cases.header.place(options.survey_weight), options)
    weights = read.values
    names, strata = _codes(cases, options.strata, options) or ([""], np.zeros(len(weights), np.intp))
    named = _codes(cases, options.clusters, options)
    is_placed = (weights <= MAX_TOTAL) & (strata != _ABSENT) & (named is None or named[1] != _ABSENT)
    used = np.bincount(strata[is_placed], minlength=len(names)) > 0
    strata = np.where(is_placed, (used.cumsum() - 1)[strata], 0) if used.any() else np.zeros_like(strata)
    sizes, clusters = np.bincount(strata[is_placed]), None
    if named:  # Clusters are named within their stratum.
        width, clusters = len(named[0]), np.zeros_like(strata)
        found, clusters[is_placed] = np.unique((strata * width + named[1])[is_placed], return_inverse=True)
        sizes = np.bincount(found // width)
    if (sizes == 1).any():
        raise _lonely([names[k] for k in np.flatnonzero(used)[sizes == 1]], options)
    sample = Sample(np.where(is_placed, weights, np.nan), strata, clusters, sizes)
    return replace(cases, sample=sample, notes=(*cases.notes, *read.notes))


def _codes(cases: Cases, name: str | None, options: ReadOptions) -> tuple[list[str], Ints] | None:
    """Return a column's distinct values and each row's index among them, or `_ABSENT`. Without a name, return None."""
    if name is None:
        return None
    place = cases.header.place(name)
    column, variable = cases.columns[place], cases.variable(place)
    tidied = coded(column.texts)
    is_absent = np.array([is_missing(text, options.keep_na, variable) for text in tidied.found], bool)
    return tidied.found, np.where(is_absent[tidied.codes], _ABSENT, tidied.codes)[column.codes]


def _lonely(strata: list[str], options: ReadOptions) -> InputError:
    """Return the error for strata that have only one sampling unit."""
    unit = "case" if options.clusters is None else "cluster"
    if options.strata is None:
        return InputError(f"The survey has only one {unit}, and its sampling error needs two or more.")
    others = f" The same goes for {len(strata) - 1:,} more." if len(strata) > 1 else ""
    return InputError(
        f"The stratum “{shorten(strata[0])}” of “{options.strata}” has only one {unit}, and its sampling error "
        f"needs two or more.{others} In the file, merge it with a similar stratum, or else name no strata."
    )


def weighted(
    table: Table,
    cases: Cases,
    options: ReadOptions,
    levels: Sequence[Sequence[str]],
    left_out: Sequence[Collection[str]],
) -> Table:
    """Return the unweighted `table` with the survey's weighted estimates for the same cases in place of its counts.

    `levels` has each variable's categories in the table's order, and `left_out` those that the user omitted.
    """
    assert cases.sample and options.survey_weight is not None
    variables, _ = cases.header.chosen(options)
    cells, is_in = np.zeros(len(cases.sample.weights), np.intp), np.ones(len(cases.sample.weights), bool)
    for place, labels, gone in zip(variables, levels, left_out, strict=False):
        column = cases.columns[place]
        known = {label: k for k, label in enumerate(labels) if label not in gone}
        codes = np.array([known.get(text, _ABSENT) for text in column.texts])[column.codes]
        cells, is_in = cells * len(labels) + codes, is_in & (codes != _ABSENT)
    unplaced = np.flatnonzero(is_in & np.isnan(cases.sample.weights))
    if len(unplaced):
        raise _unplaced(cases, options, int(unplaced[0]))
    survey = cases.sample.only(is_in).summed(cells[is_in], (len(table.counts), len(table.column_labels)))
    notes = list(table.notes)
    if idle := int(table.counts.sum() - survey.n):
        notes.append(Note("zero-weights", f"Left out for a weight of 0: {idle:,} of the cases."))
    return replace(table, counts=survey.counts, survey=survey, notes=tuple(notes))


def _unplaced(cases: Cases, options: ReadOptions, case: int) -> InputError:
    """Return the error for a counted case that lacks its stratum, its cluster or a valid weight."""
    for name, role in ((options.strata, "stratum"), (options.clusters, "cluster")):
        if name is not None and (found := _codes(cases, name, options)) and found[1][case] == _ABSENT:
            return InputError(
                f"Row {cases.row_number(case)}, column {cases.header.place(name) + 1}: the {role} is missing. "
                "Fill it in, or delete the row."
            )
    assert options.survey_weight is not None
    place = cases.header.place(options.survey_weight)
    weights = weights_in(cases, place, options)
    if weights.values[case] > MAX_TOTAL:
        return InputError(f"Row {cases.row_number(case)}, column {place + 1}: the weight passes 10^15.")
    return bad_weight(cases, place, weights, case, " Correct it, or make it 0 to leave the case out.")
