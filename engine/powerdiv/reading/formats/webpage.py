"""The cells of the one table in some HTML, as browsers, Word and Excel copy it. Nothing is fetched."""

import re
from html.parser import HTMLParser

from powerdiv.basics.errors import InputError
from powerdiv.reading.formats.spans import Cell

_BREAKS = {"br", "p", "div", "li"}
_EMPTY = {"br", "img", "hr", "input", "meta", "link", "col", "wbr"}
_FRAME = {"table", "thead", "tbody", "tfoot", "tr", "td", "th"}


class _Parser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[Cell]] = []
        self.is_heading: list[bool] = []
        self.opened = self.closed = 0
        self._in_head = False
        self._lines: list[list[str]] = []
        self._spans = ("1", "1")
        self._hidden: list[str] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: value or "" for name, value in attrs}
        if tag in _FRAME:
            self._end_cell()
            self.opened += tag == "table"
            self._in_head = tag == "thead" or (self._in_head and tag not in ("tbody", "tfoot"))
            if tag == "tr" or (tag in ("td", "th") and not self.rows):
                self.rows.append([])
                self.is_heading.append(True)
            if tag in ("td", "th"):
                self.is_heading[-1] &= tag == "th" or self._in_head
                self._lines, self._spans = [[]], (given.get("colspan", "1"), given.get("rowspan", "1"))
        elif self._hidden:
            self._hidden += [tag] * (tag == self._hidden[0])
        elif tag not in _EMPTY and self._hides(tag, given.get("style", "")):
            self._hidden = [tag]
        elif tag in _BREAKS and self._lines:
            self._lines.append([])

    def _hides(self, tag: str, style: str) -> bool:
        """A raised mark after a count is a footnote's, and no digit of the count."""
        if tag in ("script", "style") or "display:none" in style.replace(" ", ""):
            return True
        is_raised = tag in ("sup", "sub") or "vertical-align:super" in style.replace(" ", "")
        return is_raised and bool(self._lines) and "".join(self._lines[-1][-1:]).rstrip()[-1:].isdigit()

    def handle_endtag(self, tag: str) -> None:
        if tag in _FRAME:
            self._end_cell()
            self.closed += tag == "table"
            self._in_head &= tag != "thead"
        elif self._hidden[-1:] == [tag]:
            self._hidden.pop()
        elif tag in _BREAKS and self._lines:
            self._lines.append([])

    def handle_data(self, data: str) -> None:
        if self._lines and not self._hidden:
            self._lines[-1].append(data)

    def _end_cell(self) -> None:
        if self._lines:
            self.rows[-1].append(Cell.of(["".join(line) for line in self._lines], *self._spans))
        self._lines, self._hidden = [], []


def table(text: str) -> tuple[list[list[Cell]], int]:
    """The rows, and how many at the top are marked as headings over rows that are not."""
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
    return parser.rows, 0 if all(parser.is_heading) else parser.is_heading.index(False)
