"""The layout of a sheet of counts: its header rows, its label columns and its columns of figures."""

from dataclasses import dataclass, field

from powerdiv.reading.layouts.block import LabelKey
from powerdiv.reading.layouts.body import SheetRow


@dataclass
class Layout:
    """The places of a table's parts in a sheet.

    `header` has the rows that name the columns, and `body` the rows of figures. `labels` are the columns of row
    labels, from the outermost in, and `columns` are those of figures. Both hold indices from 0.
    """

    header: list[SheetRow]
    body: list[SheetRow]
    columns: list[int]
    labels: list[int] = field(default_factory=list)

    def cells_of(self, column: int) -> list[str]:
        """Return a column's texts, one for each row of the body."""
        return [line[column] for line in self.body]

    def name_of(self, column: int) -> str:
        """Return a column's lowest header cell that is not empty, or an empty string."""
        return next(filter(None, (line[column] for line in reversed(self.header))), "")

    def names_all(self, columns: list[int]) -> bool:
        """Return whether the text above names all these columns, as a header does and a variable's name does not.

        The last of three or more columns may lack a name.
        """
        named = [any(line[j] for line in self.header) for j in columns]
        return bool(named) and all(named[:-1]) and (named[-1] or len(named) > 2)

    def keys(self, columns: list[int]) -> list[LabelKey]:
        """Return each body row's labels from these columns, with blank outer labels filled in from above."""
        return filled_in([tuple(line[j] for j in columns) or ("",) for line in self.body])


def filled_in(keys: list[LabelKey]) -> list[LabelKey]:
    """Return the keys with their blank outer labels copied from the key before, as for merged cells.

    An outer label holds until it, or one outside it, is written again.
    """
    filled = keys[:1]
    for key in keys[1:]:
        start = next((place for place, label in enumerate(key) if label), len(key) - 1)
        filled.append(filled[-1][:start] + key[start:])
    return filled
