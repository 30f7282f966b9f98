"""Finding the columns of a sheet that hold labels and not counts."""

from powerdiv.reading.counts import is_number, is_text, shorten
from powerdiv.reading.layouts import numeric_labels, words
from powerdiv.reading.layouts.arbiter import Arbiter, Options
from powerdiv.reading.layouts.block import LabelKey
from powerdiv.reading.layouts.body import RawData
from powerdiv.reading.layouts.evidence import Belief
from powerdiv.reading.layouts.layout import Layout
from powerdiv.reading.layouts.sequences import all_differ, are_row_numbers, are_years, rise
from powerdiv.reading.options import ReadOptions

_MOST_VARIABLES = 4


def are_labels(
    arbiter: Arbiter, belief: Belief, what: str, cells: list[str], yes: Options, no: Options
) -> bool:
    """Return whether the arbiter takes these cells for labels. Its note quotes them after `what`."""
    what = f"{what} ({shorten(', '.join(filter(None, cells)))})"
    return arbiter.accepts(belief, what, "labels", yes, no, ("header-guessed",) * 2)


def has_row_numbers(layout: Layout, options: ReadOptions) -> bool:
    """Return whether the first column only numbers the rows, as R and pandas do, and has no role from the user."""
    first = layout.columns[0]
    runs = are_row_numbers([cell.removesuffix(":") for cell in layout.cells_of(first)])
    return runs and words.is_row_number(layout.name_of(first)) and first + 1 not in options.column_roles


def find_label_columns(layout: Layout, options: ReadOptions, arbiter: Arbiter) -> list[int]:
    """Return the columns that hold the rows' labels, when the user has named none.

    The candidates are tried in turn: columns of words, columns of codes that cross, a column of values after the
    row numbers, and the first column.
    """
    first = layout.columns[0]
    is_numbered = has_row_numbers(layout, options)
    rest = layout.columns[1:] if is_numbered else layout.columns
    worded = _worded_columns(layout, rest, options)
    if worded and worded[0] > rest[0]:
        return worded
    free = [j for j in rest if j + 1 not in options.column_roles]
    if not options.counts and (crossed := crossed_columns(layout, rest, len(worded), free, arbiter)):
        return crossed
    if worded or first + 1 in options.column_roles:
        return worded
    has_values_second = is_numbered and rest[0] in free and len(rest) > 1 and _are_values(layout, rest)
    if has_values_second:
        _note_values_as_labels(layout, rest, arbiter)
        return rest[:1]
    return [first] if _first_column_is_labels(layout, options, arbiter) else []


def _note_values_as_labels(layout: Layout, columns: list[int], arbiter: Arbiter) -> None:
    """Tell the arbiter that the first of these columns is taken for labels. It is a guess, unless R listed them."""
    cells, number = layout.cells_of(columns[0]), columns[0] + 1
    is_listed_by_r = rise(cells) and layout.name_of(columns[1]) == "Freq"
    belief = Belief.KNOWN if is_listed_by_r else Belief.LIKELY
    are_labels(arbiter, belief, f"column {number}", cells, {}, {"column_roles": {number: "count"}})


def _first_column_is_labels(layout: Layout, options: ReadOptions, arbiter: Arbiter) -> bool:
    """Return whether the arbiter takes a first column of numbers for labels. Raise RawData if it numbers cases."""
    first, *others = layout.columns
    cells, names = layout.cells_of(first), [layout.name_of(j) for j in others]
    corner = layout.header[-1][first] if layout.names_all(others) else None
    if options.labels:
        belief = Belief.KNOWN
    elif corner and _are_case_numbers(cells, corner, names):
        raise RawData(f"The first column, “{corner}”, numbers the cases, so these are not counts.")
    else:
        belief = numeric_labels.label_belief(cells, corner, names)
    return are_labels(arbiter, belief, "the first column", cells, {"labels": True}, {"labels": False})


def _are_case_numbers(cells: list[str], corner: str, names: list[str]) -> bool:
    """Return whether a first column is named like ID, holds over five numbers and stands beside named variables."""
    are_names_of_counts = all(is_number(name) or words.is_frequency(name) for name in names)
    are_many_numbers = len(cells) > 5 and all(map(is_number, cells))
    return words.is_case_number(corner) and are_many_numbers and not are_names_of_counts


