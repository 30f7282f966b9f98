"""What the user asks of the cases before they are counted: bands, a subgroup, and layers from several columns."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from powerdiv.basics.arrays import Bools
from powerdiv.basics.errors import InputError
from powerdiv.basics.formatting import format_number
from powerdiv.basics.limits import MAX_LAYERS
from powerdiv.basics.notes import Note
from powerdiv.reading.cases.coding import Column, coded
from powerdiv.reading.cases.header import Header
from powerdiv.reading.cases.labels import is_missing, natural
from powerdiv.reading.cases.loading import Cases
from powerdiv.reading.cases.outline import filled_down
from powerdiv.reading.cases.surveys import with_sample
from powerdiv.reading.counts import CountReader, is_blank, shorten
from powerdiv.reading.options import ReadOptions
from powerdiv.reading.source import Variable, tidy

_MOST_LISTED = 12


def shaped(
    cases: Cases, options: ReadOptions, labels: Mapping[str, Mapping[str, str]] | None = None
) -> Cases:
    """Bands come first, so a filter can choose one. Then `labels` rename and order the values of some columns."""
    layers = cases.header.layer_places(options)
    if options.survey_weight is not None:
        cases = with_sample(cases, options)
    if not (options.bands or options.where or labels or len(layers) > 1):
        return cases
    if options.weight is not None:
        cases = _filled(cases, cases.header.place(options.weight))
    for name, edges in options.bands.items():
        cases = _banded(cases, cases.header.place(name), edges, options)
    if options.where:
        cases = _subgroup(cases, options)
    for name, renaming in (labels or {}).items():
        if renaming and (place := cases.header.place(name)) in cases.columns:
            cases = _relabelled(cases, place, renaming)
    return _with_joint_layers(cases, layers, options) if len(layers) > 1 else cases


def _filled(cases: Cases, weight: int) -> Cases:
    """A label that is written once must reach its rows before any of them is set aside."""
    columns, notes = dict(cases.columns), list(cases.notes)
    for place in cases.columns.keys() - {weight}:
        columns[place], note = filled_down(cases, place, weight)
        notes += filter(None, [note])
    return replace(cases, columns=columns, notes=tuple(notes))


def _with_column(cases: Cases, place: int, column: Column, variable: Variable) -> Cases:
    variables = [variable if k == place else cases.variable(k) for k in range(len(cases.header.names))]
    return replace(cases, columns=cases.columns | {place: column}, variables=tuple(variables))


def _title(cases: Cases, place: int) -> str:
    return cases.variable(place).title or cases.header.key(place)


def _relabelled(cases: Cases, place: int, labels: Mapping[str, str]) -> Cases:
    column, variable = cases.columns[place], cases.variable(place)
    renamed = coded([labels.get(text, text) for text in column.texts])
    levels = tuple(
        dict.fromkeys([*labels.values(), *(each for each in variable.levels if each not in labels)])
    )
    column = Column(renamed.found, renamed.codes[column.codes])
    return _with_column(cases, place, column, replace(variable, levels=levels))


def band_labels(edges: Sequence[float]) -> list[str]:
    ends = [format_number(edge, 15) for edge in edges]
    return [
        f"under {ends[0]}",
        *(f"{low} to under {high}" for low, high in pairwise(ends)),
        f"{ends[-1]} or more",
    ]


def _banded(cases: Cases, place: int, edges: Sequence[float], options: ReadOptions) -> Cases:
    column, variable = cases.columns[place], cases.variable(place)
    labels = band_labels(edges)
    given = {text for text in column.texts if not is_missing(text, options.keep_na, variable)}
    reader = CountReader(sorted(given), cases.source.separator, options.decimal)

    def band_of(text: str) -> str:
        if text not in given:
            return text
        if (value := reader.signed_value(text)) is not None:
            return labels[int(np.searchsorted(edges, value, side="right"))]
        if is_blank(text):
            return ""
        raise InputError(
            f"The column “{cases.header.key(place)}” holds “{shorten(text)}”, which is no number, "
            "so it cannot be cut into bands."
        )

    bands = coded([band_of(text) for text in column.texts])
    column = Column(bands.found, bands.codes[column.codes])
    cases = _with_column(cases, place, column, replace(variable, levels=tuple(labels), apart=()))
    return replace(cases, notes=(*cases.notes, *reader.notes))


def _subgroup(cases: Cases, options: ReadOptions) -> Cases:
    masks, clauses = [], []
    for name, values in options.where.items():
        place = cases.header.place(name)
        column = cases.columns[place]
        wanted = list(dict.fromkeys(_as_found(value, cases, place) for value in values))
        masks.append(np.array([text in wanted for text in column.texts], bool)[column.codes])
        clauses.append(f"{_title(cases, place)} is {' or '.join(wanted)}")
    kept, subgroup = np.logical_and.reduce(masks), ", and ".join(clauses)
    if not kept.any():
        raise InputError(f"There is no case where {subgroup}.")
    note = Note("subgroup", f"Only the cases where {subgroup}: {int(kept.sum()):,} of {len(kept):,} rows.")
    columns = {place: _only(column, kept) for place, column in cases.columns.items()}
    return replace(
        cases,
        columns=columns,
        notes=(*cases.notes, note),
        subgroup=subgroup,
        chosen=np.flatnonzero(kept),
        sample=cases.sample and cases.sample.only(kept),
    )


def _as_found(value: str, cases: Cases, place: int) -> str:
    """A value as the file spells it. Its case matters only if the file has it in two."""
    found = sorted({*cases.columns[place].texts, *cases.variable(place).levels} - {""}, key=natural)
    matches = [text for text in found if text.casefold() == tidy(value).casefold()]
    if tidy(value) in matches or len(matches) == 1:
        return tidy(value) if len(matches) > 1 else matches[0]
    listed = ", ".join(map(shorten, found[:_MOST_LISTED]))
    if len(found) > _MOST_LISTED:
        listed += ", …"
    raise InputError(
        f"The column “{cases.header.key(place)}” has no value “{shorten(value)}”. It has: {listed}."
    )


def _only(column: Column, kept: Bools) -> Column:
    """Without the texts that only the other cases had, which would still count as categories."""
    codes = column.codes[kept]
    is_used = np.bincount(codes, minlength=len(column.found)) > 0
    renumbered = (is_used.cumsum() - 1).astype(codes.dtype)
    return Column([column.found[code] for code in np.flatnonzero(is_used)], renumbered[codes])


def _with_joint_layers(cases: Cases, places: list[int], options: ReadOptions) -> Cases:
    """The combinations become one more column, under the name that was asked for."""
    parts = [cases.columns[place] for place in places]
    combinations, codes = np.unique([part.codes for part in parts], axis=1, return_inverse=True)
    keys = [[part.texts[code] for part, code in zip(parts, each, strict=True)] for each in combinations.T]
    variables = [cases.variable(place) for place in places]

    def label(key: list[str]) -> str:
        is_whole = not any(
            is_missing(text, options.keep_na, each) for text, each in zip(key, variables, strict=True)
        )
        return ", ".join(key) if is_whole else ""

    def rank(key: list[str]) -> list[tuple[int, list[tuple[float, str]]]]:
        return [
            (each.levels.index(text) if text in each.levels else len(each.levels), natural(text))
            for text, each in zip(key, variables, strict=True)
        ]

    levels = tuple(dict.fromkeys(filter(None, map(label, sorted(keys, key=rank)))))
    title = " and ".join(_title(cases, place) for place in places)
    if len(levels) > MAX_LAYERS:
        raise InputError(
            f"There are {len(levels):,} combinations of {title}, and the limit is {MAX_LAYERS} layers."
        )
    place, header = (
        len(cases.header.names),
        Header(cases.header.number, [*cases.header.names, options.layers or ""]),
    )
    column = Column([label(key) for key in keys], codes.ravel())
    return _with_column(replace(cases, header=header), place, column, Variable(title, levels))
