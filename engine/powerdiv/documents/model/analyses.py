"""This module shows, adds, names, moves and deletes the analyses in a document's list.

A document is frozen, so each change returns a new one.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from powerdiv.basics.errors import InputError
from powerdiv.documents.model.document import AnyAnalysis, ComparisonAnalysis, Document, Page, TableAnalysis
from powerdiv.documents.model.settings import OWN_TABLE
from powerdiv.documents.model.sources import DataSource, SavedReading
from powerdiv.documents.model.tabulation import Tabulation
from powerdiv.documents.sheet.editable_table import EditableTable
from powerdiv.reading.source import printable

_NUMBER_AT_THE_END = re.compile(r" \(\d+\)$")
_PLAIN_NAME = re.compile(r"Table \d+")
_LONGEST_TITLE = 24


def showing(document: Document, place: int) -> Document:
    """Return the document with the analysis at index `place` showing, on the Test or Compare page as it needs."""
    before, after = document.shown, document.analyses[place]
    behind = document.behind if after.kind == before.kind else before.name
    return replace(document, index=place, behind=behind, page="test" if after.kind == "table" else "compare")


def showing_named(document: Document, name: str) -> Document:
    """Return the document with the table of this name showing, ignoring case, or raise InputError."""
    names = {each.name: place for place, each in enumerate(document.analyses) if each.kind == "table"}
    for each, place in names.items():
        if each.casefold() == name.casefold():
            return showing(document, place)
    raise InputError(f"The document has no table called “{name}”. It has: {', '.join(names)}.")


def on_page(document: Document, page: Page) -> Document:
    """Return the document with a page showing.

    The Compare page shows a comparison of the same data as the Test page's table, if there is one.
    """
    if page == "test":
        return showing(document, document.table_index)
    if page == "compare" and document.shown.kind == "table":
        places = [
            place
            for place, each in enumerate(document.analyses)
            if each.kind == "comparison" and document.tabulation.source in (0, each.tabulation.source)
        ]
        if places:
            return showing(document, max(places, key=lambda k: document.analyses[k].name == document.behind))
    return replace(document, page=page)


def with_analysis(document: Document, place: int, analysis: AnyAnalysis) -> Document:
    """Return the document with the analysis at index `place` replaced.

    Its automatic name follows its variables, and any data source that no analysis uses is dropped.
    """
    analyses, old = list(document.analyses), document.analyses[place]
    analyses[place] = analysis
    if _subject(analysis) != _subject(old):
        analyses[place] = named(analysis, [*analyses[:place], *analyses[place + 1 :]])
    behind = analyses[place].name if document.behind == old.name else document.behind
    return _without_unused_sources(replace(document, analyses=tuple(analyses), behind=behind))


def with_comparison(document: Document, comparison: ComparisonAnalysis) -> Document:
    """Return the document with the Compare page's comparison changed. The first change adds it to the list."""
    if document.shown.kind == "comparison":
        return with_analysis(document, document.index, comparison)
    return document if comparison == document.comparison else inserted(document, comparison)


def with_reading(
    document: Document, tabulation: Tabulation, reading: SavedReading | None
) -> tuple[Document, Tabulation]:
    """Return the document with a data source for `reading`, and the tabulation with that source's id.

    A source that has the same reading is reused. If `reading` is None, both are returned unchanged.
    """
    if reading is None:
        return document, tabulation
    for each in document.sources:
        if each.reading == reading:
            return document, replace(tabulation, source=each.id)
    source = DataSource(max((each.id for each in document.sources), default=0) + 1, reading)
    return replace(document, sources=(*document.sources, source)), replace(tabulation, source=source.id)


def _without_unused_sources(document: Document) -> Document:
    used = tuple(
        each for each in document.sources if any(each.id == k.tabulation.source for k in document.analyses)
    )
    return document if used == document.sources else replace(document, sources=used)


def inserted(document: Document, new: AnyAnalysis) -> Document:
    """Return the document with a new analysis showing, placed after the one that was showing."""
    analyses, place = list(document.analyses), document.index + 1
    if len(analyses) == 1:  # A lone analysis has no tab, so the user has not seen its name yet.
        analyses[0] = named(analyses[0], [])
    analyses.insert(place, named(new, analyses))
    return showing(replace(document, analyses=tuple(analyses)), place)


