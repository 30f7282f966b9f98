"""This module assembles the counted rows and columns into a table, with up to three variables from their labels."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from powerdiv.basics.arrays import Floats
from powerdiv.basics.errors import InputError
from powerdiv.basics.hints import Hint, HintedMessage
from powerdiv.basics.notes import Note
from powerdiv.basics.other_readings import OtherReading
from powerdiv.reading.layouts import words
from powerdiv.reading.layouts.arbiter import Arbiter
from powerdiv.reading.layouts.block import LabelKey
from powerdiv.reading.layouts.body import RawData
from powerdiv.reading.layouts.numeric_labels import is_crossing
from powerdiv.reading.source import too_many_variables
from powerdiv.statistic.table import Table, default_label


@dataclass(frozen=True)
class Variables:
    """The variables along one side of a table: down its rows, or across its columns.

    `keys` has each line's label for each variable, and `titles` has the variables' names. A side with only one line
    still has a label and a title, although nothing varies along it.
    """

    keys: list[LabelKey]
    titles: list[str]

    @classmethod
    def of(
        cls, keys: Sequence[LabelKey], titles: Sequence[str], has_percentages: bool, is_list: bool
    ) -> "Variables":
        """Return the variables that the labels of some rows, or of some columns, stand for.

        A tier of labels that never changes is dropped, and so are the tiers outside one whose labels all differ.
        `is_list` says that there is only one column of counts. The innermost tier is then used alone only if the
        labels of every varying tier all differ. `has_percentages` is passed to `words.category`.
        """
        tiers = [
            [words.category(label, has_percentages) for label in labels] for labels in zip(*keys, strict=True)
        ]
        places = [k for k, labels in enumerate(tiers) if len(set(labels)) > 1]
        all_differ = [len(set(tiers[k])) == len(keys) for k in places]
        if not places:
            places = [_naming_tier(tiers)]
        elif all(all_differ) or (all_differ[-1] and not is_list):
            places = places[-1:]
        elif not is_list and (flat_keys := _flattened(_keys_from(tiers, places))):
            return cls(flat_keys, [titles[places[-1]]])
        # SPSS writes the variable's name beside its first label.
        has_outer_title = places[0] > 0 and len(set(tiers[0])) == 1
        outer_title = tiers[0][0] if has_outer_title else ""
        return cls(_keys_from(tiers, places), [titles[k] or outer_title for k in places])

    @property
    def count(self) -> int:
        """Return the number of variables that vary along this side, which is 0 if it has only one line."""
        return len(self.titles) if len(self.keys) > 1 else 0

    @property
    def names(self) -> list[str]:
        """Return one name for each line, made by joining its labels with spaces."""
        return [" ".join(filter(None, key)) for key in self.keys]

    def split(self) -> "Variables | None":
        """Return the two crossed variables in names such as "Drug healed, Drug not healed, Placebo healed…", or
        None.
        """
        for pattern in (r"(.+?)[\s._,:/-]+(.+)", r"(.+)[\s._,:/-]+(.+)", r"([tc])(pos|neg)"):
            matches = [re.fullmatch(pattern, name) for name in self.names]
            keys: list[LabelKey] = [match.groups() for match in matches if match]
            if len(keys) == len(matches) and is_crossing(keys, False):
                return Variables(keys, ["", ""])
        return None


def _keys_from(tiers: list[list[str]], places: list[int]) -> list[LabelKey]:
    """Return each line's labels from the tiers at these places."""
    return list(zip(*(tiers[k] for k in places), strict=True))


def _naming_tier(tiers: list[list[str]]) -> int:
    """Choose among tiers that never vary: the innermost that is not blank or a word such as Count, or else the last."""
    named = [k for k, labels in enumerate(tiers) if labels[0] and not words.is_frequency(labels[0])]
    return named[-1] if named else len(tiers) - 1


def _flattened(keys: list[LabelKey]) -> list[LabelKey] | None:
    """Return each key cut down to its innermost label, or None if the keys cross variables or those labels repeat."""
    if is_crossing(keys, may_have_gaps=True):
        return None
    # A last column such as Total may have its name in the upper row alone.
    names = [next(filter(None, reversed(key)), "") for key in keys]
    return [(name,) for name in names] if len(set(names)) == len(names) else None


