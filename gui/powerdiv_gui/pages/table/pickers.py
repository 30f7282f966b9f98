"""The choice of variables, above a table that was counted from raw data."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QComboBox, QMenu, QWidget

from powerdiv import InputError
from powerdiv.basics.notes import doubts_weights
from powerdiv.basics.parsing import parse_list
from powerdiv.documents import choosing
from powerdiv.documents.coding import Coding
from powerdiv.documents.dataset import Dataset, file_name
from powerdiv.documents.origin import Origin
from powerdiv.reading.counts import count_text
from powerdiv.reading.options import without_hints
from powerdiv_gui.case_finder import CaseFinder
from powerdiv_gui.conventions import notation
from powerdiv_gui.pages.table.weight_pickers import WeightPickers
from powerdiv_gui.session import Session
from powerdiv_gui.tasks import Runner
from powerdiv_gui.widgets.basics import (
    Choice,
    add_tick,
    ask_text,
    button,
    column,
    holder,
    label,
    literal,
    menu_button,
    row,
)
from powerdiv_gui.widgets.case_filter import fill_filter, filter_title
from powerdiv_gui.widgets.field import Problem
from powerdiv_gui.widgets.text import Text

_NONE = {"": "None"}


class Pickers(QWidget):
    """A choice that is refused stays in view beside the reason, and the document is left as it was."""

    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self._session = session
        self._shown = self._wanted = Origin()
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
        self.weight = Choice("Weight", {}, self._choose_weight)
        self.weighting = WeightPickers(self._count)
        self._loader = Runner(self, urgent=True)
        self.id = Choice("ID", {}, lambda key: self._count(replace(self._wanted, id=key), "the ID"))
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
        line = row()
        for choice in (self.rows, self.columns, self.layers, self.id, self.weight):
            choice.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            choice.setMinimumContentsLength(4)
            self._places[choice] = holder(column(label(choice.accessibleName(), "quiet"), choice, spacing=1))
            line.addWidget(self._places[choice], 1)
        line.addLayout(column(None, self.cases))
        line.addLayout(column(None, self.leave_out))
        self._choices = holder(column(line, self.weighting))
        self.setLayout(column(self._choices, row((self.state, 1), self.again), self.problem))
        session.changed.connect(self._follow)
        session.interrupted.connect(self._forget_refusal)
        session.begun.connect(self._begin)
        self._follow()

    @property
    def _dataset(self) -> Dataset | None:
        return self._session.datasets.get(self._shown.reading)

    def _begin(self) -> None:
        self._finder.forget()
        self._show()

    def _follow(self) -> None:
        if self._session.kept.origin != self._shown:
            self._shown = self._session.kept.origin
            self._forget_refusal()
        self._offer_id()

    def _offer_id(self) -> None:
        """Pairs have no layers, so the ID takes that picker's place."""
        kept, origin = self._session.kept, self._wanted
        applies = bool(origin.id) or choosing.takes_id(choosing.chosen(kept.table, kept.test))
        self._places[self.id].setHidden(not applies)
        self._places[self.layers].setHidden(applies and not origin.layers)

    def _choose_weight(self, key: str) -> None:
        """What was said of another column does not carry over, unless a survey's design hangs on it."""
        origin = self._wanted
        if key != origin.weight:
            origin = origin.weighted(key, "survey" if origin.weight_is == "survey" else "unsaid")
        self._count(origin, "the weight")

    def _forget_refusal(self) -> None:
        self._loader.cancel()
        self._wanted, self._refusal = self._shown, ""
        self._show()

    def _count(self, origin: Origin, what: str) -> None:
        if not (dataset := self._dataset):
            return
        origin = replace(origin, is_detached=False)
        if origin == self._shown:
            self._forget_refusal()
            return
        if dataset.lacks(origin):
            self._fetch(dataset, origin, what)
            return
        self._loader.cancel()
        try:
            draft = dataset.counted(origin)
        except InputError as error:
            self._refuse(origin, error)
        else:
            put = self._session.recount if origin.codings == self._shown.codings else self._session.recode
            put(draft, origin, f"changing {what}")

    def _refuse(self, origin: Origin, error: Exception) -> None:
        self._wanted = origin
        self._refusal = f"{without_hints(str(error))} The table and its answer are as they were."
        self._show()

    def _fetch(self, dataset: Dataset, origin: Origin, what: str) -> None:
        def fetched(larger: Dataset) -> None:
            self._session.datasets[origin.reading] = larger
            self._count(origin, what)

        self._wanted, self._refusal = origin, ""
        self._loader.start(partial(dataset.holding, origin), fetched, partial(self._refuse, origin))
        self._show()

    def _offer_filter(self, menu: QMenu) -> None:
        if dataset := self._dataset:
            fill_filter(
                menu, dataset.values(self._wanted), self._wanted, partial(self._count, what="the subgroup")
            )

    def _offer_categories(self, menu: QMenu) -> None:
        origin, dataset = self._wanted, self._dataset
        if not dataset:
            return
        for side, key in enumerate((origin.rows, origin.columns, origin.layers)):
            if categories := dataset.categories(origin, key):
                menu.addSeparator()
                menu.addAction(literal(f"Leave out of {key}")).setEnabled(False)
            for category in categories:
                leave_out = partial(
                    self._count, origin.leaving_out(side, category), "the categories left out"
                )
                add_tick(menu, category, category in origin.left_out[side], leave_out)
        menu.addSeparator()
        for key in dataset.weights:
            if key != origin.weight and (key not in dataset.variables or len(dataset.variables[key]) > 2):
                menu.addAction(literal(f"Cut {key} into bands…"), partial(self._ask_for_bands, key))
        for coding in origin.codings:
            forget = partial(self._count, origin.with_coding(Coding(coding.column)), "a variable back")
            menu.addAction(literal(f"Restore {coding.column} as in the file"), forget)

    def _ask_for_bands(self, key: str) -> None:
        question = f"Where each new band starts, such as {notation().show_list('40, 65')}"
        edges = notation().show_list(", ".join(map(count_text, self._wanted.coding(key).bands)))
        ask_text(self, f"Cut {key} into bands", question, edges, partial(self._cut, key))

    def _cut(self, key: str, text: str) -> None:
        """A variable that is not in the table becomes its rows, so that the bands can be seen."""
        try:
            edges = tuple(parse_list(notation().read_list(text), "A band's edge")) if text.strip() else ()
        except InputError as error:
            self.problem.report(error)
            return
        origin = self._wanted.with_coding(Coding(key, edges))
        self._count(origin if key in origin.variables or not edges else origin.with_rows(key), "the bands")

    def _show(self) -> None:
        origin, dataset, is_detached = self._wanted, self._dataset, self._shown.is_detached
        self.setVisible(bool(origin.rows))
        if not origin.rows:
            return
        if not dataset:
            self._finder.seek(self._shown)
        variables, weights = (list(dataset.values(origin)), dataset.weights) if dataset else ([], [])
        unused = [name for name in variables if name not in (origin.rows, origin.columns, origin.weight)]
        names = dataset.keys if dataset else []
        ids = [name for name in names if name not in (origin.rows, origin.columns, origin.weight)]
        self._offer_id()
        self.layers.setEnabled(bool(origin.columns and (unused or origin.layers)))
        for choice, none, keys, key in (
            (self.rows, {}, variables, origin.rows),
            (self.columns, _NONE, variables, origin.columns),
            (
                self.layers,
                _NONE,
                [*variables, *_joint(origin, unused)] if origin.layers else unused,
                origin.layers,
            ),
            (self.id, _NONE, ids, origin.id),
            (self.weight, _NONE, weights, origin.weight),
        ):
            titles = {name: name for name in (*keys, key) if name}
            if choice is self.weight and dataset and (own := dataset.cases.source.weight) in titles:
                titles = {own: f"{own} (the file's weight)"} | {k: v for k, v in titles.items() if k != own}
            choice.set_options(none | titles)
            choice.select(key)
            choice.view().setMinimumWidth(choice.view().sizeHintForColumn(0) + 24)
        self.weighting.display(origin, names, doubts_weights(self._session.kept.table.notes))
        self.cases.setText(filter_title(origin))
        self._choices.setEnabled(dataset is not None and not is_detached)
        self.again.setVisible(is_detached and dataset is not None)
        edited = f"Edited by hand, so these are no longer the counts of {file_name(origin) or 'the cases'}."
        status = "Reading another column…" if self._loader.is_busy else "" if dataset else self._finder.status
        self.state.setText(edited if is_detached else status)
        self.state.setVisible(bool(self.state.text()))
        self.problem.report(self._refusal)


def _joint(origin: Origin, unused: list[str]) -> list[str]:
    """The layers' variable with each other one, whose combinations then make the layers."""
    first = origin.layers.partition(",")[0]
    return [f"{first},{name}" for name in unused if name != first and first in unused and "," not in name]
