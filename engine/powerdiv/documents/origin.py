"""What a document keeps of raw data: where it is and how it was counted, but never the cases."""

from dataclasses import dataclass, replace
from typing import Any, Literal

from powerdiv.documents.coding import Coding
from powerdiv.documents.draft import Draft
from powerdiv.reading.options import WeightKind


@dataclass(frozen=True)
class SavedReading:
    """All that decides which cases there are. A blank leaves a choice to the reader.

    `digest` is the SHA-256 of the content, and `path` is blank for pasted text. `first_digits` names a column
    of amounts that is counted by first digit.
    """

    path: str = ""
    digest: str = ""
    sheet: str = ""
    encoding: str = ""
    separator: str = ""
    decimal: str = ""
    header: Literal["auto", "yes", "no"] = "auto"
    header_row: int = 0
    totals: bool = True
    keep_na: bool = False
    ignored_rows: tuple[int, ...] = ()
    counted_rows: tuple[int, ...] = ()
    first_digits: str = ""


@dataclass(frozen=True)
class Condition:
    """A case must have one of these values in this column."""

    column: str
    values: tuple[str, ...]


@dataclass(frozen=True)
class Origin:
    """Columns go by name, or by number where a name would not do. A table of counts has no `rows`.

    With an `id`, the data are pairs in long form: `rows` names the occasions, and `columns` the answer.
    `weight_is` what the user said of the weight. Only a survey's has `strata` and `clusters`.
    """

    reading: SavedReading = SavedReading()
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
    codings: tuple[Coding, ...] = ()
    weight_is: WeightKind = "unsaid"
    strata: str = ""
    clusters: str = ""

    def weighted(self, column: str, kind: WeightKind) -> "Origin":
        origin = replace(self, weight=column, weight_is=kind if column else "unsaid")
        return origin if origin.weight_is == "survey" else replace(origin, strata="", clusters="")

    def weighted_like(self, other: "Origin") -> "Origin":
        return replace(
            self.weighted(other.weight, other.weight_is), strata=other.strata, clusters=other.clusters
        )

    @property
    def left_out(self) -> tuple[tuple[str, ...], ...]:
        """Each side's own categories, which older documents have, and those of its variable."""
        own = self.rows_left_out, self.columns_left_out, self.layers_left_out
        keys = self.rows, self.columns, self.layers
        return tuple((*labels, *self.coding(key).left_out) for labels, key in zip(own, keys, strict=True))

    @property
    def variables(self) -> tuple[str, ...]:
        """The columns on which the counts depend."""
        filtered = (condition.column for condition in self.where)
        return self.rows, self.columns, self.layers, *self.layers.split(","), *filtered

    def coding(self, column: str) -> Coding:
        return next((each for each in self.codings if each.column == column), Coding(column))

    def with_coding(self, coding: Coding) -> "Origin":
        """Other bands have other labels, so a condition on the old ones ends."""
        key, is_cut_anew = coding.column, coding.bands != self.coding(coding.column).bands
        codings = {each.column: each for each in self.codings} | {key: coding}
        return replace(
            self,
            codings=tuple(each for column, each in sorted(codings.items()) if each != Coding(column)),
            where=tuple(each for each in self.where if not (is_cut_anew and each.column == key)),
        )

    def leaving_out(self, side: int, label: str) -> "Origin":
        """Or bringing back."""
        name = ("rows", "columns", "layers")[side]
        if label in (own := getattr(self, f"{name}_left_out")):
            kept: dict[str, Any] = {f"{name}_left_out": tuple(each for each in own if each != label)}
            return replace(self, **kept)
        return self.with_coding(self.coding(getattr(self, name)).toggled(label))

    def unfiltered(self) -> "Origin":
        return replace(self, where=())

    def toggled(self, column: str, value: str) -> "Origin":
        """With a value added to its column's condition, or taken from it."""
        where = {each.column: each.values for each in self.where}
        before = where.get(column, ())
        where[column] = (
            tuple(each for each in before if each != value) if value in before else (*before, value)
        )
        return replace(self, where=tuple(Condition(key, values) for key, values in where.items() if values))

    def swapped(self) -> "Origin":
        if not self.columns:
            return self
        return replace(
            self,
            rows=self.columns,
            columns=self.rows,
            rows_left_out=self.columns_left_out,
            columns_left_out=self.rows_left_out,
        )

    def with_rows(self, key: str) -> "Origin":
        if key in (self.rows, self.columns):
            return self if key == self.rows else self.swapped()
        if key == self.layers:
            return self.with_layers(self.rows)
        return replace(self, rows=key, rows_left_out=())

    def with_columns(self, key: str) -> "Origin":
        if key == self.columns or (key == self.rows and self.columns):
            return self if key == self.columns else self.swapped()
        if key and key == self.layers:
            return self.with_layers(self.columns)
        # One variable alone has no layers and no pairs.
        return replace(
            self if key else replace(self.with_layers(""), id=""), columns=key, columns_left_out=()
        )

    def with_layers(self, key: str) -> "Origin":
        """A variable that is in use changes places with the layers' own, if they have one."""
        if key == self.layers:
            return self
        if self.layers and key == self.rows:
            moved = replace(self, rows=self.layers, rows_left_out=self.layers_left_out)
            return replace(moved, layers=key, layers_left_out=self.rows_left_out)
        if self.layers and key == self.columns:
            return self.swapped().with_layers(key).swapped()
        return replace(self, layers=key, layers_left_out=())

    def after_edit(self, before: Draft, after: Draft) -> "Origin":
        """Moving or renaming categories keeps the counts those of the cases. Any other edit detaches them."""
        if not self.rows or self.is_detached:
            return self
        if _is_turned(before, after):
            # Both sides of long data's pairs are the same variable.
            return self if self.id else self.swapped()
        is_same = after.cells == before.cells or _entries(after) == _entries(before)
        return self if is_same else replace(self, is_detached=True)


def _is_turned(before: Draft, after: Draft) -> bool:
    """Layers are turned each on its own."""
    if not before.is_layered:
        return after == before.transposed()
    turned = sorted((layer, column, row, text) for layer, row, column, text in _entries(before))
    return after.row_title != before.row_title and _entries(after) == turned


def _entries(draft: Draft) -> list[tuple[str, str, str, str]]:
    layers = {row: layer.name for layer in draft.layers for row in layer.rows}
    return sorted(
        (layers.get(i, ""), draft.row_labels[i], draft.column_labels[j], text)
        for i, row in enumerate(draft.cells)
        for j, text in enumerate(row)
        if text
    )
