"""This module prepares cases for counting, with the user's recodings, bands, filter and joint layers."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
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
from powerdiv.reading.cases.missing_codes import code_matcher, far_code_notes
from powerdiv.reading.cases.outline import filled_down
from powerdiv.reading.cases.surveys import with_sample
from powerdiv.reading.counts import CountReader, is_blank, shorten
from powerdiv.reading.options import ReadOptions
from powerdiv.reading.source import Variable, tidy

_MOST_LISTED = 12


@dataclass(frozen=True)
class Recoding:
    """The user's title, missing codes and category names for one column.

    The `missing` codes mean no answer, and the `uncut` values stay outside any bands. A filter shows each value
    under its entry in `names`. The table counts it under its entry in `labels`, and has the categories in that
    order.
    """

    title: str = ""
    missing: Collection[str] = ()
    uncut: Collection[str] = ()
    names: Mapping[str, str] = field(default_factory=dict)
    labels: Mapping[str, str] = field(default_factory=dict)


def shaped(cases: Cases, options: ReadOptions, recodings: Mapping[str, Recoding] | None = None) -> Cases:
    """Return the cases that pass the filter, with their columns as the user asked for them.

    Missing codes come first, so that no band takes them in. Bands come next, so that a filter can choose one.
    """
    layers, recodings = cases.header.layer_places(options), dict(recodings or {})
    if options.survey_weight is not None:
        cases = with_sample(cases, options)
    if not (options.bands or options.where or recodings or len(layers) > 1):
        return cases
    if options.weight is not None:
        cases = _filled(cases, cases.header.place(options.weight))
    joint = recodings.pop(options.layers or "", Recoding()) if len(layers) > 1 else None
    held = {cases.header.place(name): each for name, each in recodings.items()}
    held = {place: each for place, each in held.items() if place in cases.columns}
    for place, recoding in held.items():
        cases = _described(cases, place, recoding, options.keep_na)
    for name, edges in options.bands.items():
        place = cases.header.place(name)
        cases = _banded(cases, place, edges, held.get(place, Recoding()).uncut, options)
    if options.where:
        cases = _subgroup(cases, options, held)
    for place, recoding in held.items():
        cases = _relabelled(cases, place, recoding.labels)
    if joint is None:
        return cases
    place = len(cases.header.names)  # The joint layers are added as a last column.
    cases = _with_joint_layers(cases, layers, options)
    return _relabelled(_described(cases, place, joint, options.keep_na), place, joint.labels)


def _described(cases: Cases, place: int, recoding: Recoding, keep_na: bool) -> Cases:
    """Give a column its title and its missing codes.

    With `keep_na`, only a blank is missing, so the codes are replaced by blanks.
    """
    if not (recoding.title or recoding.missing):
        return cases
    column, variable = cases.columns[place], cases.variable(place)
    codes = set(filter(code_matcher(recoding.missing), column.texts))
    if keep_na:
        column = _mapped(column, dict.fromkeys(codes, ""))
    variable = replace(variable, title=recoding.title or variable.title, missing=variable.missing | codes)
    return _with_column(cases, place, column, variable)


def _mapped(column: Column, texts: Mapping[str, str]) -> Column:
    if all(old == new for old, new in texts.items()):
        return column
    renamed = coded([texts.get(text, text) for text in column.texts])
    return Column(renamed.found, renamed.codes[column.codes])


def _filled(cases: Cases, weight: int) -> Cases:
    """Fill down the labels of a frequency list in outline form. This must be done before any row is filtered out."""
    columns, notes = dict(cases.columns), list(cases.notes)
    for place in cases.columns.keys() - {weight}:
        columns[place], note = filled_down(cases, place, weight)
        if note:
            notes.append(note)
    return replace(cases, columns=columns, notes=tuple(notes))


def _with_column(cases: Cases, place: int, column: Column, variable: Variable) -> Cases:
    variables = [variable if k == place else cases.variable(k) for k in range(len(cases.header.names))]
    return replace(cases, columns=cases.columns | {place: column}, variables=tuple(variables))


def _title(cases: Cases, place: int) -> str:
    return cases.variable(place).title or cases.header.key(place)


def _relabelled(cases: Cases, place: int, labels: Mapping[str, str]) -> Cases:
    if not labels:
        return cases
    variable = cases.variable(place)
    levels = dict.fromkeys([*labels.values(), *(each for each in variable.levels if each not in labels)])
    apart = tuple(labels.get(each, each) for each in variable.apart)
    variable = replace(variable, levels=tuple(levels), apart=apart)
    return _with_column(cases, place, _mapped(cases.columns[place], labels), variable)


def band_labels(edges: Sequence[float]) -> list[str]:
    """Return the names of the bands that these edges make, such as “under 40”, “40 to under 65” and “65 or more”."""
    ends = [format_number(edge, 15) for edge in edges]
    return [
        f"under {ends[0]}",
        *(f"{low} to under {high}" for low, high in pairwise(ends)),
        f"{ends[-1]} or more",
    ]


def _banded(
    cases: Cases, place: int, edges: Sequence[float], uncut: Collection[str], options: ReadOptions
) -> Cases:
    """Cut a numeric column into bands. A missing code is in no band, even when it is kept as a category."""
    column, variable = cases.columns[place], cases.variable(place)
    labels = band_labels(edges)
    given = {text for text in column.texts if not is_missing(text, False, variable)}.difference(uncut)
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

    column = _mapped(column, {text: band_of(text) for text in column.texts})
    cases = _with_column(cases, place, column, replace(variable, levels=tuple(labels), apart=()))
    doubts = far_code_notes({text: reader.signed_value(text) for text in given}, cases.header.key(place))
    return replace(cases, notes=(*cases.notes, *reader.notes, *doubts))


def _subgroup(cases: Cases, options: ReadOptions, recodings: Mapping[int, Recoding]) -> Cases:
    """Return the cases that pass the filter in `options.where`, with a note that describes it."""
    masks, clauses = [], []
    for name, values in options.where.items():
        place = cases.header.place(name)
        column = cases.columns[place]
        wanted = list(dict.fromkeys(_as_found(value, cases, place) for value in values))
        masks.append(np.array([text in wanted for text in column.texts], bool)[column.codes])
        names = recodings.get(place, Recoding()).names
        clauses.append(f"{_title(cases, place)} is {' or '.join(names.get(each, each) for each in wanted)}")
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
    """Return a filter's value as the file spells it. Letter case matters only if the file has it in two spellings."""
    found = sorted({*cases.columns[place].texts, *cases.variable(place).levels} - {""}, key=natural)
    matches = [text for text in found if text.casefold() == tidy(value).casefold()]
    if len(matches) == 1:
        return matches[0]
    if tidy(value) in matches:
        return tidy(value)
    listed = ", ".join(map(shorten, found[:_MOST_LISTED]))
    if len(found) > _MOST_LISTED:
        listed += ", …"
    raise InputError(
        f"The column “{cases.header.key(place)}” has no value “{shorten(value)}”. It has: {listed}."
    )


def _only(column: Column, kept: Bools) -> Column:
    """Return the column for the `kept` cases, without unused texts, which would still count as categories."""
    codes = column.codes[kept]
    is_used = np.bincount(codes, minlength=len(column.found)) > 0
    renumbered = (is_used.cumsum() - 1).astype(codes.dtype)
    return Column([column.found[code] for code in np.flatnonzero(is_used)], renumbered[codes])


def _with_joint_layers(cases: Cases, places: list[int], options: ReadOptions) -> Cases:
    """Add a column of the combinations of the columns at `places`, under the name in `options.layers`."""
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
    place = len(cases.header.names)
    header = Header(cases.header.number, [*cases.header.names, options.layers or ""])
    column = Column([label(key) for key in keys], codes.ravel())
    return _with_column(replace(cases, header=header), place, column, Variable(title, levels))
