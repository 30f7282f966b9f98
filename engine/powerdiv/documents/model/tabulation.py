"""This module describes how one analysis counts the cases of a data source."""

from dataclasses import dataclass, replace

from powerdiv.documents.model.coding import Coding
from powerdiv.reading.options import WeightKind


@dataclass(frozen=True)
class Condition:
    """One condition of a filter: a case is kept only if it has one of the `values` in the `column`."""

    column: str
    values: tuple[str, ...]


@dataclass(frozen=True)
class Tabulation:
    """The variables, filter, weights and codings by which one analysis counts raw data.

    `source` is the id of a data source, or 0 for a typed table. A column of the data is identified by its name, or
    by its number where a name would not identify it. `where` is the filter.

    With an `id`, the data are pairs in long form: `rows` is the column of occasions, and `columns` the column of
    answers. Such a table may have its own `occasion_titles`. Neither it nor a table of one variable can be
    transposed by exchanging `rows` and `columns`, so both set `is_transposed` instead.

    `weight_is` is the kind of weight, as the user stated it. Only survey weights have `strata` and `clusters`.
    `is_detached` is true once the table's counts have been edited by hand.
    """

    source: int = 0
    rows: str = ""
    columns: str = ""
    layers: str = ""
    id: str = ""
    weight: str = ""
    weight_is: WeightKind = "unsaid"
    strata: str = ""
    clusters: str = ""
    where: tuple[Condition, ...] = ()
    codings: tuple[Coding, ...] = ()
    occasion_titles: tuple[str, ...] = ()
    is_transposed: bool = False
    is_detached: bool = False

    @property
    def is_attached(self) -> bool:
        """Return whether the table is counted from raw data, and has not been edited by hand since."""
        return bool(self.rows) and not self.is_detached

    @property
    def roles(self) -> tuple[str, str, str]:
        """Return the data columns that give the table's rows, columns and layers, with a blank for none."""
        if self.id:
            return self.columns, self.columns, ""
        if self.columns:
            return self.rows, self.columns, self.layers
        return (self.rows, "", "") if self.is_transposed else ("", self.rows, "")

    @property
    def variables(self) -> tuple[str, ...]:
        """Return the data columns that define the table's categories or filter its cases, each once."""
        filtered = (condition.column for condition in self.where)
        found = self.rows, self.columns, self.layers, *self.layers.split(","), *filtered
        return tuple(filter(None, dict.fromkeys(found)))

    def weighted(self, column: str, kind: WeightKind) -> "Tabulation":
        """Return a copy weighted by `column`, or unweighted if that is blank.

        The strata and clusters are cleared unless the weights are survey weights.
        """
        tabulation = replace(self, weight=column, weight_is=kind if column else "unsaid")
        return tabulation if tabulation.weight_is == "survey" else replace(tabulation, strata="", clusters="")

    def cases_alone(self) -> "Tabulation":
        """Return a copy with only the source, weights, strata and clusters, to start a new table from."""
        weights = Tabulation(self.source).weighted(self.weight, self.weight_is)
        return replace(weights, strata=self.strata, clusters=self.clusters)

    def without_roles(self) -> "Tabulation":
        """Return a copy with the same source, weights, filter and codings, but no variables chosen."""
        return replace(self.cases_alone(), where=self.where, codings=self.codings)

    def coding(self, column: str) -> Coding:
        """Return the coding of a column, which is empty if the column has not been recoded."""
        return next((each for each in self.codings if each.column == column), Coding(column))

    def with_coding(self, coding: Coding) -> "Tabulation":
        """Return a copy with one column's coding replaced.

        If its bands change, any filter on that column is dropped, because the filter names the old bands.
        """
        key, is_cut_anew = coding.column, coding.bands != self.coding(coding.column).bands
        codings = {each.column: each for each in self.codings} | {key: coding}
        return replace(
            self,
            codings=tuple(each for column, each in sorted(codings.items()) if each != Coding(column)),
            where=tuple(each for each in self.where if not (is_cut_anew and each.column == key)),
        )

    def unfiltered(self) -> "Tabulation":
        """Return a copy with no filter conditions."""
        return replace(self, where=())

    def toggled(self, column: str, value: str) -> "Tabulation":
        """Return a copy with a value added to its column's filter condition, or removed if it was there."""
        where = {each.column: each.values for each in self.where}
        before = where.get(column, ())
        where[column] = (
            tuple(each for each in before if each != value) if value in before else (*before, value)
        )
        return replace(self, where=tuple(Condition(key, values) for key, values in where.items() if values))

    def transposed(self) -> "Tabulation":
        """Return the tabulation that gives the transposed table."""
        if self.columns and not self.id:
            return self._with_roles(self.columns, self.rows, self.id)
        return replace(self, is_transposed=not self.is_transposed) if self.rows else self

    def _with_roles(self, rows: str, columns: str, identifier: str) -> "Tabulation":
        """Return a copy with new row, column and ID variables.

        `is_transposed` and `occasion_titles` are reset if the kind of table changes. The titles are also reset if
        the row variable changes.
        """
        is_same_kind = (bool(columns), identifier) == (bool(self.columns), self.id)
        return replace(
            self,
            rows=rows,
            columns=columns,
            id=identifier,
            is_transposed=self.is_transposed and is_same_kind,
            occasion_titles=self.occasion_titles if is_same_kind and rows == self.rows else (),
        )

    def with_rows(self, key: str) -> "Tabulation":
        """Return a copy with `key` as the row variable.

        If `key` is already the column or layer variable, the two variables are exchanged.
        """
        if key in ("", self.rows):
            return self
        if key == self.layers:
            return self.with_layers(self.rows)
        return self._with_roles(key, self.rows if key == self.columns else self.columns, self.id)

    def with_columns(self, key: str) -> "Tabulation":
        """Return a copy with `key` as the column variable, or a table of one variable if `key` is blank.

        If `key` is already the row or layer variable of a two-way table, the two variables are exchanged.
        """
        if not key:  # One variable alone has no layers and no pairs.
            return replace(self._with_roles(self.rows, "", ""), layers="")
        if key == self.layers:
            return self.with_layers(self.columns)
        return self._with_roles(
            self.columns if key == self.rows and self.columns else self.rows, key, self.id
        )

    def with_layers(self, key: str) -> "Tabulation":
        """Return a copy with `key` as the layer variable, or with no layers if `key` is blank.

        If there are layers, and `key` is already the row or column variable, the two variables are exchanged.
        """
        if self.layers and key == self.rows:
            return replace(self, rows=self.layers, layers=key)
        if self.layers and key == self.columns:
            return replace(self, columns=self.layers, layers=key)
        return replace(self, layers=key)

    def with_id(self, key: str) -> "Tabulation":
        """Return a copy that pairs the cases by the ID column `key`, or does not pair them if it is blank."""
        return self._with_roles(self.rows, self.columns, key)
