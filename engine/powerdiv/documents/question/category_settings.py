"""This module keeps scores, expected shares and stated proportions with their categories when a table changes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from powerdiv.basics.parsing import split_list
from powerdiv.designs.design import few_of
from powerdiv.designs.registry import options_of
from powerdiv.documents.model.document import TableAnalysis
from powerdiv.documents.model.settings import CategoryNumber
from powerdiv.documents.sheet.editable_table import EditableTable
from powerdiv.documents.sheet.edits import Axis, Links, category_names
from powerdiv.documents.sheet.entries import sum_of_shares

NumberKind = Literal["scores", "shares", "margins"]
# This holds the number that was typed for each category, by the kind of number and the variable's key.
Numbers = dict[tuple[NumberKind, str], dict[str, str]]

SIDES = (Axis.ROWS, Axis.COLUMNS)
# This stands in a list for a category that has no number yet.
UNSTATED = "?"
BY_LABELS = "labels"

_WORDS: dict[NumberKind, str] = {
    "scores": "score",
    "shares": "expected share",
    "margins": "stated proportion",
}
# Scores that are the numbers in the labels belong to the whole variable, so they are kept under no category's name.
_WHOLE_VARIABLE = ""


@dataclass(frozen=True)
class Renaming:
    """What an edit or a recount did to the variables and their categories.

    `variables` maps each old key to its new one. `categories` maps each old key to the new names of its categories.
    A variable that is not listed is unchanged.
    """

    variables: Mapping[str, str]
    categories: Mapping[str, Links]

    def variable(self, key: str) -> str:
        """Return a variable's new key, which is its old key unless the change gave it another."""
        return self.variables.get(key, key)

    def category(self, key: str, name: str) -> str | None:
        """Return the category's new name, or None if it is gone."""
        is_same = key not in self.categories or name == _WHOLE_VARIABLE
        return name if is_same else self.categories[key].get(name)

    def parts(self, key: str, name: str) -> list[str]:
        """Return the old categories that a new one was made from."""
        return [old for old, new in self.categories.get(key, {}).items() if new == name]


def variable_keys(analysis: TableAnalysis) -> tuple[str, str]:
    """Return a key for the variable of the rows and for that of the columns.

    A key is a role, a colon and a column of raw data. A typed table's variables have a role alone, and the two sides
    of pairs in long form have one column in two roles.
    """
    tabulation = analysis.tabulation
    rows, columns, _ = tabulation.roles
    if tabulation.id:
        first, second = (f"{tabulation.rows.replace(':', '')} {number}:{columns}" for number in (1, 2))
        return (second, first) if tabulation.is_transposed else (first, second)
    return key_of(rows) if rows else "rows", key_of(columns) if columns else "columns"


def key_of(column: str) -> str:
    """Return the key of the variable in a column of raw data, in the form that `variable_keys` uses."""
    return f"column:{column}"


def column_of(key: str) -> str:
    """Return the column of raw data that a variable's key names, or a blank for a typed table's variable."""
    return key.partition(":")[2]


def listed_categories(editable: EditableTable, side: Axis) -> list[str]:
    """Return the row or column categories that the entries of a typed list, such as scores, belong to.

    In a layered table, a row category is included only if it has a count above 0 in some layer.
    """
    names = category_names(editable, side)
    if side == Axis.COLUMNS or not editable.is_layered:
        return names
    used = {editable.row_name(row).casefold() for row in editable.table_rows if editable.counts[row].any()}
    return [name for name in names if name.casefold() in used]


def field_name(kind: NumberKind, side: Axis) -> str:
    """Return the name of the field that holds one kind of number for one side, such as "row_scores"."""
    return f"{'column' if side == Axis.COLUMNS else 'row'}_{kind}"


def _entries(analysis: TableAnalysis, kind: NumberKind, side: Axis) -> list[str]:
    if kind == "shares":
        return list(getattr(analysis.table, field_name(kind, side)))
    return split_list(getattr(analysis.test, field_name(kind, side)))


def _is_by_labels(entries: Sequence[str]) -> bool:
    return [entry.lower() for entry in entries] == [BY_LABELS]


def _in_table(analysis: TableAnalysis, kinds: Sequence[NumberKind]) -> Iterator[CategoryNumber]:
    for kind in kinds:
        for side, key in zip(SIDES, variable_keys(analysis), strict=True):
            if not (entries := _entries(analysis, kind, side)):
                continue
            names = [_WHOLE_VARIABLE] if _is_by_labels(entries) else listed_categories(analysis.table, side)
            for name, text in zip(names, entries, strict=False):
                if text not in ("", UNSTATED):
                    yield CategoryNumber(kind, key, name, text)


