"""The edits of a sheet, each with a record of what became of every category.

Scores, a direction and the codings of raw data all follow that record, so none of them has to guess.
"""

from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum

from powerdiv.documents.sheet import layer_edits, layers, reshaping
from powerdiv.documents.sheet.editable_table import EditableTable

# The new name of each category that is still there. Merged categories share one.
Links = Mapping[str, str]
# For each new category, the places of the old ones that it holds.
Regrouping = Sequence[Sequence[int]]


class Axis(IntEnum):
    ROWS = 0
    COLUMNS = 1
    LAYERS = 2


@dataclass(frozen=True)
class Edit:
    """The sheet after an edit, with the `links` of each axis of the sheet before it.

    It `keeps_counts` if it only renamed, moved, merged or removed categories, or stated their shares.
    """

    editable: EditableTable
    links: tuple[Links, ...]
    keeps_counts: bool
    is_transposed: bool = False

    @property
    def is_rearrangement(self) -> bool:
        """Whether no categories were merged and no counts changed."""
        return self.keeps_counts and all(len({*each.values()}) == len(each) for each in self.links)


def category_names(editable: EditableTable, axis: Axis, at_least: int = 0) -> list[str]:
    """Return a different name for each category on an axis. Past the sheet's end, they have their default names."""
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
    """Return the edit that changed some cells, labels or titles where they lie."""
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
    """Whether rows that shared a label among the layers still do."""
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
    after = layers.swapped(before)
    links = [
        dict(zip(category_names(before, old), category_names(after, new), strict=False))
        for old, new in zip(Axis, (Axis.COLUMNS, Axis.ROWS, Axis.LAYERS), strict=True)
    ]
    return Edit(after, tuple(links), keeps_counts=True, is_transposed=True)


def inserted(editable: EditableTable, side: Axis, line: int) -> Edit:
    """Return the edit that puts a blank row, column or layer before a line of the sheet."""
    module = layer_edits if _is_among_layers(editable, side) else reshaping
    after = _on_side(editable, side, lambda sheet: module.with_row_inserted(sheet, line))
    axis, chosen, others = _selection(editable, side, [line])
    groups = [[place] for place in sorted([*chosen, *others])]
    if chosen:
        groups.insert(chosen[0], [])
    return regrouped(editable, after, axis, groups)


def removed(editable: EditableTable, side: Axis, lines: Collection[int]) -> Edit:
    module = layer_edits if _is_among_layers(editable, side) else reshaping
    after = _on_side(editable, side, lambda sheet: module.without_rows(sheet, lines))
    axis, _, others = _selection(editable, side, lines)
    return regrouped(editable, after, axis, [[place] for place in others])


def merged(editable: EditableTable, side: Axis, lines: Collection[int]) -> Edit:
    module = layer_edits if _is_among_layers(editable, side) else reshaping
    kind = "Column" if side == Axis.COLUMNS else "Row"
    after = _on_side(editable, side, lambda sheet: module.with_rows_merged(sheet, lines, kind))
    axis, chosen, others = _selection(editable, side, lines)
    return regrouped(editable, after, axis, sorted([chosen, *([place] for place in others)]))


def moved(editable: EditableTable, side: Axis, lines: Collection[int], line: int) -> tuple[Edit, int]:
    """Return the edit that moves some lines of the sheet towards another, and where the first of them then lies."""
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
    """Columns are edited as the rows of the transposed sheet."""
    return edit(editable.transposed()).transposed() if side == Axis.COLUMNS else edit(editable)


def _selection(
    editable: EditableTable, side: Axis, lines: Collection[int]
) -> tuple[Axis, list[int], list[int]]:
    """Return the axis that some lines of the sheet stand for, the places of their categories, and the others'."""
    axis, chosen = side, sorted(lines)
    if _is_among_layers(editable, side):
        layers = layer_edits.layers_at(editable, lines)
        axis, chosen = (Axis.LAYERS, layers) if layers else (side, layer_edits.categories_at(editable, lines))
    places = range(len(category_names(editable, axis)))
    return axis, [k for k in chosen if k in places], [k for k in places if k not in chosen]
