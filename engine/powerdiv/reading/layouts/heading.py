"""This module reads the columns' names from one header row or several, and checks that the rows' widths agree."""

from powerdiv.basics.errors import InputError
from powerdiv.reading.layouts.block import LabelKey
from powerdiv.reading.layouts.layout import Layout, filled_in


def check_widths(layout: Layout, separator: str | None) -> None:
    """Raise InputError if a row of the body, or a lone header row, has too few cells.

    A short row is allowed if a header and a column of labels show that it only lacks blanks at its end, or if its
    own label is blank.
    """
    last, header = layout.columns[-1], layout.header
    widest = max(layout.body, key=lambda line: len(line.cells))
    is_framed = separator != " " and bool(layout.labels) and any(line[last] for line in header)
    for line in layout.body:
        if len(line.cells) <= last and not is_framed and not (layout.labels and not line[layout.labels[-1]]):
            raise InputError(
                f"Row {line.number} has {len(line.cells)} cells, but row {widest.number} has "
                f"{len(widest.cells)}. Rows must be of equal length."
            )
    if len(header) == 1 and len(header[0].filled) > 1 and len(header[0].cells) <= last:
        raise InputError(
            f"Row {widest.number} has {len(widest.cells)} cells, but the header has {len(header[0].cells)}. "
            "A separator inside a cell needs quotation marks."
        )


def column_keys(layout: Layout) -> tuple[list[LabelKey], str]:
    """Return each column's labels, one from each row of the header, and the name of any variable that spans them
    all.
    """
    tiers = [tier for line in layout.header if any(tier := [line[j] for j in layout.columns])]
    title = ""
    if tiers and sum(map(bool, tiers[0])) == 1 < len(layout.columns):
        title = next(filter(None, tiers.pop(0)))
    return filled_in(list(zip(*tiers, strict=True))) or [("",)] * len(layout.columns), title
