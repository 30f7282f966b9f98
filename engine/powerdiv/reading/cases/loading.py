"""This module reads a source's cases once, so that any pair of columns can then be counted quickly."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

from powerdiv.basics.arrays import Ints
from powerdiv.basics.notes import Note
from powerdiv.basics.task_control import TaskControl
from powerdiv.reading.cases.coding import LENT, Coder, Column, case_rows
from powerdiv.reading.cases.extra_headers import extra_headers
from powerdiv.reading.cases.header import Header, find_header
from powerdiv.reading.cases.splitting import split_into
from powerdiv.reading.digits import by_first_digit
from powerdiv.reading.options import ReadOptions
from powerdiv.reading.source import Row, Source, Variable
from powerdiv.statistic.sample import Sample

_BATCH = 5000


@dataclass(frozen=True, eq=False)
class Cases:
    """Raw data in memory, as coded columns.

    Attributes
    ----------
    columns
        The loaded columns, by their indices from 0. Those with too many distinct values are absent.
    wide
        The first values of each column that had too many.
    variables
        The metadata of each column, where there is any.
    headings, doubtful
        The rows that were left out because they look like headings, and those that were kept although they may be
        headings, by their numbers.
    dropped
        The numbers of the rows that the user asked to leave out.
    subgroup, chosen
        The filter in words, and the indices among all the cases of those that passed it.
    sample
        The survey design, if there are survey weights.
    """

    source: Source
    header: Header
    columns: dict[int, Column]
    wide: dict[int, list[str]]
    variables: tuple[Variable, ...]
    notes: tuple[Note, ...]
    headings: dict[int, list[str]]
    doubtful: dict[int, list[str]]
    dropped: list[int]
    subgroup: str = ""
    chosen: Ints | None = None
    sample: Sample | None = None

    def variable(self, place: int) -> Variable:
        """Return the metadata of the column at this index, which is empty if there is none."""
        return self.variables[place] if place < len(self.variables) else Variable()

    def row_number(self, case: int) -> int:
        """Return the number of the source's row that holds the case at this index.

        The codes keep no row numbers, so this reads the source again. Use it only when a message must name a row.
        """
        rows = case_rows(
            _rows(self.source, self.header, TaskControl()), self.header, {*self.headings, *self.dropped}
        )
        return next(islice(rows, case if self.chosen is None else self.chosen[case], None))[0]


def load_cases(
    source: Source,
    options: ReadOptions,
    control: TaskControl,
    whole: bool = False,
    header_row: int | None = None,
    also: Collection[str] = (),
) -> Cases:
    """Read and encode the columns that `options` needs and those named in `also`, or with `whole` all of them.

    `header_row` is the number of the header, if it was found before.
    """
    control.check()
    header = find_header(source, options, header_row)
    if len(layers := header.layer_places(options)) > 1:
        options = replace(options, layers=header.key(layers[0]))
    variables, weight = header.chosen(options)
    headings, doubtful = extra_headers(source, header, options)
    dropped = sorted(n for n, role in options.row_roles.items() if role != "count" and n > header.number)
    held = {*map(header.place, [*options.where, *options.bands]), *layers, weight, header.identifier(options)}
    held |= {*header.survey_places(options)}
    needed = {*variables, *map(header.place, also), *held}
    # In a frequency list, the other columns tell a label that is written once from one that is missing.
    places = [k for k in range(len(header.names)) if whole or weight is not None or k in needed]
    recodes = {variables[0]: by_first_digit(source, variables[0])} if options.first_digits else {}
    any_weight = None if options.any_weight is None else header.place(options.any_weight)
    new_coder = partial(Coder, header, places, held, frozenset([*headings, *dropped]), recodes, any_weight)
    coder, text = new_coder(), None if source.merged else source.delimited
    if not (text and source.separator and split_into(coder, text, source.separator, control)):
        coder, rows = new_coder(), _rows(source, header, control)
        while batch := list(islice(rows, _BATCH)):
            coder.add_rows(batch)
    return Cases(
        source,
        header,
        coder.columns(),
        coder.wide,
        source.variables,
        source.notes,
        headings,
        doubtful,
        dropped,
    )


def _rows(source: Source, header: Header, control: TaskControl) -> Iterator[Row]:
    """Yield the source's rows, with the text of each merged cell copied into the blank cells that it covers."""
    lent: dict[int, dict[int, str]] = {}
    for (number, place), text in source.merged.items():
        lent.setdefault(number, {})[place] = LENT + text
    for number, cells in source.rows(control):
        if number in lent:
            padded = [*cells, *[""] * (len(header.names) - len(cells))]
            yield number, [cell or lent[number].get(place, "") for place, cell in enumerate(padded)]
        else:
            yield number, cells
