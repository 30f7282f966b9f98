"""This module holds the cases of a data source in memory, and counts tables from them."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from powerdiv.basics.task_control import TaskControl
from powerdiv.documents.model.coding import Coding, values_by_label
from powerdiv.documents.model.sources import DataSource, SavedReading
from powerdiv.documents.model.tabulation import Tabulation
from powerdiv.documents.sheet.editable_table import EditableTable
from powerdiv.reading.cases.coding import MOST_TEXTS
from powerdiv.reading.cases.labels import is_missing
from powerdiv.reading.cases.loading import Cases, load_cases
from powerdiv.reading.cases.long_pairs import occasions_in
from powerdiv.reading.cases.missing_codes import code_matcher
from powerdiv.reading.cases.scales import in_scale_order
from powerdiv.reading.cases.shaping import Recoding, band_labels, shaped
from powerdiv.reading.cases.tabulation import categories, tabulate
from powerdiv.reading.counts import is_text
from powerdiv.reading.options import ReadOptions
from powerdiv.reading.preview import for_the_window
from powerdiv.reading.roles import Role
from powerdiv.reading.source import Source, tidy


@dataclass(frozen=True, eq=False)
class Dataset:
    """The cases of one data source, with what the user has stated about their variables in `source`.

    `keys` names every column. `variables` has the distinct values of each column that has few enough, and `weights`
    names the numeric columns. A column with thousands of distinct values is loaded only once it is needed.
    """

    cases: Cases
    source: DataSource
    keys: list[str]
    variables: dict[str, list[str]]
    weights: list[str]

    @classmethod
    def of(cls, cases: Cases, reading: SavedReading, weight: str) -> "Dataset":
        """Return the dataset for newly loaded cases, finding each column's values and which columns are numeric.

        The column `weight` is listed among the weights whatever it holds.
        """
        variables, weights = {}, []
        for place in sorted([*cases.columns, *cases.wide]):
            key, found = cases.header.key(place), categories(cases, place, reading.keep_na)
            if found:
                coded = [level for level in dict.fromkeys(cases.variable(place).levels) if level in found]
                # Sorting first fixes the order of values that differ only in case, such as AA and Aa.
                variables[key] = coded + in_scale_order(sorted(found.difference(coded)))
            texts = map(tidy, cases.wide.get(place) or cases.columns[place].found[:MOST_TEXTS])
            values = [text for text in texts if not is_missing(text, False, cases.variable(place))]
            if key == weight or (values and not any(map(is_text, values))):
                weights.append(key)
        keys = list(map(cases.header.key, range(len(cases.header.names))))
        return cls(cases, DataSource(reading=reading), keys, variables, weights)

    def described_by(self, source: DataSource) -> "Dataset":
        """Return the same cases, with what a document says of their variables."""
        return replace(self, source=source)

    def lacks(self, tabulation: Tabulation) -> bool:
        """Return whether a tabulation needs a column that was not loaded because it has too many values.

        A tabulation with no row variable needs no columns yet.
        """
        banded = (each.column for each in tabulation.codings if each.bands)
        needed = {tabulation.weight, tabulation.strata, tabulation.clusters, tabulation.id, *banded}
        return bool(tabulation.rows) and not needed.isdisjoint(map(self.cases.header.key, self.cases.wide))

    def holding(self, tabulation: Tabulation, control: TaskControl) -> "Dataset":
        """Return a copy that also has the columns that a tabulation needs, by reading the source again."""
        found = load_columns(self.cases.source, self.source.reading, tabulation, control)
        columns = dict(sorted((found.columns | self.cases.columns).items()))
        wide = {place: texts for place, texts in found.wide.items() if place not in columns}
        return replace(self, cases=replace(self.cases, columns=columns, wide=wide))

    def values(self, tabulation: Tabulation, key: str) -> list[str]:
        """Return a column's values without its missing codes, or its bands if it is cut."""
        if bands := tabulation.coding(key).bands:
            return band_labels(bands)
        is_code = code_matcher(self.source.facts(key).missing)
        return [value for value in self.variables.get(key, ()) if not is_code(value)]

    def cases_with(self, key: str, codes: Collection[str]) -> int:
        """Return the number of rows that have one of some codes in a column."""
        place, cases = self.cases.header.place(key), self.cases
        if place not in cases.columns:
            cases = load_columns(
                cases.source,
                self.source.reading,
                Tabulation(rows=key, codings=(Coding(key, (0,)),)),
                TaskControl(),
            )
        column = cases.columns[place]
        return int(np.array([*map(code_matcher(codes), column.texts)], bool)[column.codes].sum())

    def categorical(self, tabulation: Tabulation) -> list[str]:
        """Return the columns that have few enough categories for a table."""
        return [key for key in self.keys if self.values(tabulation, key)]

    def names(self, tabulation: Tabulation, key: str) -> dict[str, str]:
        """Return the label of each value before any merges, which is how a filter shows it."""
        coding = tabulation.coding(key)
        unmerged = replace(
            coding, categories=tuple(each for each in coding.categories if len(each.values) == 1)
        )
        return unmerged.labels(self.values(tabulation, key), self.source.facts(key))

    def labels(self, tabulation: Tabulation, key: str) -> dict[str, str]:
        """Return the label of each value, in the order of the categories."""
        coding, facts = tabulation.coding(key), self.source.facts(key)
        if not self._is_joint(key):
            return coding.labels(self.values(tabulation, key), facts)
        joint = self._joint_labels(tabulation, key)
        own = {value: each.label for each in coding.categories for value in each.values}
        return {value: own.get(value, joint[value]) for value in coding.labels(list(joint), facts)}

    def left_out(self, tabulation: Tabulation, key: str) -> set[str]:
        """Return the labels of a variable's left-out categories.

        For layers that combine several columns, they include each combination that has a left-out value of one
        column.
        """
        labels = self.labels(tabulation, key)
        values = set(tabulation.coding(key).left_out)
        if self._is_joint(key):
            parts = [tabulation.coding(part).left_out for part in key.split(",")]
            for combination in product(*(self.labels(tabulation, part) for part in key.split(","))):
                if any(value in gone for value, gone in zip(combination, parts, strict=True)):
                    values.add(", ".join(combination))
        return {labels.get(value, value) for value in values}

    def leaving_out(self, tabulation: Tabulation, key: str, label: str) -> Tabulation:
        """Return the tabulation with a category left out, or restored if it was already left out."""
        values = values_by_label(self.labels(tabulation, key)).get(label, [label])
        return tabulation.with_coding(tabulation.coding(key).toggled(values))

    def _is_joint(self, key: str) -> bool:
        """Return whether a key is several column names joined by commas, whose combinations are the layers."""
        return "," in key and key not in self.keys and {*key.split(",")} <= {*self.keys}

    def _joint_labels(self, tabulation: Tabulation, key: str) -> dict[str, str]:
        combinations = product(*(self.labels(tabulation, part).items() for part in key.split(",")))
        return {
            ", ".join(value for value, _ in pairs): ", ".join(label for _, label in pairs)
            for pairs in combinations
        }

    def _recoding(self, tabulation: Tabulation, key: str) -> Recoding:
        coding, facts, labels = tabulation.coding(key), self.source.facts(key), self.labels(tabulation, key)
        if self._is_joint(key):  # Its cases hold the labels of its parts, and not their values.
            joint = self._joint_labels(tabulation, key)
            labels = {joint[value]: label for value, label in labels.items()}
        elif tabulation.id and key == tabulation.rows and not (coding.order or facts.order):
            labels = self._occasion_labels(key, labels, coding.left_out)
        title = coding.title or facts.title
        return Recoding(title, facts.missing, coding.left_out, self.names(tabulation, key), labels)

    def _occasion_labels(self, key: str, labels: dict[str, str], left_out: Collection[str]) -> dict[str, str]:
        """Return the labels of the occasions of paired data, with the earlier occasion first.

        The order comes from the file's own values, so renaming does not change it. If none is renamed, the result
        is empty.
        """
        if all(value == label for value, label in labels.items()):
            return {}
        place = self.cases.header.place(key)
        found = [text for text in self.cases.columns[place].texts if text in labels and text not in left_out]
        first = occasions_in(found, self.cases.variable(place), key) if len(found) == 2 else []
        return {value: labels[value] for value in (*first, *labels)}

    def as_coded(self, tabulation: Tabulation, options: ReadOptions, keys: Collection[str]) -> Cases:
        """Return the cases that pass the filter, with the columns in `keys` cut, named, merged and ordered."""
        if self.lacks(tabulation):
            return self.holding(tabulation, TaskControl()).as_coded(tabulation, options, keys)
        known = [key for key in keys if key in self.keys or self._is_joint(key)]
        return shaped(self.cases, options, {key: self._recoding(tabulation, key) for key in known})

    def counted(self, tabulation: Tabulation, always: Collection[str] = ()) -> EditableTable:
        """Return the table that a tabulation gives from these cases.

        A table of one variable includes the categories in `always`, even if they have no cases.
        """
        options = read_options_of(self.source.reading, tabulation)
        options = replace(
            options, bands={k: v for k, v in options.bands.items() if k in tabulation.variables}
        )
        cases = self.as_coded(tabulation, options, tabulation.variables)
        left_out = [
            self.left_out(tabulation, key) for key in (tabulation.rows, tabulation.columns, tabulation.layers)
        ]
        table = tabulate(cases, options, left_out, in_scale_order, always)
        editable = EditableTable.of(for_the_window(table), self.source.reading.file_name)
        if len(tabulation.occasion_titles) == 2:
            editable = replace(
                editable, row_title=tabulation.occasion_titles[0], column_title=tabulation.occasion_titles[1]
            )
        return editable.transposed() if tabulation.is_transposed else editable