def assemble(
    counts: Floats, down: Variables, across: Variables, layers_in: str | None, arbiter: Arbiter
) -> Table:
    """Return the table that these counts stand for, given the variables down their side and across their top.

    With at most one variable on each side, the counts are the table as they lie. Otherwise they are rearranged
    into rows, columns and, for a third variable, layers. `layers_in` is "rows", "columns" or "none", or None to
    have the layers guessed. Notes and other readings are added to `arbiter`.
    """
    across = _column_variables(down, across, layers_in, arbiter)
    if max(down.count, across.count) < 2:
        arbiter.notes += repeat_notes("row", down.names) + repeat_notes("column", across.names)
        return Table(
            counts, down.names, across.names, row_title=down.titles[0], column_title=across.titles[0]
        )
    _refuse_unlabelled_rows(down, across)
    _refuse_unless_one_table(down, across)
    return _rearranged_table(counts, down, across, layers_in, arbiter)


def _column_variables(
    down: Variables, across: Variables, layers_in: str | None, arbiter: Arbiter
) -> Variables:
    """Return the variables across the top, split into two or joined into one as `layers_in` and the labels require.

    Names that could be split are split only if layers were asked for. Otherwise the split is offered.
    """
    may_split = down.count == 1 and across.count < 2 and layers_in != "none"
    if may_split and (split := across.split()):
        if layers_in:
            across = split
        else:
            arbiter.offers += _layer_offers(("rows", "columns"))
    must_join = across.count > 1 and (layers_in == "none" or not is_crossing(across.keys, may_have_gaps=True))
    if must_join:
        return Variables([(name,) for name in across.names], [""])
    return across


def _refuse_unlabelled_rows(down: Variables, across: Variables) -> None:
    """Raise InputError if, in a table with several columns, some rows have an inner label and others do not."""
    unlabelled = [key for key in down.keys if not key[-1]]
    is_partly_labelled = 0 < len(unlabelled) < len(down.keys)
    if across.count and is_partly_labelled:
        raise InputError(
            f"A row of “{unlabelled[0][0]}” has counts but no label within its layer, and is no total."
        )


def _refuse_unless_one_table(down: Variables, across: Variables) -> None:
    """Raise InputError unless the labels identify each cell of a table of at most three variables."""
    if down.count > 1 and not _is_list(down.keys, bool(across.count)):
        raise RawData(f"There are {down.count} columns of labels, and they do not make one table.")
    columns_repeat = across.count > 0 and words.first_repeated(across.names) is not None
    if down.count + across.count > 3 or columns_repeat:
        raise too_many_variables()


def _rearranged_table(
    counts: Floats, down: Variables, across: Variables, layers_in: str | None, arbiter: Arbiter
) -> Table:
    """Return the table of counts that have two or three variables along one side."""
    # The variables' places, in the order rows, columns, layers.
    order = list(range(down.count + across.count))
    if len(order) == 3:
        layer = _layer_variable(down, across, layers_in, arbiter)
        order.remove(layer)
        order.append(layer)
    written_titles = down.titles[: down.count] + across.titles[: across.count]
    titles = [written_titles[k] for k in order]
    cells = _counts_by_labels(counts, down, across, order)
    levels = [list(dict.fromkeys(labels)) for labels in zip(*cells, strict=True)]
    has_gaps = len(cells) < np.prod([len(each) for each in levels])
    if across.count and has_gaps:
        arbiter.notes.append(Note("blank-as-zero", "Rows or columns that a layer lacks count as zero."))
    is_frequency_list = down.count > 1 and not across.count
    if is_frequency_list:
        _question_list(titles, across.names[0], arbiter)
    return crossed_table(cells, levels, titles)


def _counts_by_labels(
    counts: Floats, down: Variables, across: Variables, order: list[int]
) -> dict[LabelKey, float]:
    """Return each count under its label for every variable, with the variables put in this order."""
    cells: dict[LabelKey, float] = {}
    for i, row in enumerate(down.keys):
        for j, column in enumerate(across.keys):
            labels = row[: down.count] + column[: across.count]
            cells[tuple(labels[k] for k in order)] = counts[i, j]
    return cells


def _is_list(keys: list[LabelKey], has_columns: bool) -> bool:
    """Return whether the rows' keys list combinations of several variables, each at most once.

    Beside several columns, at least half of the combinations must be there. A list with one column of frequencies
    may leave out any combinations that never occurred.
    """
    most = max(len(set(labels)) for labels in zip(*keys, strict=True))
    return is_crossing(keys, True) if has_columns else most < len(set(keys)) == len(keys)


