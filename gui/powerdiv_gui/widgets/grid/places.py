"""Places on the sheet, and entering text at them."""

from collections.abc import Mapping
from dataclasses import replace

from powerdiv.basics.parsing import split_list
from powerdiv.documents.sheet.editable_table import Draft
from powerdiv.documents.sheet.layer_edits import with_row_renamed
from powerdiv.reading.source import tidy
from powerdiv_gui.conventions import notation

# A row and a column. Before the counts come the labels, and after them the totals or the expected shares.
Place = tuple[int, int]
LABELS = -1
FOOTER = 10**6


def is_share(draft: Draft, place: Place) -> bool:
    row, column = place
    if row == FOOTER:
        return draft.is_one_row and LABELS < column < FOOTER
    return column == FOOTER and draft.is_one_column and row > LABELS


def entry_at(draft: Draft, place: Place) -> str:
    """The text that was typed there."""
    row, column = place
    if place == (LABELS, LABELS):
        if draft.is_layered and draft.layer_title:
            return f"{draft.row_title} \\ {draft.column_title} \\ {draft.layer_title}".strip()
        return f"{draft.row_title} \\ {draft.column_title}".strip() if draft.column_title else draft.row_title
    if row in (LABELS, FOOTER):
        line, along = draft.column_labels if row == LABELS else draft.column_shares, column
    elif column in (LABELS, FOOTER):
        line, along = draft.row_labels if column == LABELS else draft.row_shares, row
    else:
        line, along = draft.cells[row] if row < len(draft.cells) else (), column
    return line[along] if 0 <= along < len(line) else ""


def with_entries(draft: Draft, texts: Mapping[Place, str]) -> Draft:
    counts = {place: text for place, text in texts.items() if LABELS not in place and FOOTER not in place}
    others = {
        place: text
        for place, text in texts.items()
        if place not in counts and (FOOTER not in place or is_share(draft, place))
    }
    for (row, column), text in others.items():
        if row == column == LABELS:
            draft = _with_titles(draft, text)
        elif row in (LABELS, FOOTER):
            draft = _with_row_entry(draft.transposed(), column, row, text).transposed()
        elif column == LABELS and draft.is_layered:
            draft = with_row_renamed(draft, row, text)
        else:
            draft = _with_row_entry(draft, row, column, text)
    return draft.with_cells(counts) if counts else draft


def _with_titles(draft: Draft, text: str) -> Draft:
    """The corner names the variables, as "Rows \\ Columns", and then any "\\ Layers"."""
    rows, mark, columns = (tidy(part) for part in text.partition("\\"))
    if draft.is_layered:
        columns, _, layers = (tidy(part) for part in columns.partition("\\"))
        draft = replace(draft, layer_title=layers)
    if not mark and draft.is_one_row:
        rows, columns = "", rows
    return replace(draft, row_title=rows, column_title=columns)


def _with_row_entry(draft: Draft, row: int, side: int, text: str) -> Draft:
    if side == LABELS:
        return draft.with_row_label(row, text)
    # A ratio such as 9:3:3:1 fills a share for each of its parts.
    for step, share in enumerate(split_list(text) if ":" in text else [text]):
        draft = draft.with_row_share(row + step, share)
    return draft


def as_typed(texts: Mapping[Place, str]) -> dict[Place, str]:
    """Entries with this computer's decimal mark, as a draft keeps them. Labels stay as they are."""
    return {place: text if LABELS in place else notation().read(text) for place, text in texts.items()}
