"""This module reads the tables of a Word document (docx) as sheets. The layout is in ECMA-376, part 1, section
17.4.
"""

import zipfile
from dataclasses import replace
from xml.etree.ElementTree import Element, fromstring

from powerdiv.basics.errors import InputError
from powerdiv.reading.counts import is_number
from powerdiv.reading.formats.appearance import with_sheet_choice
from powerdiv.reading.formats.spans import SpanningCell, laid_out
from powerdiv.reading.source import Source

BODY = "word/document.xml"
# Once parsed, the XML takes about twenty times its size in memory.
_MOST_BYTES = 30_000_000
_CHARACTERS = {"br": "\n", "cr": "\n", "tab": " ", "noBreakHyphen": "-"}


def word_source(archive: zipfile.ZipFile, wanted: str | None) -> Source:
    """Return the document's table named `wanted`, such as "Table 2", or by default the first that holds a number."""
    if archive.getinfo(BODY).file_size > _MOST_BYTES:
        raise InputError(
            f"The Word document's text is over the limit of {_MOST_BYTES // 10**6} MB. Copy the table and paste it."
        )
    # A table that holds another table is only page layout, so it is skipped.
    found = [t for t in fromstring(archive.read(BODY)).iterfind(".//{*}tbl") if t.find(".//{*}tbl") is None]
    tables = {f"Table {number}": _cells(table) for number, table in enumerate(found, 1)}
    if not tables:
        raise InputError("The Word document has no table. If its counts are plain text, copy and paste them.")
    if wanted is not None and wanted not in tables:
        raise InputError(f"There is no table named “{wanted}”. The tables are: {', '.join(tables)}.")
    with_numbers = (name for name in tables if any(is_number(c.text) for row in tables[name] for c in row))
    name = wanted or next(with_numbers, "Table 1")
    rows, merged = laid_out(tables[name], skips_covered=True)
    source = Source(
        lambda _: ((n, list(cells)) for n, cells in rows), None, tuple(tables), name, merged=merged
    )
    return source if wanted else with_sheet_choice(source, "document", "table")


def _cells(table: Element) -> list[list[SpanningCell]]:
    """Return a table's cells row by row, without the rows that a tracked change has deleted.

    Word writes a cell in each row of a vertical merge. Here the first of them spans the rows, and the rest are left
    out.
    """
    rows: list[list[SpanningCell]] = []
    above: dict[int, tuple[list[SpanningCell], int]] = {}
    for row in table.iterfind(".//{*}tr"):
        if row.find("{*}trPr/{*}del") is not None:
            continue
        skipped = _setting(row, "{*}trPr/{*}gridBefore")
        cells = [SpanningCell.of([], skipped, "1")] if skipped and skipped != "0" else []
        column = sum(cell.columns for cell in cells)
        reached = {}
        for element in row.iterfind(".//{*}tc"):
            cell = SpanningCell.of(_lines(element), _setting(element, "{*}tcPr/{*}gridSpan") or "1", "1")
            if _setting(element, "{*}tcPr/{*}vMerge") in ("", "continue") and column in above:
                first_row, place = reached[column] = above[column]
                first_row[place] = replace(first_row[place], rows=first_row[place].rows + 1)
            else:
                reached[column] = cells, len(cells)
                cells.append(cell)
            column += cell.columns
        rows.append(cells)
        above = reached
    return rows


def _lines(cell: Element) -> list[str]:
    """Return a cell's lines of text, without hidden text, deleted revisions, or a footnote's mark after a count."""
    text = ""
    gone = {*cell.iterfind(".//{*}del/{*}r"), *cell.iterfind(".//{*}moveFrom/{*}r")}
    for paragraph in cell.iterfind(".//{*}p"):
        for run in paragraph.iterfind(".//{*}r"):
            is_raised = _setting(run, "{*}rPr/{*}vertAlign") in ("superscript", "subscript")
            is_hidden = _setting(run, "{*}rPr/{*}vanish") in ("", "1", "true", "on")
            if run in gone or is_hidden or (is_raised and text.rstrip(" ")[-1:].isdigit()):
                continue
            for part in run:
                tag = part.tag.rpartition("}")[2]
                text += (part.text or "") if tag == "t" else _CHARACTERS.get(tag, "")
        text += "\n"
    return text.split("\n")


def _setting(element: Element, path: str) -> str | None:
    """Return the value of the property at `path`: "" if it has no value, and None if the property is absent."""
    found = element.find(path)
    return None if found is None else next((v for key, v in found.items() if key.endswith("}val")), "")
