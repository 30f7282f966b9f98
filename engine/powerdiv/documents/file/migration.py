"""This module converts .powerdiv files in formats 1 to 3 to the current model."""

from dataclasses import dataclass, field, fields, replace
from typing import Any

from powerdiv.basics.parsing import split_list
from powerdiv.documents.model.analyses import named, on_page
from powerdiv.documents.model.coding import Category, Coding
from powerdiv.documents.model.comparison_counts import Counted
from powerdiv.documents.model.document import AnyAnalysis, ComparisonAnalysis, Document, Page, TableAnalysis
from powerdiv.documents.model.settings import (
    CompareState,
    DistributionState,
    PowerState,
    SimulationState,
    TestState,
)
from powerdiv.documents.model.sources import DataSource, SavedReading
from powerdiv.documents.model.tabulation import Condition, Tabulation
from powerdiv.documents.sheet.editable_table import EditableTable
from powerdiv.reading.counts import is_blank
from powerdiv.reading.options import WeightKind


def from_version_1(content: dict[str, Any]) -> None:
    """Rewrite the JSON content of a format 1 file, in place, so that it can be read as an `OldDocument`.

    In format 1, expected shares are a setting of the page and not part of the table, and the size of a table is
    stated, so a blank at its end is still a cell. Content of the wrong shape is left as it is, so that the type
    check in `decode` can report it.
    """
    test, power, simulation = (content.get(page) for page in ("test", "power", "simulation"))
    if isinstance(simulation, dict) and simulation.get("expected") and "design" not in simulation:
        first = SimulationState().design
        simulation["design"] = {
            "cells": list(map(list, first.cells)),
            "row_labels": list(first.row_labels),
            "column_labels": list(first.column_labels),
            "source": first.source,
        }
    for page, holder, key in (
        (test, content, "table"),
        (power, power, "matrix"),
        (simulation, simulation, "design"),
    ):
        editable = holder.get(key) if isinstance(holder, dict) else None
        cells = editable.get("cells") if isinstance(editable, dict) else None
        if not (
            isinstance(editable, dict) and isinstance(cells, list) and cells and all(map(_is_row, cells))
        ):
            continue
        is_column = len(cells[0]) == 1 < len(cells)
        if isinstance(page, dict) and isinstance(page.get("expected"), str):
            editable["row_shares" if is_column else "column_shares"] = split_list(page.pop("expected"))
        # In format 1, a blank at the end of a single row or column is a category with no cases.
        is_typed = not all(is_blank(text) for row in cells for text in row)
        if (is_column or len(cells) == 1) and is_typed and is_blank(cells[-1][-1]):
            cells[-1][-1] = "0"


def _is_row(row: object) -> bool:
    return isinstance(row, list) and bool(row) and all(isinstance(text, str) for text in row)


@dataclass(frozen=True)
class _OldCoding:
    """A `Coding` as formats 2 and 3 store it.

    The order of `categories` is the table's order, and `left_out` holds labels and not values.
    """

    column: str
    bands: tuple[float, ...] = ()
    categories: tuple[Category, ...] = ()
    left_out: tuple[str, ...] = ()


@dataclass(frozen=True)
class _OldTabulation:
    reading: SavedReading = field(default_factory=SavedReading)
    rows: str = ""
    columns: str = ""
    weight: str = ""
    rows_left_out: tuple[str, ...] = ()
    columns_left_out: tuple[str, ...] = ()
    is_detached: bool = False
    layers: str = ""
    layers_left_out: tuple[str, ...] = ()
    id: str = ""
    where: tuple[Condition, ...] = ()
    codings: tuple[_OldCoding, ...] = ()
    weight_is: WeightKind = "unsaid"
    strata: str = ""
    clusters: str = ""


@dataclass(frozen=True)
class _OldTable:
    name: str
    table: EditableTable
    test: TestState = field(default_factory=TestState)
    origin: _OldTabulation = _OldTabulation()


@dataclass(frozen=True)
class _OldCounted(Counted):
    origin: _OldTabulation = _OldTabulation()


@dataclass(frozen=True)
class _OldComparison(CompareState):
    counted: _OldCounted = field(default_factory=_OldCounted)