def _worded_columns(layout: Layout, columns: list[int], options: ReadOptions) -> list[int]:
    """Return the columns that words mark as labels, which are usually the columns of words before the figures.

    Words after the first column of figures are comments, labels, or a sign of raw data, which raises RawData.
    """
    figures, worded = _figures_and_words(layout, columns, options)
    if not worded or not figures:
        return worded[:-1]
    before, after = [j for j in worded if j < figures[0]], [j for j in worded if j > figures[0]]
    if not after:
        return before
    if before and _tell_rows_apart(layout, before):
        if _are_comments(layout, after, figures):
            return before
    elif after[-1] < figures[-1]:
        return [j for j in columns if j <= after[-1]]
    elif len(columns) == 2 and _are_labels_after_counts(layout, after, figures[0]):
        return after
    raise _raw_data_error(layout, after[-1])


def _figures_and_words(
    layout: Layout, columns: list[int], options: ReadOptions
) -> tuple[list[int], list[int]]:
    """Return the columns of figures, which include any that the user gave a role, and the columns of words.

    A later column of words that is named like a statistic, such as a p-value or an interval, is in neither list.
    """
    figures, worded = [], []
    for j in columns:
        if j + 1 in options.column_roles or not numeric_labels.is_worded(layout.cells_of(j)):
            figures.append(j)
        elif j == columns[0] or not words.is_statistic(layout.name_of(j)):
            worded.append(j)
    return figures, worded


def _tell_rows_apart(layout: Layout, columns: list[int]) -> bool:
    """Return whether no two rows have the same labels in these columns, apart from rows that have none."""
    keys = [key for key in layout.keys(columns) if any(key)]
    return len(set(keys)) == len(keys)


def _are_comments(layout: Layout, columns: list[int], figures: list[int]) -> bool:
    """Return whether each column is named like Comments or, beside several columns of figures, never repeats."""
    return all(
        words.is_comment(layout.name_of(j)) or (len(figures) > 1 and _tell_rows_apart(layout, [j]))
        for j in columns
    )


def _are_labels_after_counts(layout: Layout, worded: list[int], figures: int) -> bool:
    """Return whether the words tell the rows apart, and the column of figures before them is not row numbers."""
    return _tell_rows_apart(layout, worded) and not are_row_numbers(layout.cells_of(figures))


def _raw_data_error(layout: Layout, column: int) -> RawData:
    """Return the error that points to the first cell of text in a column where counts should be."""
    line = next(line for line in layout.body if is_text(line[column]))
    return RawData(line.refusal(column))


def _is_total(key: LabelKey) -> bool:
    """Return whether a row's labels name it as a total."""
    return any(map(words.is_total, key)) or (words.may_be_total(key[0]) and not key[-1])


def crossed_columns(
    layout: Layout, columns: list[int], worded: int, free: list[int], arbiter: Arbiter
) -> list[int]:
    """Return the first columns as labels if they list each combination of some codes once, and otherwise none.

    `worded` is the number of columns of words that they start with, and `free` has the columns to which the user
    gave no role. With no header, the codes must be small.
    """
    for size in range(max(worded + 1, 2), min(len(columns), _MOST_VARIABLES + 1)):
        chosen, coded = columns[:size], columns[worded:size]
        keys = [key for key in layout.keys(chosen) if not _is_total(key)]
        if len({key[:-1] for key in keys}) == len(keys):  # The columns before it tell the rows apart.
            break
        is_outline = "" in layout.cells_of(chosen[0])
        is_named = words.is_frequency(layout.name_of(columns[size]))
        are_variables = all(
            j in free
            and (is_text(str(layout.name_of(j))) or is_outline or {*layout.cells_of(j)} <= {*"01234"})
            for j in coded
        )
        if are_variables and numeric_labels.is_crossing(keys, is_named or is_outline):
            belief = Belief.KNOWN if is_named or is_outline else Belief.LIKELY
            are_labels(
                arbiter, belief, f"column {chosen[-1] + 1}", layout.cells_of(chosen[-1]), {}, {"counts": True}
            )
            return chosen
    return []


def _are_values(layout: Layout, columns: list[int]) -> bool:
    """Return whether the first of these columns, which follow the row numbers, holds the values that were counted.

    R and pandas number the rows of a list of values and their frequencies, so its labels come second.
    """
    (name, second, *others), cells = map(layout.name_of, columns), layout.cells_of(columns[0])
    is_list = words.is_frequency(second) and second != "N" and all(map(words.is_derived, others))
    return (
        is_text(str(name)) and all_differ(cells) and (is_list or words.is_variable(name) or are_years(cells))
    )
