"""This module finds the row that names the columns of raw data, and looks up the columns that the options choose."""

from dataclasses import dataclass
from itertools import islice

from powerdiv.basics.errors import InputError
from powerdiv.basics.hints import Hint, HintedMessage
from powerdiv.basics.task_control import TaskControl
from powerdiv.reading.counts import shorten
from powerdiv.reading.options import ReadOptions
from powerdiv.reading.source import Source, nothing_to_read, tidy

_HEAD = 50


@dataclass(frozen=True)
class Header:
    """The names of the columns of raw data. The cases come after the row with this `number`."""

    number: int
    names: list[str]

    def key(self, place: int) -> str:
        """Return the text by which options ask for a column: its name if that is unique, and otherwise its number."""
        name = self.names[place]
        return name if name and self.names.count(name) == 1 else str(place + 1)

    def chosen(self, options: ReadOptions) -> tuple[list[int], int | None]:
        """Return the indices of the variables (rows, columns, layers), and that of the frequency weight or None.

        Raise `InputError` if the chosen columns cannot be used together.
        """
        names = (options.rows, options.columns, options.layers)
        variables = [self.place(name) for name in names if name is not None]
        weight = None if options.weight is None else self.place(options.weight)
        if options.survey_weight is not None:
            self._check_survey(options, variables)
        if options.layers is not None and len({*variables} - {weight}) < 3:
            raise InputError("Layers need three different columns: for the rows, the columns and the layers.")
        if not variables or len({*variables, weight}) <= len(variables):
            raise InputError("Choose one or two different columns to tabulate, apart from the weight column.")
        return variables, weight

    def _check_survey(self, options: ReadOptions, variables: list[int]) -> None:
        if options.layers is not None:
            raise InputError(
                HintedMessage(
                    "Survey weights cannot be used with layers. Test each layer as a subgroup",
                    Hint("--where"),
                    ".",
                )
            )
        if options.id is not None:
            raise InputError("Survey weights cannot be used with paired data.")
        places = self.survey_places(options)
        weight = places[0]
        if weight in variables or len(set(places)) < len(places):
            raise InputError(
                "The survey weight, the strata and the clusters each need a column of their own, "
                "and the weight cannot be tabulated."
            )

    def survey_places(self, options: ReadOptions) -> list[int]:
        """Return the indices of the survey weight, the strata and the clusters, for those that are chosen."""
        names = options.survey_weight, options.strata, options.clusters
        return [self.place(name) for name in names if name is not None]

    def layer_places(self, options: ReadOptions) -> list[int]:
        """Return the indices of the columns that make the layers.

        The option may list several names between commas, unless one column has that whole name.
        """
        if options.layers is None:
            return []
        if "," not in options.layers or tidy(options.layers).casefold() in map(str.casefold, self.names):
            return [self.place(options.layers)]
        places = [self.place(name.strip()) for name in options.layers.split(",")]
        others = [self.place(name) for name in (options.rows, options.columns, options.weight) if name]
        if len({*places} - {*others}) < len(places):
            raise InputError("Each column of the layers must be named once, and have no other use.")
        return places

    def identifier(self, options: ReadOptions) -> int | None:
        """Return the index of the ID column that matches pairs in long form, or None if none is chosen."""
        if options.id is None:
            return None
        variables, weight = self.chosen(options)
        if options.layers is not None or weight is not None:
            raise InputError("Pairs that are matched by an ID take no layers and no weight.")
        place = self.place(options.id)
        if len({*variables, place}) < 3:
            raise InputError(
                HintedMessage(
                    "Pairs in long form need three different columns: the ID, the occasion",
                    Hint("--rows"),
                    " and the answer",
                    Hint("--columns"),
                    ".",
                )
            )
        return place

    def place(self, name: str) -> int:
        """Return the index of the column with this name, or with this number from 1.

        An exact match is preferred, and then one that ignores case. An unknown or ambiguous name is an
        `InputError`.
        """
        names = self.names
        places = [place for place, text in enumerate(names) if text == name]
        places = places or [
            place for place, text in enumerate(names) if text.casefold() == tidy(name).casefold()
        ]
        if len(places) > 1:
            raise InputError(f"More than one column is named “{name}”. Give its number instead.")
        if places:
            return places[0]
        if name.isdecimal() and len(name) < 6 and 1 <= int(name) <= len(names):
            return int(name) - 1
        raise InputError(
            f"There is no column named “{name}”. The columns are: {', '.join(map(shorten, names[:20]))}."
        )


def find_header(source: Source, options: ReadOptions, number: int | None = None) -> Header:
    """Find the header among the first rows of raw data.

    It is the first row that names all the chosen columns, or else the first that is nearly full. Pass the `number`
    of a header that was found before, so that another choice of columns does not move it.
    """
    head = [
        row for row in islice(source.rows(TaskControl()), _HEAD) if options.row_roles.get(row[0]) != "ignored"
    ]
    rows = [[tidy(text) for text in cells] for _, cells in head]
    filled = [len(row) - row.count("") for row in rows]
    if not any(filled):
        raise nothing_to_read()
    if source.variables:
        return Header(head[0][0], rows[0])
    index = _first_full_row(filled)
    if options.header is False:
        return Header(head[index][0] - 1, [str(k) for k in range(1, len(rows[index]) + 1)])
    numbers = [row_number for row_number, _ in head]
    naming = _row_naming_choices(rows, options)
    if number is not None and number in numbers:
        index = numbers.index(number)
    elif naming is not None:
        index = naming
    names = rows[index]
    if _has_unnamed_first_column(names, rows[index + 1 :]):
        names = ["", *names]
    return Header(numbers[index], names)


def _first_full_row(filled: list[int]) -> int:
    """Return the index of the first row that is at most one cell short of the fullest.

    `filled` has each row's number of cells that are not blank. A row with a single cell is taken for a title,
    unless no row has more.
    """
    most = max(filled)
    enough = most if most <= 2 else most - 1
    return next(index for index, count in enumerate(filled) if count >= enough)


def _row_naming_choices(rows: list[list[str]], options: ReadOptions) -> int | None:
    """Return the index of the first row that has the name of every column that the options choose, or None."""
    chosen = [options.rows, options.columns, options.any_weight, options.id]
    if options.layers and "," not in options.layers:
        chosen.append(options.layers)
    wanted = {name.casefold() for name in chosen if name}
    if not wanted:
        return None
    for index, row in enumerate(rows):
        if wanted <= {text.casefold() for text in row}:
            return index
    return None


def _has_unnamed_first_column(names: list[str], rows_below: list[list[str]]) -> bool:
    """Return whether every row has one cell more than the header, as when R's write.table writes row names."""
    rows = [row for row in rows_below if any(row)]
    return all(len(row) == len(names) + 1 for row in rows) and any(row[-1] for row in rows)
