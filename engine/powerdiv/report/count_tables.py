"""This module lays out a table of counts, or any value for each of its cells, as a report table."""

from collections.abc import Callable

from powerdiv.basics.arrays import Floats
from powerdiv.basics.formatting import format_count, format_fixed, format_weighted
from powerdiv.report.model import ReportTable
from powerdiv.statistic.table import Table


def count_format(table: Table) -> Callable[[float], str]:
    """Return the function that writes this table's counts. A survey's weighted ones are rounded."""
    return format_weighted if table.survey else format_count


def cells(
    caption: str, table: Table, values: Floats, write: Callable[[float], str] = format_fixed
) -> ReportTable:
    """Return a report table of one value for each cell of `table`, under its labels and formatted by `write`."""
    rows = [[label, *map(write, row)] for label, row in zip(table.row_names, values.tolist(), strict=True)]
    return ReportTable.of(caption, [table.row_title, *table.column_labels], rows)


def observed(table: Table) -> ReportTable:
    """Return a report table of the observed counts, with totals wherever there is more than one count to add."""
    write = count_format(table)
    kind = "Weighted counts, scaled to the number of cases" if table.survey else "Observed counts"
    caption = f"{table.row_title} by {table.column_title}" if table.row_title and table.column_title else ""
    plain = cells(f"{kind}{caption and ': '}{caption}", table, table.counts, write)
    header, rows = list(plain.header), [list(row) for row in plain.rows]
    if len(rows) > 1:
        rows.append(["Total", *map(write, table.counts.sum(axis=0).tolist())])
    if len(header) > 2:
        totals = [*table.counts.sum(axis=1).tolist(), float(table.counts.sum())]
        header, rows = (
            [*header, "Total"],
            [[*row, write(total)] for row, total in zip(rows, totals, strict=False)],
        )
    return ReportTable.of(plain.caption, header, rows)
