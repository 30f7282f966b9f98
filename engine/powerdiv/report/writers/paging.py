"""This module splits a large report table to fit the pages of a document."""

import math
from collections.abc import Iterator

from powerdiv.report.model import ReportTable


def letters_of(report_table: ReportTable, longest: int = 20) -> list[int]:
    """Return each column's width in characters, including its padding.

    Text of more than `longest` characters is assumed to wrap. So is a heading, of which only the longest word
    counts.
    """
    columns = zip(report_table.header, *report_table.rows, strict=True)
    return [min(max(map(len, [*name.split(), *cells]), default=0), longest) + 3 for name, *cells in columns]


def in_parts(report_table: ReportTable, letters_on_a_line: int, rows_on_a_page: int) -> Iterator[ReportTable]:
    """Yield a table in parts that each fit a page. Every part repeats the header and the label columns."""
    keep = report_table.label_columns
    letters = letters_of(report_table)
    labels, numbers = sum(letters[:keep]), sum(letters[keep:])
    # The parts are made about equally wide, so that they are printed at about the same font size.
    parts = math.ceil(numbers / max(letters_on_a_line - labels, 25)) or 1
    groups: list[list[int]] = [[]]
    for j in range(keep, len(letters)):
        if groups[-1] and sum(letters[k] for k in groups[-1]) >= numbers / parts:
            groups.append([])
        groups[-1].append(j)
    for group in groups:
        places = [*range(keep), *group]
        columns = [report_table.columns[j] for j in places]
        body = [[row[j] for j in places] for row in report_table.rows]
        for start in range(0, len(body), rows_on_a_page):
            is_first = start == 0 and group is groups[0]
            caption = report_table.caption if is_first else f"{report_table.caption} (continued)"
            yield ReportTable(caption, columns, body[start : start + rows_on_a_page])
