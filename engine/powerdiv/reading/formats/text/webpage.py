"""This module reads the one table in some HTML, as browsers, Word and Excel copy it. Nothing is fetched."""

import re
from dataclasses import replace
from html.parser import HTMLParser

from powerdiv.basics.errors import InputError
from powerdiv.reading.counts import Label, is_number, is_text
from powerdiv.reading.formats.appearance import with_hidden
from powerdiv.reading.formats.framing import Frame
from powerdiv.reading.formats.sheet_metadata import CellAddress
from powerdiv.reading.formats.spans import SpanningCell, laid_out
from powerdiv.reading.source import Row, Source, tidy

_BREAKS = {"br", "p", "div", "li"}
_EMPTY = {"br", "img", "hr", "input", "meta", "link", "col", "wbr"}
_FRAME = {"table", "thead", "tbody", "tfoot", "tr", "td", "th"}
_UNSEEN = re.compile(r"display\s*:\s*none|visibility\s*:\s*(hidden|collapse)", re.IGNORECASE)


class _Parser(HTMLParser):
    """An HTML parser that collects the cells of tables.

    `is_heading` says of each row whether all its cells are headers. `opened` and `closed` count the start and end
    tags of tables. Cells that are "unseen", because the page does not show them, are still read, and reported
    later. Hidden elements inside a cell lose their text.
    """

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[SpanningCell]] = []
        self.is_heading: list[bool] = []
        self.opened = self.closed = 0
        self._in_head = False
        self._lines: list[list[str]] = []
        self._spans = ("1", "1")
        self._hidden: list[str] = []
        self._is_header = self._is_group_unseen = self._is_row_unseen = self._is_cell_unseen = False
        self._unseen_classes: set[str] = set()
        self.unseen_columns: list[range] = []
        self._columns = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: value or "" for name, value in attrs}
        if tag == "col":
            self._add_columns(given)
        elif tag in _FRAME:
            self._start_table_part(tag, given)
        else:
            self._start_content(tag, given.get("style", ""))

    def _add_columns(self, given: dict[str, str]) -> None:
        """Count the columns that a `col` element stands for, and record them if it is hidden."""
        first = self._columns
        self._columns += SpanningCell.of([], given.get("span", "1"), "1").columns
        if self._is_unseen(given):
            self.unseen_columns.append(range(first, self._columns))

    def _start_table_part(self, tag: str, given: dict[str, str]) -> None:
        """Start a table, a group of rows, a row or a cell. Each ends the open cell, whose end tag is optional."""
        self._end_cell()
        is_unseen = self._is_unseen(given)
        if tag == "table":
            self.opened += 1
        elif tag == "tr":
            self._is_row_unseen = is_unseen or self._is_group_unseen
            self._start_row()
        elif tag in ("td", "th"):
            self._start_cell(tag, given, is_unseen)
        else:
            self._is_group_unseen, self._in_head = is_unseen, tag == "thead"

    def _start_row(self) -> None:
        self.rows.append([])
        self.is_heading.append(True)

    def _start_cell(self, tag: str, given: dict[str, str], is_unseen: bool) -> None:
        """Start a `td` or `th` cell, and a row too if the copied fragment began inside one."""
        if not self.rows:
            self._start_row()
        self._is_header = tag == "th"
        self._is_cell_unseen = is_unseen or self._is_row_unseen
        self.is_heading[-1] &= self._is_header or self._in_head
        self._lines, self._spans = [[]], (given.get("colspan", "1"), given.get("rowspan", "1"))

    def _start_content(self, tag: str, style: str) -> None:
        """Start any other element, which matters only if it hides its text or breaks a cell's line."""
        if self._hidden:
            if (
                tag == self._hidden[0]
            ):  # Count nested tags of the same name, to know which end tag is the last.
                self._hidden.append(tag)
        elif tag not in _EMPTY and self._hides(tag, style):
            self._hidden = [tag]
        elif tag in _BREAKS and self._lines:
            self._lines.append([])

    def _is_unseen(self, given: dict[str, str]) -> bool:
        """Return whether an element's attributes hide it, by a class, by `hidden` or by a style."""
        has_class = not self._unseen_classes.isdisjoint(given.get("class", "").split())
        return has_class or "hidden" in given or bool(_UNSEEN.search(given.get("style", "")))

    def _hides(self, tag: str, style: str) -> bool:
        """Return whether an element's text must be left out of its cell.

        That is so for scripts, styles and undisplayed text, and for a raised mark after a count, which is a
        footnote's mark and not a digit.
        """
        if tag in ("script", "style") or "display:none" in style.replace(" ", ""):
            return True
        is_raised = tag in ("sup", "sub") or "vertical-align:super" in style.replace(" ", "")
        return is_raised and bool(self._lines) and "".join(self._lines[-1][-1:]).rstrip()[-1:].isdigit()

    def handle_endtag(self, tag: str) -> None:
        if tag in _FRAME:
            self._end_cell()
            self.closed += tag == "table"
            self._in_head &= tag != "thead"
            self._is_group_unseen &= tag not in ("thead", "tbody", "tfoot")
        elif self._hidden[-1:] == [tag]:
            self._hidden.pop()
        elif tag in _BREAKS and self._lines:
            self._lines.append([])

    def handle_data(self, data: str) -> None:
        if self._hidden == ["style"]:
            for selectors, _, style in (rule.partition("{") for rule in data.split("}")):
                if _UNSEEN.search(style):
                    self._unseen_classes.update(re.findall(r"\.([\w-]+)\s*(?:,|$)", selectors))
        elif self._lines and not self._hidden:
            self._lines[-1].append(data)

    def _end_cell(self) -> None:
        if self._lines:
            cell = SpanningCell.of(["".join(line) for line in self._lines], *self._spans)
            self.rows[-1].append(replace(cell, is_header=self._is_header, is_hidden=self._is_cell_unseen))
        self._lines, self._hidden = [], []


