"""What a document keeps of raw data: where it is and how it was counted, but never the cases."""

from dataclasses import dataclass, replace
from typing import Literal

from powerdiv.documents.draft import Draft


@dataclass(frozen=True)
class SavedReading:
    """All that decides which cases there are. A blank leaves a choice to the reader.

    `digest` is the SHA-256 of the content, and `path` is blank for pasted text.
    """

    path: str = ""
    digest: str = ""
    sheet: str = ""
    encoding: str = ""
    separator: str = ""
    decimal: str = ""
    header: Literal["auto", "yes", "no"] = "auto"
    header_row: int = 0
    totals: bool = True
    keep_na: bool = False
    ignored_rows: tuple[int, ...] = ()
    counted_rows: tuple[int, ...] = ()


@dataclass(frozen=True)
class Origin:
    """Columns go by name, or by number where a name would not do. A table of counts has no `rows`."""

    reading: SavedReading = SavedReading()
    rows: str = ""
    columns: str = ""
    weight: str = ""
    rows_left_out: tuple[str, ...] = ()
    columns_left_out: tuple[str, ...] = ()
    is_detached: bool = False

    def swapped(self) -> "Origin":
        if not self.columns:
            return self
        return replace(
            self,
            rows=self.columns,
            columns=self.rows,
            rows_left_out=self.columns_left_out,
            columns_left_out=self.rows_left_out,
        )

    def with_rows(self, key: str) -> "Origin":
        if key in (self.rows, self.columns):
            return self if key == self.rows else self.swapped()
        return replace(self, rows=key, rows_left_out=())

    def with_columns(self, key: str) -> "Origin":
        if key == self.columns or (key == self.rows and self.columns):
            return self if key == self.columns else self.swapped()
        return replace(self, columns=key, columns_left_out=())

    def after_edit(self, before: Draft, after: Draft) -> "Origin":
        """Moving or renaming categories keeps the counts those of the cases. Any other edit detaches them."""
        if not self.rows or self.is_detached:
            return self
        if after == before.transposed():
            return self.swapped()
        is_same = after.cells == before.cells or _entries(after) == _entries(before)
        return self if is_same else replace(self, is_detached=True)


def _entries(draft: Draft) -> list[tuple[str, str, str]]:
    return sorted(
        (draft.row_labels[i], draft.column_labels[j], text)
        for i, row in enumerate(draft.cells)
        for j, text in enumerate(row)
        if text
    )
