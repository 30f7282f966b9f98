"""What the user can say about a file, where the reader would otherwise work it out."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from powerdiv.reading.roles import Role


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """None leaves a choice to the reader.

    `rows`, `columns` and `weight` name columns of raw data, by header or by number from 1. `totals=False`
    keeps every row and column. `keep_na` makes NA and the like categories of raw data, not missing values.
    `counts` says that this is a table of counts, however much it looks like raw data. The roles of rows and
    columns go by their numbers in the source, from 1.
    """

    sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    header: bool | None = None
    labels: bool | None = None
    totals: bool = True
    rows: str | None = None
    columns: str | None = None
    weight: str | None = None
    keep_na: bool = False
    counts: bool = False
    row_roles: Mapping[int, Role] = field(default_factory=dict)
    column_roles: Mapping[int, Role] = field(default_factory=dict)

    @property
    def is_raw_data(self) -> bool:
        return (self.rows, self.columns, self.weight) != (None, None, None)