def webpage_source(text: str) -> Source:
    """Return the one table in some HTML, with its header cells marked as labels and a note on any hidden cells.

    Raise InputError if the markup is damaged, or does not hold exactly one complete table.
    """
    parser = _Parser()
    try:
        # Word's <![if …]> marks are not HTML. `close` is not called: it takes quadratic time on broken tags.
        parser.feed(re.sub(r"<!\[[^<>]{0,200}>", "", text))
    except (AssertionError, ValueError):
        raise InputError("This markup is damaged. Copy the table's cells and paste them.") from None
    if parser.opened > 1:
        raise InputError(f"The page has {parser.opened:,} tables. Copy only one table.")
    if not (parser.closed and any(parser.rows)):
        raise InputError("This markup holds no complete table. Copy the table's cells and paste them.")
    rows, merged = laid_out(parser.rows, skips_covered=True)
    cells = _placed(parser.rows)
    if not all(cell.is_header for cell in cells.values()):
        for number, column in _labels(cells):
            rows[number - 1][1][column] = Label(tidy(cells[number, column].text))
    rows = _framed(rows, 0 if all(parser.is_heading) else parser.is_heading.index(False))
    source = Source(lambda _: ((number, list(texts)) for number, texts in rows), "\t", merged=merged)
    return with_hidden(source, *_hidden(cells, parser.unseen_columns))


def _placed(table: list[list[SpanningCell]]) -> dict[CellAddress, SpanningCell]:
    """Return the cells that have text, in reading order, by row number and column."""
    grid, _ = laid_out([[replace(cell, text="cell") for cell in row] for row in table], skips_covered=True)
    places = ((number, column) for number, marks in grid for column, mark in enumerate(marks) if mark)
    cells = (cell for row in table for cell in row)
    return {place: cell for place, cell in zip(places, cells, strict=True) if tidy(cell.text)}


def _labels(cells: dict[CellAddress, SpanningCell]) -> list[CellAddress]:
    """Return the places of the header cells that are labels.

    A header cell that is a number is a total, and not a label, if it comes after counts or under a column's own
    heading.
    """
    labels = []
    counted_rows: set[int] = set()
    counted_columns: set[int] = set()
    data_columns = {
        column for (_, column), cell in cells.items() if not cell.is_header and is_number(cell.text)
    }
    for (number, column), cell in cells.items():
        if is_number(cell.text) and (
            not cell.is_header or number in counted_rows or column in counted_columns
        ):
            counted_rows.add(number)
            counted_columns.add(column)
        elif cell.is_header:
            labels.append((number, column))
            if cell.columns == 1 and column in data_columns:
                counted_columns.add(column)
    return labels


def _hidden(
    cells: dict[CellAddress, SpanningCell], unseen_columns: list[range]
) -> tuple[list[int], list[int], list[CellAddress]]:
    """Return the rows and the columns that are wholly hidden, and the other hidden cells."""
    unseen = {column for column in {j for _, j in cells} if any(column in span for span in unseen_columns)}
    hidden = {place for place, cell in cells.items() if cell.is_hidden or place[1] in unseen}
    shown = cells.keys() - hidden
    rows = {i for i, _ in hidden} - {i for i, _ in shown}
    columns = {j for i, j in hidden if i not in rows} - {j for _, j in shown}
    return (
        sorted(rows),
        sorted(columns),
        sorted((i, j) for i, j in hidden if i not in rows and j not in columns),
    )


def _framed(rows: list[Row], headings: int) -> list[Row]:
    """Return the rows with their labels declared if the heading rows show where they are, and otherwise unchanged.

    `headings` is how many rows at the top are marked as headings, above rows that are not.
    """
    (number, (corner, *names)), *body = rows if rows[0][1] else [(1, [""])]
    if headings == 2 and all(names) and body[0][1][0] and not any(body[0][1][1:]):  # As pandas writes it.
        return Frame(body[0][0], corner, body[0][1][:1], names, body[1:]).rows()
    if headings == 1 and is_text(corner) and any(map(is_number, names)):
        return Frame(number, "", [corner], names, body).rows()
    return rows
