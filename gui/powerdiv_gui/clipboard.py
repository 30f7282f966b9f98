"""This module puts results on the clipboard, and takes tables from pasted or dropped data."""

import re
from collections.abc import Callable
from html import escape

from PySide6.QtCore import QMimeData
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMenu

from powerdiv.report.model import ReportTable
from powerdiv.report.writers.spreadsheet import to_cells_html, to_delimited
from powerdiv.report.writers.text import to_latex, to_markdown
from powerdiv_gui.conventions import notation

_PAGE = (
    '<html xmlns:x="urn:schemas-microsoft-com:office:excel" xmlns:m="http://schemas.microsoft.com/office/2004/12/omml">'
    '<head><meta charset="utf-8"></head><body>{}</body></html>'
)

_NUMBER = re.compile(r"(\d*|[1-9]\d{0,2}(,\d{3})+)(\.\d+)?")


def copy_text(plain: str, html: str | None = None) -> None:
    """Put plain text on the clipboard, along with an HTML version for Word and Excel if one is given."""
    if html is None:
        QGuiApplication.clipboard().setText(plain)
        return
    data = QMimeData()
    data.setText(plain)
    data.setHtml(_PAGE.format(html))
    QGuiApplication.clipboard().setMimeData(data)


def copy_table(report_table: ReportTable) -> None:
    """Put a table on the clipboard, as HTML cells for Word and Excel and as tab-separated text for the rest."""
    copy_text(to_delimited(report_table, "\t", notation()), to_cells_html(report_table, notation()))


def on_clipboard() -> QMimeData:
    """Return the clipboard's contents, or an empty `QMimeData` if it has none."""
    return QGuiApplication.clipboard().mimeData() or QMimeData()


def table_text(data: QMimeData) -> str:
    """Return pasted or dropped data as plain text, or as HTML if that has a table whose shape the text has lost."""
    plain, html = data.text(), data.html()
    start = re.search(r"<table[\s>]", html, re.IGNORECASE)
    if not start:
        return plain
    widths = _row_widths(html)
    widest = max(widths, default=0)
    tabs = [line.count("\t") for line in plain.splitlines() if line.strip() or "\t" in line]
    is_whole = len(set(tabs)) == 1 and tabs[0] + 1 >= widest and (widest == 1 or len(tabs) == len(widths))
    return plain if is_whole or not widest else html[start.start() :]


def _row_widths(html: str) -> list[int]:
    rows = re.split(r"<tr[\s>]", html, flags=re.IGNORECASE)[1:]
    return [len(re.findall(r"<t[dh][\s>]", row, re.IGNORECASE)) for row in rows]


def with_column_whole(text: str, data: QMimeData) -> str:
    """Return `text`, rewritten as an HTML table if it is one column of numbers such as 1,5 or 1,204.

    Only the HTML in `data` shows that those commas do not separate two columns. The first line may be a heading.
    """
    lines = text.strip().splitlines()
    if "," not in text or len(lines) < 2 or set(_row_widths(data.html())) != {1}:
        return text
    if not all(_NUMBER.fullmatch(notation().read(line.strip())) for line in lines[1:]):
        return text
    rows = (f"<tr><td>{escape(line)}</td></tr>" for line in text.splitlines())
    return "\n".join(["<table>", *rows, "</table>"])


def add_copy_actions(menu: QMenu, report_table: Callable[[], ReportTable]) -> None:
    """Add actions to a menu that copy a table as cells, LaTeX or Markdown.

    `report_table` is called to get the table when an action is triggered.
    """
    menu.addAction("Copy &table", lambda: copy_table(report_table()))
    menu.addAction("Copy as &LaTeX", lambda: copy_text(to_latex(report_table())))
    menu.addAction("Copy as &Markdown", lambda: copy_text(to_markdown(report_table())))
