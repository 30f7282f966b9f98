"""This module provides the choice of variables, which appears above a table that was counted from raw data."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QComboBox, QMenu, QWidget

from powerdiv import InputError
from powerdiv.basics.hints import without_hints
from powerdiv.basics.notes import doubts_weights
from powerdiv.documents import editing
from powerdiv.documents.data.dataset import Dataset
from powerdiv.documents.data.sharing import is_used_otherwise
from powerdiv.documents.model.sources import DataSource
from powerdiv.documents.model.tabulation import Tabulation
from powerdiv.documents.question import choosing
from powerdiv_gui.case_finder import CaseFinder
from powerdiv_gui.session import Session
from powerdiv_gui.tasks import Runner
from powerdiv_gui.widgets.basics import (
    Choice,
    button,
    column,
    holder,
    label,
    menu_button,
    row,
)
from powerdiv_gui.widgets.case_filter import fill_filter, filter_title
from powerdiv_gui.widgets.category_menu import CategoryMenu
from powerdiv_gui.widgets.field import Problem
from powerdiv_gui.widgets.text import Text
from powerdiv_gui.widgets.weight_pickers import WeightChoice, WeightPickers

_NONE = {"": "None"}


class Pickers(QWidget):
    """The controls that edit a table's Tabulation: its variables, weights, subgroup of cases and categories.

    Each choice counts the raw data again. A choice that is refused stays in view beside the reason, and the
    document is left as it was.
    """

    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self._session = session
        # `_shown` is the document's tabulation. `_wanted` differs from it while a choice is loading or is refused.
        self._shown = self._wanted = Tabulation()
        self._seen = 0, DataSource()
        # The variables whose categories the last step changed, and that other analyses count in another way.
        self._just_recoded: list[str] = []
        consequence = "These are the saved counts, and the choices cannot change."
        self._finder = CaseFinder(session, self, consequence, self._show)
        self._refusal = ""
        self.rows = Choice("Rows", {}, lambda key: self._count(self._wanted.with_rows(key), "the rows"))
        self.columns = Choice(
            "Columns", {}, lambda key: self._count(self._wanted.with_columns(key), "the columns")
        )
        self.layers = Choice(
            "Layers", {}, lambda key: self._count(self._wanted.with_layers(key), "the layers")
        )
        self.weight = WeightChoice(self._count)
        self.weighting = WeightPickers(self._count)
        self._loader = Runner(self, urgent=True)
        self.id = Choice("ID", {}, lambda key: self._count(self._wanted.with_id(key), "the ID"))
        self.id.setToolTip(
            "If each case has a line for each occasion: Rows names the occasion, and Columns the answer."
        )
        self._places: dict[Choice, QWidget] = {}
        self.leave_out = menu_button(
            "Categories", "Leave out categories, or cut a number into bands", self._offer_categories
        )
        self.cases = menu_button("All cases", "Choose a subgroup of the cases", self._offer_filter)
        self.again = button("Count again", lambda: self._count(self._wanted, "back to the cases' counts"))
        self.state, self.problem = Text("quiet"), Problem()
        self._categories = CategoryMenu(session, self, self._count, self.problem.report)
        self.share = button("Use these categories in the other analyses", self._share)
        self.share.setProperty("role", "link")
        line = row()
        for choice in (self.rows, self.columns, self.layers, self.id, self.weight):
            choice.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            choice.setMinimumContentsLength(4)
            self._places[choice] = holder(column(label(choice.accessibleName(), "quiet"), choice, spacing=1))
            line.addWidget(self._places[choice], 1)
        line.addLayout(column(None, self.cases))
        line.addLayout(column(None, self.leave_out))
        self._choices = holder(column(line, self.weighting))
        self.setLayout(
            column(self._choices, row((self.state, 1000), self.again, None, self.share), self.problem)
        )
        session.changed.connect(self._follow)
        session.interrupted.connect(self._forget_refusal)
        session.undo_stack.indexChanged.connect(self._stop_offering_after_undo)
        session.begun.connect(self._begin)
        self._follow()

    @property
    def _dataset(self) -> Dataset | None:
        return self._session.dataset_of(self._shown)

    def _begin(self) -> None:
        self._finder.forget()
        self._show()

    def _follow(self) -> None:
        document = self._session.committed
        tabulation, seen = (
            document.tabulation,
            (document.table_index, document.source_of(document.tabulation)),
        )
        if (tabulation, seen) != (self._shown, self._seen):
            is_same_table = (seen[0], tabulation.source) == (self._seen[0], self._shown.source)
            changed = [
                key for key in tabulation.variables if tabulation.coding(key) != self._shown.coding(key)
            ]
            self._just_recoded = [
                key for key in changed if is_same_table and is_used_otherwise(document, tabulation, key)
            ]
            self._shown, self._seen = tabulation, seen
            self._forget_refusal()
        self._offer_id()

    def _stop_offering_after_undo(self) -> None:
        if self._just_recoded and self._session.undo_stack.canRedo():
            self._just_recoded = []
            self._show()

    def _offer_id(self) -> None:
        """Show the ID picker if it applies. Paired data have no layers, so it replaces the layers' picker."""
        kept, tabulation = self._session.committed, self._wanted
        applies = bool(tabulation.id) or choosing.takes_id(choosing.chosen(kept.table, kept.test))
        self._places[self.id].setHidden(not applies)
        self._places[self.layers].setHidden(applies and not tabulation.layers)

    def _forget_refusal(self) -> None:
        self._loader.cancel()
        self._wanted, self._refusal = self._shown, ""
        self._show()

    def _count(self, tabulation: Tabulation, what: str) -> None:
        """Count the cases with this tabulation, as an undo step named after `what`. Read any missing column first."""
        if not (dataset := self._dataset):
            return
        tabulation = replace(tabulation, is_detached=False)
        if tabulation == self._shown:
            self._forget_refusal()
            return
        if dataset.lacks(tabulation):
            self._fetch(dataset, tabulation, what)
            return
        self._loader.cancel()
        banded = [
            each.column for each in tabulation.codings if each.bands != self._shown.coding(each.column).bands
        ]
        try:
            self._session.change(
                f"changing {what}", partial(editing.recounted, tabulation=tabulation, dataset=dataset)
            )
        except InputError as error:
            self._refuse(tabulation, error)
        else:
            for key in banded:
                if key not in tabulation.variables and tabulation.coding(key).bands:
                    self._session.told.emit(
                        f"Cut {key} into bands. It can now be chosen for the table or the cases."
                    )

    def _refuse(self, tabulation: Tabulation, error: Exception) -> None:
        self._wanted = tabulation
        self._refusal = f"{without_hints(str(error))} The table and its answer are as they were."
        self._show()

    def _fetch(self, dataset: Dataset, tabulation: Tabulation, what: str) -> None:
        """Read the columns that the tabulation needs on a worker thread, and then count the cases."""

        def fetched(larger: Dataset) -> None:
            self._session.datasets[dataset.source.reading] = larger
            self._count(tabulation, what)

        self._wanted, self._refusal = tabulation, ""
        self._loader.start(partial(dataset.holding, tabulation), fetched, partial(self._refuse, tabulation))
        self._show()

    def _offer_filter(self, menu: QMenu) -> None:
        if dataset := self._dataset:
            fill_filter(menu, dataset, self._wanted, partial(self._count, what="the subgroup"))

    def _offer_categories(self, menu: QMenu) -> None:
        tabulation = self._wanted
        self._categories.fill(
            menu, tabulation, [key for key in (tabulation.rows, tabulation.columns, tabulation.layers) if key]
        )

    def _share(self) -> None:
        self._categories.share(self._shown, self._just_recoded)
        self._just_recoded = []
        self._show()

    def _show(self) -> None:
        tabulation, dataset, is_detached = self._wanted, self._dataset, self._shown.is_detached
        self.setVisible(bool(tabulation.source))
        if not tabulation.source:
            return
        if not dataset:
            self._finder.seek(self._shown)
        variables = dataset.categorical(tabulation) if dataset else []
        unused = [
            name for name in variables if name not in (tabulation.rows, tabulation.columns, tabulation.weight)
        ]
        names = dataset.keys if dataset else []
        ids = [name for name in names if name not in (tabulation.rows, tabulation.columns, tabulation.weight)]
        self._offer_id()
        self.layers.setEnabled(bool(tabulation.columns and (unused or tabulation.layers)))
        for choice, none, keys, key in (
            (self.rows, {} if tabulation.rows else {"": "Choose…"}, variables, tabulation.rows),
            (self.columns, _NONE, variables, tabulation.columns),
            (
                self.layers,
                _NONE,
                [*variables, *_joint(tabulation, unused)] if tabulation.layers else unused,
                tabulation.layers,
            ),
            (self.id, _NONE, ids, tabulation.id),
        ):
            titles = {name: name for name in (*keys, key) if name}
            choice.set_options(none | titles)
            choice.select(key)
            choice.view().setMinimumWidth(choice.view().sizeHintForColumn(0) + 24)
        for control in (self.columns, self.id, self.cases):
            control.setEnabled(bool(tabulation.rows))
        self.weight.display(tabulation, dataset)
        self.weighting.display(tabulation, names, doubts_weights(self._session.committed.table.notes))
        self.cases.setText(filter_title(tabulation))
        self._choices.setEnabled(dataset is not None and not is_detached)
        self.again.setVisible(is_detached and dataset is not None)
        name = self._session.committed.source_of(tabulation).reading.file_name
        edited = f"Edited by hand, so these are no longer the counts of {name or 'the cases'}."
        status = "Reading another column…" if self._loader.is_busy else "" if dataset else self._finder.status
        self.share.setVisible(bool(self._just_recoded and dataset))
        self.state.setText(edited if is_detached else status)
        self.state.setVisible(bool(self.state.text()))
        self.problem.report(self._refusal)


def _joint(tabulation: Tabulation, unused: list[str]) -> list[str]:
    """Return keys such as "a,b" that pair the first layer variable with each other unused variable.

    With such a key, each combination of the two variables' categories is a layer.
    """
    first = tabulation.layers.partition(",")[0]
    return [f"{first},{name}" for name in unused if name != first and first in unused and "," not in name]
