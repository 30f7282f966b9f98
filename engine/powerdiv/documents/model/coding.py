"""This module describes how one analysis recodes one variable: its bands, merges, order and left-out categories."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from powerdiv.documents.model.sources import VariableFacts


@dataclass(frozen=True)
class Category:
    """One category of a table, with its label and the values of the data that are counted under it."""

    label: str
    values: tuple[str, ...]


@dataclass(frozen=True)
class Coding:
    """The recoding of one column of raw data in one analysis.

    Categories are identified by value, which is the file's own text or the label of a band, so renaming one does
    not disturb the coding. `bands` are the edges at which a numeric column is cut. `categories` holds the merges,
    and the names that apply in this analysis alone. A `title` also applies in this analysis alone. The values in
    `order` come before any others, and cases with a value in `left_out` are not counted.
    """

    column: str
    bands: tuple[float, ...] = ()
    categories: tuple[Category, ...] = ()
    order: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()
    title: str = ""

    def labels(self, values: Sequence[str], facts: VariableFacts) -> dict[str, str]:
        """Return the label of each value, in the order of the categories."""
        names = {each.value: each.name for each in facts.names}
        names |= {value: each.label for each in self.categories for value in each.values}
        known = set(values)
        ordered = dict.fromkeys(value for value in (*self.order, *facts.order, *values) if value in known)
        return {value: names.get(value, value) for value in ordered}

    def toggled(self, values: Collection[str]) -> "Coding":
        """Return the coding with some values left out, or brought back if they were left out."""
        before = set(self.left_out)
        after = before - {*values} if before.issuperset(values) else before | {*values}
        return replace(self, left_out=tuple(sorted(after)))

    def labelled(self, values: Sequence[str], label: str | None) -> "Coding":
        """Return the coding with some values counted under one label, or each under its own name if `label` is
        None.
        """
        others = [each for each in self.categories if {*each.values}.isdisjoint(values)]
        return replace(self, categories=(*others, *([Category(label, tuple(values))] if label else [])))

    def cut(self, edges: tuple[float, ...], old_bands: Collection[str]) -> "Coding":
        """Return the coding with the variable cut into bands at new edges, which clears its merges and order.

        A left-out value that is not one of the `old_bands`, such as an age of 999, stays left out.
        """
        if edges == self.bands:
            return self
        left_out = tuple(value for value in self.left_out if value not in old_bands)
        return Coding(self.column, edges, left_out=left_out, title=self.title)


def values_by_label(labels: Mapping[str, str]) -> dict[str, list[str]]:
    """Return the values that are counted under each label, given the label of each value."""
    found: dict[str, list[str]] = {}
    for value, label in labels.items():
        found.setdefault(label, []).append(value)
    return found