def _layer_offers(sides: Sequence[str]) -> list[OtherReading]:
    """Return an offer to read the table again with each of these values of `layers_in`."""
    descriptions = {
        "rows": "With a layer for each row",
        "columns": "With the layers across the top",
        "none": "As one flat table",
    }
    return [OtherReading(descriptions[side], {"layers_in": side}) for side in sides]


def _layer_variable(down: Variables, across: Variables, layers_in: str | None, arbiter: Arbiter) -> int:
    """Return the place of the variable that gives the layers, among three that are numbered with the rows' first.

    It is the outer variable of the rows or, in a list of frequencies, the one that changes least often. Two
    variables across the top leave a choice, which is guessed and noted unless `layers_in` makes it.
    """
    if not across.count:
        changes = [sum(a != b for a, b in pairwise(labels)) for labels in zip(*down.keys, strict=True)]
        return changes.index(min(changes))
    if across.count == 1:
        return 0
    if layers_in is None:
        # Many studies of two arms are commoner than two layers of many groups.
        arms = len({key[0] for key in across.keys})
        layers_in, other = ("rows", "columns") if len(down.keys) > arms == 2 else ("columns", "rows")
        first = (down if layers_in == "rows" else across).keys[0][0]
        message = HintedMessage(
            f"Taken for the layers, which is a guess: “{first}” and its like",
            Hint(f"--layers-in {other}"),
            ".",
        )
        arbiter.notes.append(Note("role-guessed", message))
        arbiter.offers += _layer_offers((other, "none"))
    return 0 if layers_in == "rows" else 1


def _question_list(titles: list[str], frequency: str, arbiter: Arbiter) -> None:
    """Note what was guessed about a list of frequencies, and offer the other readings.

    The guesses are which column holds the frequencies and which the layers. R's own lists have a column Freq, and
    their layers last. Any other list declares neither.
    """
    uses = ("rows", "columns", "layers")
    if frequency and not words.is_frequency(frequency):
        message = HintedMessage(
            f"Taken for the frequencies, which is a guess: “{frequency}”",
            Hint("--rows, --columns and --weight"),
            ".",
        )
        arbiter.notes.append(Note("role-guessed", message))
        arbiter.offers.append(
            OtherReading("With each row as one case", dict(zip(uses, titles, strict=False)))
        )
    if len(titles) == 3:
        message = HintedMessage(
            f"Taken for the layers: “{titles[2]}”", Hint("--rows, --columns, --layers and --weight"), "."
        )
        arbiter.notes.append(Note("role-guessed", message))
        for title in titles[:2] if frequency != "Freq" and len({*titles, ""}) == 4 else ():
            order = [*(other for other in titles if other != title), title]
            choice = dict(zip(uses, order, strict=True)) | {"weight": frequency}
            arbiter.offers.append(OtherReading(f"With “{title}” as the layers", choice))


def crossed_table(
    cells: Mapping[LabelKey, float], levels: Sequence[Sequence[str]], titles: Sequence[str]
) -> Table:
    """Return the table of counts that are keyed by their row, their column and perhaps their layer.

    `levels` and `titles` have each variable's categories and name, in that order. Every layer gets every row, and a
    combination that is absent counts as zero.
    """
    places = [{level: place for place, level in enumerate(found)} for found in levels]
    counts = np.zeros([len(found) for found in levels])
    for key, count in cells.items():
        counts[tuple(map(dict.__getitem__, places, key))] = count
    if len(levels) == 2:
        return Table(counts, *levels, row_title=titles[0], column_title=titles[1])
    rows, columns, layers = levels
    return Table(
        np.moveaxis(counts, 2, 0).reshape(-1, len(columns)),
        [row or default_label("Row", i) for i, row in enumerate(rows)] * len(layers),
        columns,
        row_title=titles[0],
        column_title=titles[1],
        layers=[layer for layer in layers for _ in rows],
        layer_title=titles[2],
    )


def repeat_notes(kind: str, labels: Sequence[str]) -> list[Note]:
    """Return a note if two rows or two columns, as `kind` says, have the same label, which suggests raw data."""
    if not (repeated := words.first_repeated(labels)):
        return []
    message = HintedMessage(
        f"More than one {kind} is labelled “{repeated}”. If this is raw data, choose its columns",
        Hint("--rows"),
        ".",
    )
    return [Note("repeated-label", message)]
