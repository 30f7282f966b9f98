"""Reading a sheet that already holds a table of counts."""

import re

import numpy as np

from powerdiv.basics.errors import InputError
from powerdiv.basics.limits import MAX_TOTAL, check_shape
from powerdiv.basics.notes import Note
from powerdiv.basics.watch import Watch
from powerdiv.reading.counts import CountReader, blank_note, is_blank
from powerdiv.reading.layouts.layout import Layout, find_layout
from powerdiv.reading.layouts.totals import find_totals
from powerdiv.reading.options import ReadOptions
from powerdiv.reading.roles import Reading
from powerdiv.reading.source import Source
from powerdiv.statistic.table import Table

_PERCENT = re.compile(r"\(?%\)?|% (of|within) .*|(\w+ )?(%|percent|percentage|pct)( \(%\))?", re.IGNORECASE)
_COUNT = re.compile(r"n|no\.|count|freq\.?|frequency|", re.IGNORECASE)


def read_summary(source: Source, options: ReadOptions, watch: Watch) -> Reading:
    layout = find_layout(source.rows(watch), options)
    notes = [*source.notes, *layout.notes]
    _check_widths(layout, source.separator)
    names, column_title = _column_names(layout)
    notes += _drop_percentages(layout, names)
    body, columns = layout.body, layout.columns
    reader = CountReader((row[j] for row in body for j in columns), source.separator, options.decimal)
    counts = np.full((len(body), len(columns)), np.nan)
    for i, row in enumerate(body):
        for k, j in enumerate(columns):
            if not is_blank(text := row[j]):
                if (value := reader.value(text)) is None:
                    raise InputError(row.refusal(j))
                if value > MAX_TOTAL * 4:
                    raise InputError(
                        f"Row {row.number}, column {j + 1}: {text[:40]} passes the limit of 10^15 on the total."
                    )
                counts[i, k] = value
    notes += reader.notes
    row_labels = [_without_index(row[layout.label]) if layout.label is not None else "" for row in body]
    column_labels = [_without_index(names[j]) for j in columns]
    kept_rows, kept_columns = list(range(len(body))), list(range(len(columns)))
    if options.totals and counts.size:
        totals = find_totals(counts, row_labels, column_labels)
        kept_rows, kept_columns = totals.rows, totals.columns
        notes += totals.notes
    check_shape(len(kept_rows), len(kept_columns))
    counts = counts[np.ix_(kept_rows, kept_columns)]
    row_labels, column_labels = [row_labels[i] for i in kept_rows], [column_labels[j] for j in kept_columns]
    if len(blanks := np.argwhere(np.isnan(counts))):
        place = (
            f"row {body[kept_rows[blanks[0, 0]]].number}, column {columns[kept_columns[blanks[0, 1]]] + 1}"
        )
        notes.append(blank_note(len(blanks), place))
    for kind, texts in (("row", row_labels), ("column", column_labels)):
        if {"observed", "expected"} <= {text.lower() for text in texts}:
            raise InputError(
                f"The Expected {kind} does not hold counts. Remove it, and give it as the expected proportions."
            )
        if repeated := next((text for text in texts if text and texts.count(text) > 1), None):
            message = f"More than one {kind} is labelled “{repeated}”. Check that this is not raw data."
            notes.append(Note("repeated-label", message))
    corners = [row[layout.label] for row in layout.header] if layout.label is not None else []
    row_title = next(filter(None, reversed(corners)), "")
    table = Table(
        np.nan_to_num(counts),
        row_labels,
        column_labels,
        row_title=row_title,
        column_title=column_title,
        notes=notes,
    )
    return Reading(table, bool(layout.header) or layout.label is not None)


def _without_index(label: str) -> str:
    """R prints an unnamed row as [1,] and an unnamed column as [,1]."""
    return "" if re.fullmatch(r"\[,?\d+,?\]", label) else label


def _check_widths(layout: Layout, separator: str | None) -> None:
    """Refuse a short row unless a header and a label show that it only lacks blanks at its end."""
    last, header = layout.columns[-1], layout.header
    widest = max(layout.body, key=lambda line: len(line.cells))
    is_framed = separator != " " and layout.label is not None and any(line[last] for line in header)
    for line in layout.body:
        if len(line.cells) <= last and not is_framed:
            raise InputError(
                f"Row {line.number} has {len(line.cells)} cells, but row {widest.number} has "
                f"{len(widest.cells)}. Rows must be of equal length."
            )
    if len(header) == 1 and len(header[0].filled) > 1 and len(header[0].cells) <= last:
        raise InputError(
            f"Row {widest.number} has {len(widest.cells)} cells, but the header has {len(header[0].cells)}. "
            "A separator inside a cell needs quotation marks."
        )


def _column_names(layout: Layout) -> tuple[dict[int, str], str]:
    """Each column's name from the header rows, and the name of the variable that spans them."""
    columns = layout.columns
    tiers = [[row[j] for j in columns] for row in layout.header]
    tiers = [tier for tier in tiers if any(tier)]
    if not tiers or (len(tiers) == 1 and len(columns) > 1 and sum(map(bool, tiers[0])) == 1):
        return dict.fromkeys(columns, ""), next((text for tier in tiers for text in tier if text), "")
    names = [next(filter(None, reversed(stack)), "") for stack in zip(*tiers, strict=True)]
    if len(tiers) == 1:
        return dict(zip(columns, names, strict=True)), ""
    if len(set(names)) == len(names):
        spanning = {upper for upper, lower in zip(tiers[-2], tiers[-1], strict=True) if upper and lower}
        return dict(zip(columns, names, strict=True)), spanning.pop() if len(spanning) == 1 else ""
    group = ""
    for k, (upper, lower) in enumerate(zip(tiers[-2], tiers[-1], strict=True)):
        group = upper or group
        names[k] = (
            lower
            if _PERCENT.fullmatch(lower)
            else group
            if _COUNT.fullmatch(lower)
            else f"{group} {lower}".strip()
        )
    return dict(zip(columns, names, strict=True)), ""


def _drop_percentages(layout: Layout, names: dict[int, str]) -> list[Note]:
    """Leave out columns of percentages that stand beside the counts."""

    def is_percent(j: int) -> bool:
        filled = [text for row in layout.body if (text := row[j])]
        return bool(_PERCENT.fullmatch(names[j])) or (
            len(filled) > 1 and all(text.endswith("%") for text in filled)
        )

    dropped = [j for j in layout.columns if is_percent(j)]
    if not dropped or len(dropped) == len(layout.columns):
        return []
    layout.columns = [j for j in layout.columns if j not in dropped]
    places = ", ".join(str(j + 1) for j in dropped)
    return [Note("percentages-removed", f"Left out as percentages: column {places}.")]
