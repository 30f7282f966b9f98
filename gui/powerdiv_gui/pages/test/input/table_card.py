"""This module provides the card that holds the grid of counts, its views and the table's options."""

import numpy as np
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QWidget

from powerdiv import InputError
from powerdiv.basics.limits import MAX_CATEGORIES, check_whole
from powerdiv.documents import editing
from powerdiv.documents.question import choosing
from powerdiv.documents.question.suggesting import Suggestion, suggestion
from powerdiv.documents.sheet.editable_table import EditableTable
from powerdiv.reading.counts import is_text
from powerdiv_gui.conventions import in_own_keys
from powerdiv_gui.pages.test.calculation import Calculation
from powerdiv_gui.pages.test.input.cell_views import VIEWS, cell_view, explanation
from powerdiv_gui.pages.test.option_fields import VALUES, OptionFields
from powerdiv_gui.theme import theme
from powerdiv_gui.widgets.basics import Choice, button, card, column, holder, label, row, tooltip
from powerdiv_gui.widgets.field import Problem, number_field
from powerdiv_gui.widgets.grid.grid import Grid
from powerdiv_gui.widgets.stage import FillButton
from powerdiv_gui.widgets.text import Text

_HINT = in_own_keys("Arrows reach the labels. F6 leaves the grid.")
_SHARES_HINT = "Type on for a two-way table, or add expected shares."
_LAYERS_HINT = "Each layer lies under a row with its name and no counts."
# From this zoom, a small screen has no room for an example's tip, or the full name of the grid's menu.
_LARGE_TEXT = 1.3
_LABEL_HINT = " Labels go in the grey cells: press ↑ or ← to reach them."


def _starts_with_a_word(editable: EditableTable) -> bool:
    """Return whether the first faulty cell holds a word, which is often a label typed in the wrong place."""
    faults = np.argwhere(np.isnan(editable.counts))
    first = editable.cells[faults[0][0]][faults[0][1]] if len(faults) else ""
    return is_text(first) and not first.endswith("%")


class _Chooser(Choice):
    """A combo box that records whether the user chose from its open list, or with a key while it was closed.

    `was_opened` is true for a pick from the list, which ends the choosing, so the focus can move on.
    """

    was_opened = False

    def showPopup(self) -> None:
        self.was_opened = True
        super().showPopup()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        self.was_opened = False
        super().keyPressEvent(event)