def renamed_numbers(analysis: TableAnalysis, renaming: Renaming, kinds: Sequence[NumberKind]) -> Numbers:
    """Return the numbers that were stated for categories, in the table or set aside, under their new names."""
    old: Numbers = {}
    for each in (*analysis.test.set_aside, *_in_table(analysis, kinds)):
        old.setdefault((each.kind, each.variable), {})[each.category] = each.text
    new: Numbers = {}
    for (kind, key), texts in old.items():
        found = new[kind, renaming.variable(key)] = {}
        for name in texts:
            if (new_name := renaming.category(key, name)) is not None:
                parts = [texts.get(part, "") for part in renaming.parts(key, new_name) or [name]]
                if text := _merged(kind, parts):
                    found[new_name] = text
    return new


def _merged(kind: NumberKind, texts: Sequence[str]) -> str:
    """Return the number for a merged category, given those of its parts, or a blank if it has none.

    Shares and proportions are added. Scores cannot be, so a score is kept only if all the parts had the same one.
    """
    if len(texts) == 1 or kind == "scores":
        return texts[0] if len(set(texts)) == 1 else ""
    return sum_of_shares(texts) if all(texts) else ""


def with_numbers(
    before: TableAnalysis, after: TableAnalysis, renaming: Renaming, kinds: Sequence[NumberKind]
) -> tuple[TableAnalysis, list[str]]:
    """Return `after` with each number of `before` placed at its category, and warnings about any that were not.

    A number whose category still exists, but is not in the table, is kept in `set_aside`.
    """
    numbers = renamed_numbers(before, renaming, kinds)
    old_sides = dict(zip(map(renaming.variable, variable_keys(before)), SIDES, strict=True))
    shares: dict[str, Any] = {}
    lists: dict[str, Any] = {}
    for kind in kinds:
        for side, key in zip(SIDES, variable_keys(after), strict=True):
            stated, old_side = numbers.get((kind, key), {}), old_sides.get(key)
            old = [] if old_side is None else _entries(before, kind, old_side)
            # Entries may have been typed ahead of their categories.
            ahead = [] if old_side is None else old[len(listed_categories(before.table, old_side)) :]
            entries = _take(stated, after.table, side, ahead) if stated or ahead else []
            if kind == "shares":
                shares[field_name(kind, side)] = tuple(entries)
            else:
                text = "" if old_side is None else getattr(before.test, field_name(kind, old_side))
                lists[field_name(kind, side)] = text if entries == old else _written(entries, text)
    set_aside = tuple(
        CategoryNumber(kind, key, name, text)
        for (kind, key), texts in sorted(numbers.items())
        for name, text in sorted(texts.items())
    )
    table = replace(after.table, **shares) if shares else after.table
    after = replace(after, table=table, test=replace(after.test, set_aside=set_aside, **lists))
    return after, _losses(before, after, renaming, kinds)


def _take(stated: dict[str, str], editable: EditableTable, side: Axis, ahead: Sequence[str]) -> list[str]:
    """Return the list for one side of the table, and remove its entries from those that are `stated`."""
    if _WHOLE_VARIABLE in stated:
        return [stated.pop(_WHOLE_VARIABLE)]
    entries = [stated.pop(name, "") for name in listed_categories(editable, side)]
    while entries and not entries[-1]:
        entries.pop()
    return [*entries, *ahead]


def _written(entries: Sequence[str], like: str) -> str:
    mark = ":" if ":" in like else "; " if any("," in entry for entry in entries) else ", "
    return mark.join(entry or UNSTATED for entry in entries)


def _losses(
    before: TableAnalysis, after: TableAnalysis, renaming: Renaming, kinds: Sequence[NumberKind]
) -> list[str]:
    in_force = {
        "scores": "row_scores" in options_of(before.test.design),
        "shares": bool(before.table.shares),
        "margins": True,
    }
    kept = {(each.kind, each.variable, each.category) for each in _in_table(after, kinds)}
    aside = {(each.kind, each.variable, each.category) for each in after.test.set_aside}
    lost: dict[tuple[NumberKind, bool], list[str]] = {}
    for each in _in_table(before, kinds):
        place = each.kind, renaming.variable(each.variable), renaming.category(each.variable, each.category)
        if in_force[each.kind] and each.category and place not in kept:
            lost.setdefault((each.kind, place in aside), []).append(f"“{each.category}”")
    return [_loss(kind, is_aside, names) for (kind, is_aside), names in lost.items()]


def _loss(kind: NumberKind, is_aside: bool, names: Sequence[str]) -> str:
    subject = f"The {_WORDS[kind]}{'s' * (len(names) > 1)} of {few_of(names)}"
    if len(names) > 1:
        return f"{subject} {'are set aside until they are back in the table' if is_aside else 'no longer apply'}."
    return f"{subject} {'is set aside until it is back in the table' if is_aside else 'no longer applies'}."
