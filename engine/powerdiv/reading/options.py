"""What the user can say about a file, where the reader would otherwise work it out."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """None leaves a choice to the reader.

    `rows`, `columns` and `weight` name columns of raw data, by header or by number from 1. `totals=False`
    keeps every row and column. `keep_na` makes NA and the like categories of raw data, not missing values.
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

    @property
    def is_raw_data(self) -> bool:
        return (self.rows, self.columns, self.weight) != (None, None, None)