class TableCard(QWidget):
    """The card in which the user edits the table, and chooses its design, its view and the design's options.

    `pickers` is None until a table is counted from raw data.
    """

    def __init__(self, calculation: Calculation) -> None:
        super().__init__()
        self._calculation, session = calculation, calculation.session
        self._shown: object = None
        self.grid = Grid(session, "test", "Table of counts")
        self.grid.setObjectName("grid")
        self._advised: object = None
        self._suggestion: Suggestion | None = None
        self.design = _Chooser("What the table is", {}, self._choose)
        self.design.setToolTip("What the table is. Help has a page on which design to choose.")
        self.suggested = button("", self._take_suggestion)
        self.suggested.setProperty("role", "link")
        self.add_layer = button("Add layer", self.grid.add_layer)
        self.view = Choice("What the grid shows", VIEWS, lambda view: session.adjust("test", view=view))
        self.view.setMinimumWidth(self.view.sizeHint().width())  # Larger text may squeeze it.
        self.problem = Problem()
        self.yates = QCheckBox("Yates' correction")
        self.yates.setAccessibleName("Yates' correction")
        self.yates.clicked.connect(lambda checked: session.adjust("test", yates=checked))
        self.estimated = number_field(
            "Estimated parameters",
            lambda count: check_whole(count, "The number of estimated parameters", 0, MAX_CATEGORIES),
            lambda count: session.adjust("test", estimated=count),
            self.problem,
            2,
        )
        self._fit_options = holder(row(label("Estimated parameters"), self.estimated))
        self.options = OptionFields(session, VALUES)
        for field in self.options.fields.values():
            field.setMaximumWidth(field.fontMetrics().horizontalAdvance("0" * 12))
        self._caption, self._tools = Text("quiet", "caption"), self.grid.tools()
        self._tip, self._pickers_place = Text("tip", "tip"), column()
        self.pickers: QWidget | None = None
        top, bottom = (
            row(self.design, self.view, None, self._tools, FillButton("Table of counts")),
            row(
                (column(self._tip, self._caption, spacing=0), 1),
                self.suggested,
                self.yates,  # Its visibility depends on df, so it comes before the controls that stay.
                self.options,
                self._fit_options,
                self.add_layer,
                spacing=10,
            ),
        )
        self.setLayout(column(card(self._pickers_place, top, (self.grid, 1), self.problem, bottom)))
        self.grid.entry_wanted.connect(self._show_counts)
        self.grid.rearranged.connect(self._tell_direction)
        calculation.updated.connect(self._refresh)
        session.changed.connect(self._add_pickers)
        theme().changed.connect(self._refresh)
        self._refresh()

    def _add_pickers(self) -> None:
        """Build the variable pickers when raw data first arrives. Putting this off keeps the start quick."""
        if self.pickers or not self._calculation.session.document.tabulation.source:
            return
        from powerdiv_gui.pages.test.input.pickers import Pickers

        self.pickers = Pickers(self._calculation.session, self)
        self._pickers_place.addWidget(self.pickers)

    def _choose(self, key: choosing.TableKind) -> None:
        self.grid.end_entry(True)
        session = self._calculation.session
        before = session.committed.table
        try:
            self._take(choosing.choose(before, session.committed.test, key))
        except InputError as error:
            session.warned.emit(str(error))
            self._refresh()
        if session.committed.table.is_layered != before.is_layered:
            self.grid.select(int(session.committed.table.is_layered), 0)
        if self.design.was_opened:  # The user is likely to type counts next.
            self.grid.setFocus()

    def _take(self, change: choosing.DesignChange) -> None:
        self._calculation.session.change(
            change.description, lambda document: editing.with_design(document, change)
        )

    def _take_suggestion(self) -> None:
        self.grid.end_entry(True)
        session = self._calculation.session
        self.grid.setFocus()
        if not (offer := self._suggestion):
            return
        merged = offer.merged
        if merged and offer.kind != choosing.chosen(session.committed.table, session.committed.test):
            self._take(choosing.choose(merged.editable, session.committed.test, offer.kind))
        elif merged:
            self.grid.change("merging the tail", lambda _: merged)
        else:
            self._choose(offer.kind)

    def _advise(self) -> None:
        """Update the list of designs and the suggestion. They are cached, so dragging δ does not recompute them."""
        document, design = self._calculation.session.document, self._calculation.design
        editable, kind = document.table, choosing.chosen(document.table, document.test)
        has_cases = document.tabulation.is_attached
        if (advised := (editable, kind, design, has_cases)) != self._advised:
            self._advised, self._suggestion = advised, suggestion(editable, kind, design)
            self.design.set_options(choosing.options(editable, kind, has_cases))
        self.design.select(kind)

    def _show_counts(self) -> None:
        if (session := self._calculation.session).document.test.view != "observed":
            session.adjust("test", view="observed")

    def _tell_direction(self) -> None:
        """Say which way a 2×2 table's odds ratio points, since reordering its rows or columns can invert it."""
        from powerdiv.report.tables.followup_tables import odds_in_words

        if (analysis := self._calculation.analysis) and (words := odds_in_words(analysis)):
            self._calculation.session.told.emit(words)

    def _refresh(self) -> None:
        calculation = self._calculation
        editable, state, analysis = (
            calculation.session.document.table,
            calculation.session.document.test,
            calculation.analysis,
        )
        view = state.view if analysis else "observed"  # A table with a problem must be open to editing.
        kind = choosing.chosen(editable, state)
        has_shares = choosing.uses_shares(kind)
        shown = (editable, view, has_shares, None if view == "observed" else analysis)
        if shown != self._shown:
            self._shown = shown
            self.grid.refresh(cell_view(view, analysis) if analysis else None, has_shares)
        self.view.select(view)
        self.view.setEnabled(analysis is not None)
        waiting = (
            calculation.problem if calculation.problem and choosing.is_unfinished(editable, kind) else ""
        )
        remedy = _LABEL_HINT if calculation.problem and _starts_with_a_word(editable) else ""
        self.problem.report("" if waiting else calculation.problem + remedy)
        self._advise()
        explained = explanation(view, calculation.design)
        offer = None if explained or theme().look.presenting else self._suggestion
        shares = self.grid.sheet.shares
        hint = _LAYERS_HINT if editable.is_layered else _SHARES_HINT if shares == () else _HINT
        about = (
            f"Weighted counts, scaled to n. {editable.source}" if editable.survey else editable.source or hint
        )
        self._caption.setText(explained or waiting or (offer.text if offer else about))
        is_cramped = theme().look.zoom >= _LARGE_TEXT and not theme().look.presenting
        self._tip.setText(state.tip)
        self._tip.setVisible(bool(state.tip and editable.source) and not is_cramped)
        self._caption.setToolTip(tooltip(editable.source) if offer and editable.source else "")
        if offer:
            self.suggested.setText(offer.action)
            self.suggested.setAccessibleName(f"{offer.text} {offer.action}")
        self.suggested.setVisible(offer is not None)
        self.add_layer.setVisible(editable.is_layered and not theme().look.presenting)
        self.yates.setChecked(state.yates)
        self.yates.setVisible(state.yates or bool(analysis and analysis.design.takes_yates))
        self.estimated.display(state.estimated)
        self._fit_options.setVisible(shares is not None and (state.estimated > 0 or not editable.survey))
        self.options.refresh()
        self._tools.setText("Edit" if is_cramped else "Rows and columns")
        self._tools.setVisible(not theme().look.presenting)
