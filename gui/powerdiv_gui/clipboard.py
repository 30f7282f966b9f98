"""Putting results on the clipboard."""

from collections.abc import Callable

from PySide6.QtCore import QMimeData
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMenu

from powerdiv.report.blocks import Listing
from powerdiv.report.markup import table_html
from powerdiv.report.text import to_delimited, to_latex, to_markdown


def copy_text(plain: str, html: str | None = None) -> None:
    if html is None:
        QGuiApplication.clipboard().setText(plain)
        return
    data = QMimeData()
    data.setText(plain)
    data.setHtml(f'<html><head><meta charset="utf-8"></head><body>{html}</body></html>')
    QGuiApplication.clipboard().setMimeData(data)


def copy_table(listing: Listing) -> None:
    """As cells for Word and Excel, and as tab-separated text for everything else."""
    copy_text(to_delimited(listing, "\t"), table_html(listing, for_spreadsheet=True))


def add_copy_actions(menu: QMenu, listing: Callable[[], Listing]) -> None:
    menu.addAction("Copy &table", lambda: copy_table(listing()))
    menu.addAction("Copy as &LaTeX", lambda: copy_text(to_latex(listing())))
    menu.addAction("Copy as &Markdown", lambda: copy_text(to_markdown(listing())))