def load_columns(
    source: Source, reading: SavedReading, tabulation: Tabulation, control: TaskControl
) -> Cases:
    """Return the cases with every column that has few values, and any other that the tabulation needs."""
    # The loader wants a variable to count, and a new analysis has none yet.
    options = read_options_of(reading, tabulation if tabulation.rows else Tabulation(rows="1"))
    # The rows may since have been taken from another column.
    if amounts := reading.first_digits:
        options = replace(options, rows=amounts, columns=None, layers=None, id=None, first_digits=True)
    return load_cases(source, options, control, True, reading.header_row)


def read_options_of(reading: SavedReading, tabulation: Tabulation) -> ReadOptions:
    """Return the reader's options that match a saved reading and a tabulation."""
    roles: dict[int, Role] = dict.fromkeys(reading.ignored_rows, "ignored")
    roles.update(dict.fromkeys(reading.counted_rows, "count"))
    options = ReadOptions(
        sheet=reading.sheet or None,
        encoding=reading.encoding or None,
        separator=reading.separator or None,
        decimal=reading.decimal or None,
        header=None if reading.header == "auto" else reading.header == "yes",
        totals=reading.totals,
        keep_na=reading.keep_na,
        rows=tabulation.rows,
        columns=tabulation.columns or None,
        layers=tabulation.layers or None,
        id=tabulation.id or None,
        row_roles=roles,
        where={condition.column: condition.values for condition in tabulation.where},
        bands={coding.column: coding.bands for coding in tabulation.codings if coding.bands},
    ).weighted(tabulation.weight or None, tabulation.weight_is)
    return replace(options, strata=tabulation.strata or None, clusters=tabulation.clusters or None)
