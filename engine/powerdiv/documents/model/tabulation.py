"""How one analysis counts the cases of a data source: its variables, filter, weights and codings."""

from dataclasses import dataclass, replace

from powerdiv.documents.model.coding import Coding
from powerdiv.reading.options import WeightKind


@dataclass(frozen=True)
class Condition:
    """A case must have one of these values in this column."""

    column: str
    values: tuple[str, ...]


@dataclass(frozen=True)
class Tabulation:
    """Columns go by name, or by number where a name would not do. A typed table has the `source` 0.

    With an `id`, the data are pairs in long form: `rows` names the occasions, and `columns` the answer. Such a
    table may have its own `occasion_titles`. It and a table of one variable have no two variables to exchange, so
    they record that they are transposed. `weight_is` what the user said of the weight, and only a survey's has
    `strata` and `clusters`. A table `is_detached` once its counts have been edited by hand.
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
        """Whether the counts are those of the cases."""
        return bool(self.rows) and not self.is_detached

    @property
    def roles(self) -> tuple[str, str, str]:
        """The columns whose categories are the table's rows, columns and layers, or a blank for none."""
        if self.id:
            return self.columns, self.columns, ""
        if self.columns:
            return self.rows, self.columns, self.layers
        return (self.rows, "", "") if self.is_transposed else ("", self.rows, "")

    @property
    def variables(self) -> tuple[str, ...]:
        """The columns on which the counts depend."""
        filtered = (condition.column for condition in self.where)
        found = self.rows, self.columns, self.layers, *self.layers.split(","), *filtered
        return tuple(filter(None, dict.fromkeys(found)))

    def weighted(self, column: str, kind: WeightKind) -> "Tabulation":
        tabulation = replace(self, weight=column, weight_is=kind if column else "unsaid")
        return tabulation if tabulation.weight_is == "survey" else replace(tabulation, strata="", clusters="")

    def cases_alone(self) -> "Tabulation":
        """Return the source with its weights, which is where a new table of the same data starts."""
        weights = Tabulation(self.source).weighted(self.weight, self.weight_is)
        return replace(weights, strata=self.strata, clusters=self.clusters)

    def without_roles(self) -> "Tabulation":
        """Return the same cases with the same codings, but with no variable chosen."""
        return replace(self.cases_alone(), where=self.where, codings=self.codings)

    def coding(self, column: str) -> Coding:
        return next((each for each in self.codings if each.column == column), Coding(column))

    def with_coding(self, coding: Coding) -> "Tabulation":
        """Other bands have other labels, so a condition on the old ones ends."""
        key, is_cut_anew = coding.column, coding.bands != self.coding(coding.column).bands
        codings = {each.column: each for each in self.codings} | {key: coding}
        return replace(
            self,
            codings=tuple(each for column, each in sorted(codings.items()) if each != Coding(column)),
            where=tuple(each for each in self.where if not (is_cut_anew and each.column == key)),
        )

    def unfiltered(self) -> "Tabulation":
        return replace(self, where=())

    def toggled(self, column: str, value: str) -> "Tabulation":
        """With a value added to its column's condition, or taken from it."""
        where = {each.column: each.values for each in self.where}
        before = where.get(column, ())
        where[column] = (
            tuple(each for each in before if each != value) if value in before else (*before, value)
        )
        return replace(self, where=tuple(Condition(key, values) for key, values in where.items() if values))

    def transposed(self) -> "Tabulation":
        """Return the origin of the transposed table."""
        if self.columns and not self.id:
            return self._with_roles(self.columns, self.rows, self.id)
        return replace(self, is_transposed=not self.is_transposed) if self.rows else self

    def _with_roles(self, rows: str, columns: str, identifier: str) -> "Tabulation":
        """How a table lay, and what its occasions were called, do not hold for other variables."""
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
        """A variable that is in use changes places with the rows' own."""
        if key in ("", self.rows):
            return self
        if key == self.layers:
            return self.with_layers(self.rows)
        return self._with_roles(key, self.rows if key == self.columns else self.columns, self.id)

    def with_columns(self, key: str) -> "Tabulation":
        if not key:  # One variable alone has no layers and no pairs.
            return replace(self._with_roles(self.rows, "", ""), layers="")
        if key == self.layers:
            return self.with_layers(self.columns)
        return self._with_roles(
            self.columns if key == self.rows and self.columns else self.rows, key, self.id
        )

    def with_layers(self, key: str) -> "Tabulation":
        """A variable that is in use changes places with the layers' own, if they have one."""
        if self.layers and key == self.rows:
            return replace(self, rows=self.layers, layers=key)
        if self.layers and key == self.columns:
            return replace(self, columns=self.layers, layers=key)
        return replace(self, layers=key)

    def with_id(self, key: str) -> "Tabulation":
        return self._with_roles(self.rows, self.columns, key)
