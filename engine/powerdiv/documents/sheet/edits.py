"""This module edits a sheet, and records with each edit what became of every category.

Scores, the direction of H₁ and the codings of raw data are all updated from that record, so none of them has to
guess which category is which.
"""

from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum

from powerdiv.documents.sheet import layer_edits, layers, reshaping
from powerdiv.documents.sheet.editable_table import EditableTable

# This maps the old name of each remaining category to its new name. Merged categories have the same new name.
Links = Mapping[str, str]
# This lists, for each new category, the indices of the old categories that it is made from.
Regrouping = Sequence[Sequence[int]]


class Axis(IntEnum):
    """One of the three dimensions of a table. Its value is also an index into `Edit.links`."""

    ROWS = 0
    COLUMNS = 1
    LAYERS = 2


@dataclass(frozen=True)
class Edit:
    """The result of one edit: the new sheet, and what became of the old sheet's categories.

    `links` maps old category names to new ones, for each `Axis` of the old sheet. `keeps_counts` is true if the
    edit only renamed, moved, merged or removed categories, or stated their expected shares.
    """

    editable: EditableTable
    links: tuple[Links, ...]
    keeps_counts: bool
    is_transposed: bool = False

    @property
    def is_rearrangement(self) -> bool:
        """Return whether the edit merged no categories and changed no counts."""
        return self.keeps_counts and all(len({*each.values()}) == len(each) for each in self.links)


def category_names(editable: EditableTable, axis: Axis, at_least: int = 0) -> list[str]:
    """Return a unique name for each category on an axis, numbering any label that repeats.

    `at_least` extends the rows or columns past the end of the sheet, with default names.
    """
    if axis == Axis.LAYERS:
        names = [layer.name for layer in editable.sections]
    elif axis == Axis.ROWS and editable.is_layered:
        found: dict[str, str] = {}
        for label in (label for layer in editable.sections for label in layer.labels):
            found.setdefault(label.casefold(), label)
        names = list(found.values())
    else:
        name = editable.column_name if axis == Axis.COLUMNS else editable.row_name
        names = [name(place) for place in range(max(editable.shape[axis], at_least))]
    seen: Counter[str] = Counter()
    for place, text in enumerate(names):
        seen[text] += 1
        names[place] = text if seen[text] == 1 else f"{text} ({seen[text]})"
    return names


def typed(before: EditableTable, after: EditableTable) -> Edit:
    """Return the edit that changed some cells, labels or titles in place, without moving any category."""
    keeps_counts = (after.cells, after.is_layered) == (before.cells, before.is_layered)
    return Edit(after, tuple(_links_in_place(before, after, axis) for axis in Axis), keeps_counts)


def _links_in_place(before: EditableTable, after: EditableTable, axis: Axis) -> Links:
    if axis == Axis.COLUMNS or (axis == Axis.ROWS and not (before.is_layered or after.is_layered)):
        size = max(before.shape[axis], after.shape[axis])
        return dict(zip(category_names(before, axis, size), category_names(after, axis, size), strict=True))
    old, new = category_names(before, axis), category_names(after, axis)
    if after.cells == before.cells and len(old) == len(new) and _is_relabelling(before, after):
        return dict(zip(old, new, strict=True))
    return {name: name for name in old if name in new}


def _is_relabelling(before: EditableTable, after: EditableTable) -> bool:
    """Return whether rows in different layers that had the same label before still have one label."""
    old, new = (
        [label.casefold() for layer in each.sections for label in layer.labels] for each in (before, after)
    )
    return len(old) == len(new) and len({*zip(old, new, strict=True)}) == len({*old})


def regrouped(before: EditableTable, after: EditableTable, axis: Axis, groups: Regrouping) -> Edit:
    """Return the edit that made each category on one axis from a group of the old ones."""
    links: list[Links] = [{name: name for name in category_names(before, each)} for each in Axis]
    old, new = category_names(before, axis), category_names(after, axis, len(groups))
    links[axis] = {
        old[place]: name
        for name, group in zip(new, groups, strict=False)
        for place in group
        if place < len(old)
    }
    return Edit(after, tuple(links), keeps_counts=all(groups))