def with_table_opened(document: Document, new: TableAnalysis) -> Document:
    """Return the document with a new table showing. It replaces the current table only if that is blank."""
    shown = document.shown
    if not (isinstance(shown, TableAnalysis) and shown.table == EditableTable.blank(1, 1)):
        return inserted(document, new)
    others = [each for each in document.analyses if each is not shown]
    opened = replace(new, name=shown.name, is_renamed=True) if shown.is_renamed else named(new, others)
    return showing(with_analysis(document, document.index, opened), document.index)


def with_table_added(document: Document) -> Document:
    """Return the document with a new blank table, which has the data source and weights of the current analysis."""
    state = replace(OWN_TABLE, alpha=document.test.alpha)
    return inserted(
        document, TableAnalysis(EditableTable.blank(1, 1), state, document.shown.tabulation.cases_alone())
    )


def with_comparison_added(document: Document) -> Document:
    """Return the document with a new comparison of the current analysis's cases.

    Raise InputError if that analysis has no raw data.
    """
    if not (tabulation := document.shown.tabulation).source:
        raise InputError("A comparison needs raw data, with a row for each case. Open or paste some first.")
    return inserted(document, ComparisonAnalysis(tabulation.without_roles()))


def duplicated(document: Document) -> Document:
    """Return the document with a copy of the current analysis placed after it, under a name of its own."""
    return inserted(document, document.shown)


def renamed(document: Document, name: str) -> Document:
    """Return the document with the current analysis renamed. Raise InputError if the name is blank or taken."""
    name, analyses = printable(name).strip(), list(document.analyses)
    shown = analyses.pop(document.index)
    if not name:
        raise InputError(f"A {shown.kind} needs a name.")
    if other := next((each for each in analyses if each.name.casefold() == name.casefold()), None):
        raise InputError(f"Another {other.kind} is called “{name}” already.")
    if name == shown.name:
        return document
    return with_analysis(document, document.index, replace(shown, name=name, is_renamed=True))


def moved(document: Document, step: int) -> Document:
    """Return the document with the current analysis moved `step` places along the list, stopping at either end."""
    analyses = list(document.analyses)
    target = min(max(document.index + step, 0), len(analyses) - 1)
    analyses.insert(target, analyses.pop(document.index))
    return replace(document, analyses=tuple(analyses), index=target)


def deleted(document: Document) -> Document:
    """Return the document without the current analysis. Raise InputError if it is the only table."""
    others = (*document.analyses[: document.index], *document.analyses[document.index + 1 :])
    place = min(document.index, len(others) - 1)
    return _without_unused_sources(showing(replace(document, analyses=others, index=place), place))


def _subject(analysis: AnyAnalysis) -> str:
    """Return what an analysis is about, by the titles of its variables. It is blank if they have none."""
    if isinstance(analysis, ComparisonAnalysis):
        return f"Compare by {_short(analysis.counted.title)}" if analysis.counted.title else "Comparison"
    table = analysis.table
    crossed = " × ".join(_short(title) for title in (table.row_title, table.column_title) if title)
    return f"{crossed} by {_short(table.layer_title)}" if crossed and table.layer_title else crossed


def _short(title: str) -> str:
    return title if len(title) <= _LONGEST_TITLE else f"{title[: _LONGEST_TITLE - 1].rstrip()}…"


def named(analysis: AnyAnalysis, others: Sequence[AnyAnalysis]) -> AnyAnalysis:
    """Return the analysis with a name that none of the `others` has.

    The name is the user's own, or else is made from the titles of its variables, or else is such as "Table 2".
    """
    taken = {each.name.casefold() for each in others}
    stem = analysis.name if analysis.is_renamed else _subject(analysis)
    if stem:
        plain = _NUMBER_AT_THE_END.sub("", stem) if analysis.is_renamed else stem
        first, pattern = stem, (f"{plain} ({number})" for number in count(2))
    else:
        first = analysis.name if _PLAIN_NAME.fullmatch(analysis.name) else "Table 1"
        first = first if not others or first != "Table 1" else f"Table {len(others) + 1}"
        pattern = (f"Table {number}" for number in count(len(others) + 1))
    name = (
        first
        if first.casefold() not in taken
        else next(each for each in pattern if each.casefold() not in taken)
    )
    return replace(analysis, name=name)
