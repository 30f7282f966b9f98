"""The dialog that shows how a file was read, and lets the user correct it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QFormLayout, QWidget

from powerdiv import Table
from powerdiv.reading.formats.delimited import SEPARATORS
from powerdiv.reading.preview import Attempt, attempt
from powerdiv.report.analysis_tables import observed
from powerdiv.report.blocks import Listing
from powerdiv_gui.tasks import Runner
from powerdiv_gui.theme import theme
from powerdiv_gui.widgets.basics import Choice, button, card, column, label, row
from powerdiv_gui.widgets.field import Problem
from powerdiv_gui.widgets.listing_view import ListingView
from powerdiv_gui.widgets.progress import Progress

_AUTOMATIC: dict[Any, str] = {None: "Automatic"}
_EDGE = _AUTOMATIC | {True: "Labels", False: "Data"}
_ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "cp1252": "Western (Windows)",
    "mac-roman": "Western (Mac)",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "gb18030": "Chinese, simplified",
    "cp950": "Chinese, traditional",
    "cp932": "Japanese",
    "cp949": "Korean",
}
_MOST_COLUMNS = 30


class Preview(QDialog):
    def __init__(self, parent: QWidget, name: str, first: Attempt, use: Callable[[Table], None]) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Check how {name} was read")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._attempt, self._options, self._runner = first, first.options, Runner(self, urgent=True)
        self.is_raw = Choice(
            "What the file holds", {False: "A table of counts", True: "Raw data"}, self._set_raw
        )
        menus: dict[str, tuple[str, dict[Any, str]]] = {
            "sheet": ("Sheet", {}),
            "rows": ("Rows from", {}),
            "columns": ("Columns from", {}),
            "weight": ("Frequencies from", {}),
            "header": ("First row", _EDGE),
            "labels": ("First column", _EDGE),
            "decimal": ("Decimal mark", _AUTOMATIC | {".": "Point", ",": "Comma"}),
            "separator": ("Separator", _AUTOMATIC | {key: key.title() for key in SEPARATORS}),
            "encoding": ("Encoding", _AUTOMATIC | _ENCODINGS),
        }
        self.choices = {
            key: Choice(title, options, partial(self._set, key)) for key, (title, options) in menus.items()
        }
        self.totals, self.keep_na = QCheckBox("Leave out totals"), QCheckBox("NA is a category")
        self.totals.setChecked(True)
        self.totals.clicked.connect(lambda checked: self._set("totals", checked))
        self.keep_na.clicked.connect(lambda checked: self._set("keep_na", checked))
        self._form = QFormLayout()
        self._form.addRow("It holds", self.is_raw)
        for key, (title, _) in menus.items():
            self.choices[key].setMaximumWidth(theme().look.size(190))
            self._form.addRow(title, self.choices[key])
        self._form.addRow("", self.totals)
        self._form.addRow("", self.keep_na)
        self.sheet, self.result_table = ListingView("The file's first rows"), ListingView("The table as read")
        self.notes, self.problem = label(role="note", wrap=True), Problem()
        self.ok = button("Use this table", self.accept, primary=True)
        self.ok.setDefault(True)
        shown = column(
            card(label("In the file", "title"), self.sheet),
            card(label("As it will be tested", "title"), (self.result_table, 1), self.notes, self.problem),
        )
        buttons = row(
            Progress(self._runner, "Progress of reading"), None, button("Cancel", self.reject), self.ok
        )
        layout = column((row(self._form, (shown, 1), spacing=14), 1), buttons, spacing=10)
        layout.setContentsMargins(14, 14, 14, 12)
        self.setLayout(layout)
        self.resize(theme().look.size(880), theme().look.size(560))
        self.accepted.connect(lambda: use(self._attempt.table) if self._attempt.table else None)
        self.finished.connect(self._runner.cancel)
        self._show(first)

    def _set_raw(self, is_raw: bool) -> None:
        self._options = (
            self._attempt.as_raw_data()
            if is_raw
            else replace(self._options, rows=None, columns=None, weight=None)
        )
        self._read()

    def _set(self, key: str, value: Any) -> None:
        self._options = replace(self._options, **{key: value})
        self._read()

    def _read(self) -> None:
        self.ok.setEnabled(False)
        self.result_table.display(None)
        self._runner.start(partial(attempt, self._attempt.content, self._options, self._attempt), self._show)

    def _show(self, result: Attempt) -> None:
        self._attempt, options, source = result, result.options, result.source
        is_raw, is_text = options.is_raw_data, source is None or source.separator is not None
        named = dict(result.columns)
        self.choices["sheet"].set_options({name: name for name in source.sheets} if source else {})
        self.choices["rows"].set_options(named)
        self.choices["columns"].set_options({None: "None (goodness of fit)"} | named)
        self.choices["weight"].set_options({None: "None (one row per case)"} | named)
        self.is_raw.select(is_raw)
        for key, choice in self.choices.items():
            choice.select(source.sheet if key == "sheet" and source else getattr(options, key))
        is_file = isinstance(result.content, bytes)
        wanted = {
            "sheet": not is_text,
            "labels": not is_raw,
            "separator": is_text,
            "encoding": is_text and is_file,
        }
        for key, is_wanted in (wanted | dict.fromkeys(("rows", "columns", "weight"), is_raw)).items():
            self._form.setRowVisible(self.choices[key], is_wanted)
        self._form.setRowVisible(self.totals, not is_raw or options.weight is not None)
        self._form.setRowVisible(self.keep_na, is_raw)
        width = min(max((len(cells) for _, cells in result.head), default=0), _MOST_COLUMNS)
        lines = [[str(number), *(cells + [""] * width)[:width]] for number, cells in result.head]
        self.sheet.display(Listing("", ["Row", *map(str, range(1, width + 1))], lines, width + 1))
        self.result_table.display(_shortened(observed(result.table)) if result.table else None)
        self.notes.setText("\n".join(note.message for note in result.table.notes) if result.table else "")
        self.problem.report(result.problem)
        self.ok.setEnabled(result.table is not None)


def _shortened(listing: Listing) -> Listing:
    """The first rows and columns are enough to judge a reading by."""
    if max(len(listing.header), len(listing.rows)) <= _MOST_COLUMNS:
        return listing
    rows = [[*cells[:_MOST_COLUMNS], "…"] for cells in listing.rows[:_MOST_COLUMNS]]
    return Listing("", [*listing.header[:_MOST_COLUMNS], "…"], [*rows, ["…"] * len(rows[0])])