def transposed(before: EditableTable) -> Edit:
    """Return the edit that exchanges the rows and columns, within each layer if there are layers."""
    after = layers.swapped(before)
    links = [
        dict(zip(category_names(before, old), category_names(after, new), strict=False))
        for old, new in zip(Axis, (Axis.COLUMNS, Axis.ROWS, Axis.LAYERS), strict=True)
    ]
    return Edit(after, tuple(links), keeps_counts=True, is_transposed=True)


def inserted(editable: EditableTable, side: Axis, line: int) -> Edit:
    """Return the edit that inserts a blank row, column or layer before the row or column at index `line`."""
    module = layer_edits if _is_among_layers(editable, side) else reshaping
    after = _on_side(editable, side, lambda sheet: module.with_row_inserted(sheet, line))
    axis, chosen, others = _selection(editable, side, [line])
    groups = [[place] for place in sorted([*chosen, *others])]
    if chosen:
        groups.insert(chosen[0], [])
    return regrouped(editable, after, axis, groups)


def removed(editable: EditableTable, side: Axis, lines: Collection[int]) -> Edit:
    """Return the edit that removes some rows or columns. Removing a heading removes its whole layer."""
    module = layer_edits if _is_among_layers(editable, side) else reshaping
    after = _on_side(editable, side, lambda sheet: module.without_rows(sheet, lines))
    axis, _, others = _selection(editable, side, lines)
    return regrouped(editable, after, axis, [[place] for place in others])


def merged(editable: EditableTable, side: Axis, lines: Collection[int]) -> Edit:
    """Return the edit that adds some rows or columns together. Merging headings merges their layers."""
    module = layer_edits if _is_among_layers(editable, side) else reshaping
    kind = "Column" if side == Axis.COLUMNS else "Row"
    after = _on_side(editable, side, lambda sheet: module.with_rows_merged(sheet, lines, kind))
    axis, chosen, others = _selection(editable, side, lines)
    return regrouped(editable, after, axis, sorted([chosen, *([place] for place in others)]))


def moved(editable: EditableTable, side: Axis, lines: Collection[int], line: int) -> tuple[Edit, int]:
    """Return the edit that moves some rows or columns towards index `line`, and the new index of the first."""
    axis, chosen, others = _selection(editable, side, lines)
    if _is_among_layers(editable, side):
        after, line = layer_edits.with_rows_moved(editable, lines, line)
        place = min(_selection(after, side, [line])[1], default=0)
    else:
        after, place = (
            _on_side(editable, side, lambda sheet: reshaping.with_rows_moved(sheet, lines, line)),
            line,
        )
    order = [*others[:place], *chosen, *others[place:]]
    return regrouped(editable, after, axis, [[each] for each in order]), line


def _is_among_layers(editable: EditableTable, side: Axis) -> bool:
    return side == Axis.ROWS and editable.is_layered


def _on_side(
    editable: EditableTable, side: Axis, edit: Callable[[EditableTable], EditableTable]
) -> EditableTable:
    """Apply an edit of rows to the rows, or to the columns by transposing the sheet before and after."""
    return edit(editable.transposed()).transposed() if side == Axis.COLUMNS else edit(editable)


def _selection(
    editable: EditableTable, side: Axis, lines: Collection[int]
) -> tuple[Axis, list[int], list[int]]:
    """Return the axis that some rows or columns select, and its selected and unselected category indices."""
    axis, chosen = side, sorted(lines)
    if _is_among_layers(editable, side):
        layers = layer_edits.layers_at(editable, lines)
        axis, chosen = (Axis.LAYERS, layers) if layers else (side, layer_edits.categories_at(editable, lines))
    places = range(len(category_names(editable, axis)))
    return axis, [k for k in chosen if k in places], [k for k in places if k not in chosen]