@dataclass(frozen=True)
class OldDocument:
    """A document as formats 2 and 3 store it.

    The table that is showing lies at the top level, between `tables_before` and `tables_after`, and there is
    exactly one comparison. `origin` is these formats' key for a tabulation.
    """

    table: EditableTable
    page: Page = "test"
    test: TestState = field(default_factory=TestState)
    distribution: DistributionState = field(default_factory=DistributionState)
    power: PowerState = field(default_factory=PowerState)
    simulation: SimulationState = field(default_factory=SimulationState)
    origin: _OldTabulation = _OldTabulation()
    compare: _OldComparison = field(default_factory=_OldComparison)
    table_name: str = "Table 1"
    tables_before: tuple[_OldTable, ...] = ()
    tables_after: tuple[_OldTable, ...] = ()


def from_old_document(old: OldDocument, version: int) -> Document:
    """Convert a document in an older format to a `Document`, with its comparison after its tables."""
    tables = [
        *old.tables_before,
        _OldTable(old.table_name, old.table, old.test, old.origin),
        *old.tables_after,
    ]
    ids: dict[SavedReading, int] = {}
    analyses: list[AnyAnalysis] = []
    for each in tables:
        tabulation = _tabulation(each.origin, ids)
        if tabulation.rows and not tabulation.columns:
            tabulation = replace(tabulation, is_transposed=each.table.is_one_column)
        is_renamed = len(tables) > 1 or each.name != OldDocument.table_name
        state = replace(_with_tab_ids(each.test), saved_format=version)
        analyses.append(TableAnalysis(each.table, state, tabulation, each.name, is_renamed))
    if old.compare != _OldComparison():
        tabulation = _tabulation(old.compare.counted.origin, ids)
        counted = Counted(
            **{entry.name: getattr(old.compare.counted, entry.name) for entry in fields(Counted)}
        )
        settings = CompareState(
            **{entry.name: getattr(old.compare, entry.name) for entry in fields(CompareState)}
        )
        tabulation = (
            tabulation if tabulation.source else analyses[len(old.tables_before)].tabulation.without_roles()
        )
        analyses.append(named(ComparisonAnalysis(tabulation, counted, settings), analyses))
    sources = tuple(DataSource(number, reading) for reading, number in ids.items())
    pages = old.page, old.distribution, old.power, old.simulation
    return on_page(Document(tuple(analyses), len(old.tables_before), "", sources, *pages), old.page)


def _tabulation(old: _OldTabulation, ids: dict[SavedReading, int]) -> Tabulation:
    if not old.rows:
        return Tabulation()
    tabulation = Tabulation(
        source=ids.setdefault(old.reading, len(ids) + 1),
        rows=old.rows,
        columns=old.columns,
        layers=old.layers,
        id=old.id,
        weight=old.weight,
        weight_is=old.weight_is,
        strata=old.strata,
        clusters=old.clusters,
        is_detached=old.is_detached,
    )
    left_out = {
        old.rows: old.rows_left_out,
        old.columns: old.columns_left_out,
        old.layers: old.layers_left_out,
    }
    codings = {key: _OldCoding(key) for key in left_out if key} | {each.column: each for each in old.codings}
    for key, each in codings.items():
        tabulation = tabulation.with_coding(_coding(each, left_out.get(key, ())))
    return replace(tabulation, where=old.where)


def _coding(old: _OldCoding, more_left_out: tuple[str, ...]) -> Coding:
    """Convert an old coding to a `Coding`, and also leave out the labels in `more_left_out`.

    Category names stay in the analysis and do not move to the data source, since two tables may name the same value
    differently.
    """
    values = {each.label: each.values for each in old.categories}
    left_out = {value for label in (*old.left_out, *more_left_out) for value in values.get(label, (label,))}
    return Coding(
        old.column,
        old.bands,
        categories=tuple(each for each in old.categories if each.values != (each.label,)),
        order=tuple(value for each in old.categories for value in each.values),
        left_out=tuple(sorted(left_out)),
    )


def _with_tab_ids(state: TestState) -> TestState:
    """Return the settings with an id for each tab in front, which the older formats named by its title."""

    def tab_id(title: str) -> str:
        return "fourfold" if title == "2×2" else title.lower().replace(" ", "-")

    return replace(
        state,
        details=tab_id(state.details),
        left_plot=tab_id(state.left_plot),
        right_plot=tab_id(state.right_plot),
    )
