"""This module has the dialog that shows how a file was read, and lets the user correct it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QFormLayout, QLabel, QWidget

from powerdiv import Table
from powerdiv.basics.formatting import format_number
from powerdiv.basics.notes import doubts_weights
from powerdiv.reading.formats.text.delimited import SEPARATORS
from powerdiv.reading.options import ReadOptions
from powerdiv.reading.preview import HEAD, VARIABLES, Attempt, attempt, first_attempt
from powerdiv.reading.roles import ROLES
from powerdiv.report.count_tables import observed
from powerdiv.report.model import ReportTable
from powerdiv_gui.importing.offers import Offers
from powerdiv_gui.importing.role_menu import role_menu, with_column
from powerdiv_gui.importing.source_view import NAMES, SLANTED, STRUCK, SourceView
from powerdiv_gui.tasks import Runner
from powerdiv_gui.theme import theme
from powerdiv_gui.widgets.basics import Choice, button, card, column, label, row, scrolling, stacked
from powerdiv_gui.widgets.field import Problem
from powerdiv_gui.widgets.progress import ProgressBar
from powerdiv_gui.widgets.report_table_view import ReportTableView
from powerdiv_gui.widgets.text import Text
from powerdiv_gui.widgets.weight_kind import WeightKindChoice

_AUTOMATIC: dict[Any, str] = {None: "Automatic"}
_EDGE = _AUTOMATIC | {True: "Labels", False: "Data"}
_LAYERS_IN = _AUTOMATIC | {"rows": "The rows", "columns": "The columns", "none": "No layers"}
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
_DESIGN = ("strata", "clusters")


class Preview(QDialog):
    """The dialog that shows a file's cells, the reading options, and the table that results.

    It starts from the attempt `first`, and reads again whenever an option changes. If the user accepts a table,
    `use` is called with that attempt.
    """

    def __init__(self, parent: QWidget, name: str, first: Attempt, use: Callable[[Attempt], None]) -> None:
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
            "layers": ("Layers from", {}),
            "weight": ("Weight from", {}),
            "strata": ("Strata from", {}),
            "clusters": ("Clusters from", {}),
            "header": ("First row", _EDGE),
            "labels": ("First column", _EDGE),
            "layers_in": ("Layers named by", _LAYERS_IN),
            "decimal": ("Decimal mark", _AUTOMATIC | {".": "Point", ",": "Comma"}),
            "separator": ("Separator", _AUTOMATIC | {key: key.title() for key in SEPARATORS}),
            "encoding": ("Encoding", _AUTOMATIC | _ENCODINGS),
        }
        self.choices = {
            key: Choice(title, options, partial(self._set, key)) for key, (title, options) in menus.items()
        }
        self.weight_kind = WeightKindChoice(
            lambda kind: self._read(self._options.weighted(self._options.any_weight, kind))
        )
        self.totals, self.keep_na = QCheckBox("Leave out totals"), QCheckBox("NA is a category")
        self.totals.clicked.connect(lambda checked: self._set("totals", checked))
        self.keep_na.clicked.connect(lambda checked: self._set("keep_na", checked))
        self.first_digits = QCheckBox("Count by first digit")
        self.first_digits.setToolTip("For Benford's law: the rows are the first digits of these amounts")
        self.first_digits.clicked.connect(lambda checked: self._set("first_digits", checked))
        self._form = QFormLayout()
        self._form.addRow("It holds", self.is_raw)
        for key, (title, _) in menus.items():
            if key == "strata":
                self._form.addRow("The weight is", self.weight_kind)
            if key == "header":
                self._form.addRow("", self.keep_na)
                self._form.addRow("", self.first_digits)
                self._form.addRow(label())
                self._form.addRow(label("If it looks wrong", "quiet"))
            self.choices[key].setMaximumWidth(theme().look.size(170))
            self._form.addRow(title, self.choices[key])
        self._form.addRow("", self.totals)
        self.sheet, self.result_table = SourceView(self._ask), ReportTableView("The table as read")
        self._legend = {role: _swatch(role) for role in NAMES}
        self._hint = label(role="quiet")
        self.notes, self.problem = Text(), Problem()
        self.offers = Offers(self._read)
        self._remarks = scrolling(column(self.problem, self.offers, self.notes, None))
        self.ok = button("Use this table", self.accept, primary=True)
        self.ok.setDefault(True)
        heading = row(label("In the file", "title"), None, self._hint)
        tested = row((self.result_table, 3), (self._remarks, 2), spacing=10)
        shown = stacked(
            (card(heading, (self.sheet, 1), row(*self._legend.values(), None, spacing=4)), 3),
            (card(label("As it will be tested", "title"), (tested, 1)), 2),
        )
        buttons = row(
            ProgressBar(self._runner, "Progress of reading"), None, button("Cancel", self.reject), self.ok
        )
        layout = column((row(self._form, (shown, 1), spacing=14), 1), buttons, spacing=10)
        layout.setContentsMargins(14, 14, 14, 12)
        self.setLayout(layout)
        room, size = self.screen().availableSize(), theme().look.size
        self.resize(min(size(1120), room.width() - 40), min(size(660), room.height() - 60))
        self.accepted.connect(lambda: use(self._attempt) if self._attempt.table else None)
        self.finished.connect(self._runner.cancel)
        self._show(first)
        self.sheet.setFocus()

    def _ask(self, row: int | None, column: int | None, at: QPoint) -> None:
        keys = [key for key, _ in self._attempt.columns]
        role_menu(self, self._options, keys, row, column, self._read).popup(at)

    def _set_raw(self, is_raw: bool) -> None:
        if not is_raw and not self._options.counts:
            is_overruled = self._options.is_raw_data or self._attempt.may_be_raw
            kept = self._options.undecided() if self._options.is_raw_data else self._options
            self._read(replace(kept, counts=is_overruled))
        elif is_raw and not self._options.is_raw_data:
            self._read(self._attempt.as_raw_data())

    def _set(self, key: str, value: Any) -> None:
        if key in VARIABLES:
            if self._options.is_raw_data:  # These menus stay in view until a table of counts has been read.
                chosen = with_column(self._options, key, value)
                self._read(self._options if chosen.rows is None else chosen)
        elif key in _DESIGN:
            if self._options.survey_weight is not None:  # These menus also outlast the old reading.
                self._read(replace(self._options, **{key: value}))
        elif key not in ("sheet", "separator"):
            self._read(replace(self._options, **{key: value}))
        elif value != self._value(key):
            # Another sheet or separator gives other rows and columns, so the choices about them are cleared.
            self._read(replace(self._options.undecided(), **{key: value}), afresh=True)

    def _value(self, key: str) -> Any:
        source = self._attempt.source
        value = self._options.any_weight if key == "weight" else getattr(self._options, key)
        return source.sheet if key == "sheet" and value is None and source else value

    def _read(self, options: ReadOptions, afresh: bool = False) -> None:
        self._options, content = options, self._attempt.content
        self.ok.setEnabled(False)
        self.result_table.display(None)
        if afresh:
            self._runner.start(partial(first_attempt, content, options=options), self._show)
        else:
            self._runner.start(partial(attempt, content, options, self._attempt), self._show)

    def _show(self, result: Attempt) -> None:
        self._attempt, self._options = result, result.options
        self._show_choices(result)
        self.sheet.display(result)
        is_raw = result.options.is_raw_data
        for role, swatch in self._legend.items():
            swatch.setVisible(role in (("label", "ignored", *VARIABLES) if is_raw else ROLES))
        start = f"The first {HEAD:,} rows are shown. " if len(result.head) == HEAD else ""
        self._hint.setText(f"{start}Click a row or column, or press Space, to say what it holds.")
        self.result_table.display(_as_tested(result.table) if result.table else None)
        self.result_table.setVisible(result.table is not None)
        notes = result.table.notes if result.table else ()
        self.notes.setText("\n".join(f"• {note.message}" for note in notes))
        self.notes.relax()
        self.offers.display(result)
        self.problem.report(result.problem)
        self._remarks.setVisible(bool(notes or self.offers.links or result.problem))
        self.ok.setEnabled(result.table is not None)

    def _show_choices(self, result: Attempt) -> None:
        options, source, named = result.options, result.source, dict(result.columns)
        is_raw, is_text = options.is_raw_data, source is None or source.separator is not None
        is_declared = bool(source and source.variables)
        self.choices["sheet"].set_options({name: name for name in source.sheets} if source else {})
        self.choices["rows"].set_options(named)
        self.choices["columns"].set_options({None: "None (goodness of fit)"} | named)
        used = () if options.layers else (options.rows, options.columns)
        self.choices["layers"].set_options({None: "None"} | {k: v for k, v in named.items() if k not in used})
        self.choices["layers"].setEnabled(options.columns is not None)
        self.choices["weight"].set_options({None: "None (one per row)"} | named)
        for key in _DESIGN:
            self.choices[key].set_options({None: "None"} | named)
        self.weight_kind.display(
            options.weight_kind, doubts_weights(result.table.notes if result.table else ())
        )
        self._form.setRowVisible(self.weight_kind, options.any_weight is not None)
        self.totals.setChecked(options.totals)
        self.keep_na.setChecked(options.keep_na)
        self.first_digits.setChecked(options.first_digits)
        self.is_raw.select(is_raw)
        self.is_raw.setEnabled(not is_declared)
        others = result.table.alternatives if result.table else ()
        has_sides = options.layers_in is not None or any(other.options.get("layers_in") for other in others)
        wanted = {
            "sheet": bool(source and source.sheets),
            "header": not is_declared,
            "labels": not is_raw,
            "layers_in": has_sides and not is_raw,
            "separator": is_text,
            "encoding": is_text and isinstance(result.content, bytes),
        } | dict.fromkeys(VARIABLES, is_raw)
        wanted |= dict.fromkeys(_DESIGN, options.survey_weight is not None)
        for key, choice in self.choices.items():
            choice.select(self._value(key))
            self._form.setRowVisible(choice, wanted.get(key, True))
        self._form.setRowVisible(self.totals, not is_raw or options.weight is not None)
        self._form.setRowVisible(self.keep_na, is_raw)
        self._form.setRowVisible(
            self.first_digits, is_raw and (options.first_digits or options.columns is None)
        )


def _swatch(role: str) -> QLabel:
    """Return a label for the legend, styled like the cells that have this role."""
    look, swatch = theme().look, label(NAMES[role])
    style = "text-decoration: line-through;" if role in STRUCK else ""
    if role in SLANTED:
        style += "font-style: italic;"
    swatch.setStyleSheet(
        f"background: {look.tint(role)}; border: 1px solid {look.colours.border}; border-radius: 4px; "
        f"padding: 1px 4px; font-size: {look.size(12)}px; {style}"
    )
    return swatch


def _as_tested(table: Table) -> ReportTable:
    report_table = observed(table)
    if table.layers:
        named = zip(table.row_names, report_table.rows, strict=False)
        rows = [[name, *cells[1:]] for name, cells in named] + [[*report_table.rows[-1]]]
        return _shortened(ReportTable.of("", report_table.header, rows))
    if table.expected is None:
        return _shortened(report_table)
    header, rows = [*report_table.header], [[*cells] for cells in report_table.rows]
    whole = sum(table.expected) or 1
    shares = [*(format_number(share / whole, 4) for share in table.expected), ""]
    if len(table.row_labels) == 1:
        rows.append(["Expected share", *shares][: len(header)])
    else:
        header.append("Expected share")
        rows = [[*cells, share] for cells, share in zip(rows, shares, strict=True)]
    return _shortened(ReportTable.of("", header, rows))


def _shortened(report_table: ReportTable) -> ReportTable:
    """Return a large table cut to its first rows and columns, which are enough to judge a reading by."""
    if max(len(report_table.header), len(report_table.rows)) <= _MOST_COLUMNS:
        return report_table
    rows = [[*cells[:_MOST_COLUMNS], "…"] for cells in report_table.rows[:_MOST_COLUMNS]]
    return ReportTable.of("", [*report_table.header[:_MOST_COLUMNS], "…"], [*rows, ["…"] * len(rows[0])])
