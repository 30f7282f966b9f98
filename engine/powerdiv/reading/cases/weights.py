"""This module reads a column of weights as numbers, and warns if they look like survey weights and not frequencies."""

from dataclasses import dataclass

import numpy as np

from powerdiv.basics.arrays import Floats
from powerdiv.basics.errors import InputError
from powerdiv.basics.hints import Hint, HintedMessage
from powerdiv.basics.notes import POSSIBLE_SURVEY, Note
from powerdiv.reading.cases.coding import LENT, Column
from powerdiv.reading.cases.labels import is_missing
from powerdiv.reading.cases.loading import Cases
from powerdiv.reading.counts import CountReader, is_blank, why_not_a_count
from powerdiv.reading.layouts.words import is_frequency
from powerdiv.reading.options import ReadOptions
from powerdiv.reading.source import tidy

# Only this many texts are read to settle the decimal mark, and this many rows to recognise a frequency list.
_FIRST = 5000
_FEWEST_ROWS = 20
# Rows that never repeat are a frequency list if chance alone would have made this many pairs of them alike.
_TELLING_PAIRS = 3
_FRACTIONS = Note(
    "fractional-weights",
    "Some weights are not whole numbers. A weight is taken as a frequency, the number of cases in its row.",
)


@dataclass(frozen=True, eq=False)
class RowWeights:
    """A column of weights, read as numbers.

    `values` has each row's weight, or NaN if it is missing or invalid. `faults` has the text of each row that is
    NaN, and "1" for all the others. `notes` reports any guess at the decimal mark.
    """

    values: Floats
    faults: Column
    notes: tuple[Note, ...]


def weights_in(cases: Cases, place: int, options: ReadOptions) -> RowWeights:
    """Parse the column at index `place` as weights. A missing or invalid weight becomes NaN, and raises no error."""
    column, variable = cases.columns[place], cases.variable(place)
    reader = CountReader(map(tidy, column.found[:_FIRST]), cases.source.separator, options.decimal)
    values = column.plain_numbers(reader.mark).copy()
    if variable.missing:
        values[[text in variable.missing for text in column.found]] = np.nan
    faults, kinds = {"1": 0}, np.zeros(len(values), np.intp)
    for code in np.flatnonzero(np.isnan(values)).tolist():
        text = "" if column.found[code].startswith(LENT) else tidy(column.found[code])
        if is_missing(text, options.keep_na, variable):
            value = None
        elif is_blank(text) and options.weight:  # In a frequency list, a dash is a count of zero.
            value = 0.0
        else:
            value = reader.value(text)
        if value is None:
            kinds[code] = faults.setdefault(text, len(faults))
        else:
            values[code] = value
    return RowWeights(values[column.codes], Column(list(faults), kinds[column.codes]), tuple(reader.notes))


def bad_weight(cases: Cases, place: int, weights: RowWeights, case: int, advice: str = "") -> InputError:
    """Return the error that names the row of this case and says what is wrong with its weight."""
    text = weights.faults.found[weights.faults.codes[case]]
    fault = "is missing" if is_missing(text, False, cases.variable(place)) else why_not_a_count(text)
    return InputError(f"Row {cases.row_number(case)}, column {place + 1}: the weight {fault}.{advice}")


def frequency_notes(cases: Cases, place: int, values: Floats, cells: int, options: ReadOptions) -> list[Note]:
    """Return notes if frequency weights look like a survey's, or are not whole numbers.

    `values` are the rows' weights, and `cells` is the number of cells that they were added into.
    """
    values = values[~np.isnan(values)]
    has_fractions, notes = bool((values % 1).any()), []
    is_long = len(values) >= _FEWEST_ROWS and len(values) > 2 * cells
    if is_long and not options.weight_is_count and (has_fractions or not _is_list(cases, place, values)):
        message = HintedMessage(
            f"“{cases.header.key(place)}” looks like a survey weight, for which this test is not valid. "
            "Say whether it is one",
            Hint("--survey-weight"),
            " or a number of cases",
            Hint("--weight-is-count"),
            ".",
        )
        notes.append(Note(POSSIBLE_SURVEY, message))
    return [*notes, _FRACTIONS] if has_fractions else notes


def _is_list(cases: Cases, place: int, values: Floats) -> bool:
    """Return whether whole-number weights look like the counts of a frequency list.

    They do if none is above 1, if their name says so, or if each combination of the other columns has one row and
    that is unlikely to be chance.
    """
    name = cases.header.names[place]
    if values.max() <= 1 or (is_frequency(name) and name.casefold() != "weight"):
        return True
    columns = [column.codes[:_FIRST] for k, column in cases.columns.items() if k != place]
    size = len(columns[0])
    # An ID would make any row unique.
    columns = [codes for codes in columns if len(np.unique(codes)) < size]
    if not columns or np.unique(columns, axis=1).shape[1] < size:
        return False
    alike = np.prod([((np.bincount(codes) / size) ** 2).sum() for codes in columns])
    # Cases that are counted by many variables are mostly alone in their combinations.
    found, times = np.unique(values[values > 0], return_counts=True)
    return bool(alike * size * (size - 1) / 2 >= _TELLING_PAIRS or found[times.argmax()] == 1)
