"""This module applies one change to several analyses of the same data.

That happens only when a fact about a variable changes, or when the user asks to share a coding.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import reduce

from powerdiv.basics.errors import InputError
from powerdiv.documents.data.dataset import Dataset
from powerdiv.documents.data.recounting import counted_again
from powerdiv.documents.model.analyses import with_analysis
from powerdiv.documents.model.document import AnyAnalysis, Document
from powerdiv.documents.model.sources import DataSource, VariableFacts
from powerdiv.documents.model.tabulation import Tabulation
from powerdiv.documents.question.carrying_over import Outcome


def with_facts(document: Document, dataset: Dataset, facts: VariableFacts) -> Outcome[Document]:
    """Return the document with new facts about one variable, and the analyses of that data counted again.

    Raise InputError if there are new missing codes and no case has any of them.
    """
    outcome, column = with_source(document, dataset, dataset.source.with_facts(facts)), facts.column
    if facts.missing == (old := dataset.source.facts(column).missing):
        return outcome
    before, after = (dataset.cases_with(column, codes) for codes in (old, facts.missing))
    if facts.missing and not after:
        raise InputError(
            f"No case of {column} has the value {' or '.join(f'“{code}”' for code in facts.missing)}."
        )
    if after < before:
        warning = f"Counted again as answers: {before - after:,} of the cases of {column} that were missing."
        return replace(outcome, warnings=(warning, *outcome.warnings))
    return replace(outcome, remarks=(f"The missing codes of {column} now hold {after:,} of the cases.",))


def with_source(
    document: Document, earlier: Dataset, source: DataSource, skipped: int | None = None
) -> Outcome[Document]:
    """Return the document with a data source replaced, and the analyses of that source counted again.

    `earlier` holds the cases with the old facts. The analysis at index `skipped` is left for the caller to count.
    """
    if source == earlier.source:
        return Outcome(document)
    dataset, sources = (
        earlier.described_by(source),
        [each for each in document.sources if each.id != source.id],
    )
    changed = {each.column for each in {*source.variables} ^ {*earlier.source.variables}}
    document = replace(document, sources=tuple(sorted([*sources, source], key=lambda each: each.id)))

    def recounted(analysis: AnyAnalysis) -> Outcome[AnyAnalysis]:
        for column in changed:
            _check_names_differ(analysis.tabulation, column, earlier, dataset)
        return counted_again(analysis, analysis.tabulation, dataset, earlier)

    return _with_each(document, [k for k in _places(document, source.id) if k != skipped], recounted)


def _check_names_differ(tabulation: Tabulation, column: str, earlier: Dataset, dataset: Dataset) -> None:
    """Raise InputError if a new name would join two categories that an analysis counts separately."""
    before, first = earlier.labels(tabulation, column), dict[str, str]()
    for value, label in dataset.labels(tabulation, column).items():
        if first.setdefault(label, old := before.get(value, value)) != old:
            raise InputError(f"“{label}” already names another category of {column}.")


def others_differing(document: Document, tabulation: Tabulation, column: str) -> list[int]:
    """Return the indices of the analyses of the same cases that code a variable in another way."""
    coding = tabulation.coding(column)
    return [
        k
        for k in _places(document, tabulation.source)
        if document.analyses[k].tabulation.coding(column) != coding
    ]


def is_used_otherwise(document: Document, tabulation: Tabulation, column: str) -> bool:
    """Return whether another analysis shows a variable, and codes it in another way."""
    others = (document.analyses[place] for place in others_differing(document, tabulation, column))
    return any(each.kind == "comparison" or column in each.tabulation.variables for each in others)


def with_codings_shared(
    document: Document, dataset: Dataset, tabulation: Tabulation, columns: Sequence[str]
) -> Outcome[Document]:
    """Return the document with one analysis's bands, merges, order and left-out categories used in all the others."""

    def recounted(analysis: AnyAnalysis) -> Outcome[AnyAnalysis]:
        shared = reduce(Tabulation.with_coding, map(tabulation.coding, columns), analysis.tabulation)
        outcome = counted_again(analysis, shared, dataset, dataset)
        own = (each for each in analysis.tabulation.codings if each != shared.coding(each.column))
        replaced = (f"Its own categories of {each.column} were replaced." for each in own)
        return replace(outcome, warnings=(*replaced, *outcome.warnings))

    places = sorted({place for column in columns for place in others_differing(document, tabulation, column)})
    others = "the other analysis" if len(places) == 1 else f"{len(places)} other analyses"
    remark = f"These categories of {' and '.join(columns)} are now used in {others}."
    return replace(_with_each(document, places, recounted), remarks=(remark,))


def _places(document: Document, source: int) -> list[int]:
    """Return the indices of a source's analyses, except tables that were edited by hand, which keep their counts."""
    tabulations = (each.tabulation for each in document.analyses)
    return [
        k
        for k, tabulation in enumerate(tabulations)
        if tabulation.source == source and not tabulation.is_detached
    ]


def _with_each(
    document: Document, places: list[int], change: Callable[[AnyAnalysis], Outcome[AnyAnalysis]]
) -> Outcome[Document]:
    """Apply a change to the analyses at these indices. If it fails for any, raise InputError and change none."""
    warnings: list[str] = []
    for place in places:
        name = document.analyses[place].name
        try:
            outcome = change(document.analyses[place])
        except InputError as error:
            raise InputError(f"Nothing was changed, because of “{name}”. {error}") from None
        document = with_analysis(document, place, outcome.value)
        warnings += [each if place == document.index else f"In “{name}”: {each}" for each in outcome.warnings]
    return Outcome(document, (), tuple(warnings))
