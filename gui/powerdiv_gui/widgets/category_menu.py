"""This module builds the menu that leaves out categories, cuts numbers into bands and marks missing codes."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QMenu, QWidget

from powerdiv import InputError
from powerdiv.basics.parsing import parse_list
from powerdiv.documents.data import sharing
from powerdiv.documents.data.dataset import Dataset
from powerdiv.documents.model.coding import Coding
from powerdiv.documents.model.document import Document
from powerdiv.documents.model.sources import VariableFacts
from powerdiv.documents.model.tabulation import Tabulation
from powerdiv.documents.question.carrying_over import Outcome
from powerdiv.reading.cases.missing_codes import parse_codes
from powerdiv.reading.cases.shaping import band_labels
from powerdiv.reading.counts import count_text
from powerdiv_gui.conventions import notation
from powerdiv_gui.session import Session
from powerdiv_gui.widgets.basics import add_tick, ask_text, literal

# More categories than this go in a submenu, so that the commands below them stay in view.
_MOST_LISTED = 10


class CategoryMenu:
    """The builder of the Categories menu, which also carries out that menu's commands.

    `count` is called to recount one analysis, with the changed tabulation and a few words that name the change.
    `refuse` is called with an error to show to the user.
    """

    def __init__(
        self,
        session: Session,
        parent: QWidget,
        count: Callable[[Tabulation, str], object],
        refuse: Callable[[InputError], object],
    ) -> None:
        self._session, self._parent, self._count, self._refuse = session, parent, count, refuse

    def fill(
        self, menu: QMenu, tabulation: Tabulation, listed: Sequence[str], nested: Sequence[str] = ()
    ) -> None:
        """Fill the menu with the commands that recode the tabulation's variables, if its cases are loaded.

        The categories of the `listed` variables go in the menu itself, unless there are too many. Each `nested`
        variable has a submenu.
        """
        for old in menu.findChildren(QMenu):  # Clearing a menu leaves its submenus.
            old.deleteLater()
        if not (dataset := self._session.dataset_of(tabulation)):
            return
        for key in filter(partial(dataset.labels, tabulation), listed):
            menu.addSeparator()
            title = literal(f"Leave out of {key}")
            if len(dataset.labels(tabulation, key)) > _MOST_LISTED:
                self._offer_leaving_out(menu.addMenu(title), dataset, tabulation, key)
            else:
                menu.addAction(title).setEnabled(False)
                self._offer_leaving_out(menu, dataset, tabulation, key)
        if nested:
            others = menu.addMenu("Leave out of another variable")
            for key in nested:
                self._offer_leaving_out(others.addMenu(literal(key)), dataset, tabulation, key)
        menu.addSeparator()
        numbers = [key for key in dataset.weights if key != tabulation.weight]
        for key in numbers:
            if key not in dataset.variables or len(dataset.variables[key]) > 2:
                menu.addAction(
                    literal(f"Cut {key} into bands…"), partial(self._ask_for_bands, tabulation, key)
                )
        codes = menu.addMenu("Missing codes")
        for key in dataset.keys:
            if key in numbers or (key in dataset.variables and key != tabulation.weight):
                marked = ", ".join(dataset.source.facts(key).missing)
                text = literal(f"{key}: {marked}…" if marked else f"{key}…")
                codes.addAction(text, partial(self._ask_for_codes, dataset, key))
        menu.addSeparator()
        self._offer_sharing(menu, dataset, tabulation)

    def _offer_leaving_out(self, menu: QMenu, dataset: Dataset, tabulation: Tabulation, key: str) -> None:
        left_out = dataset.left_out(tabulation, key)
        for label in dict.fromkeys([*dataset.labels(tabulation, key).values(), *sorted(left_out)]):
            toggle = partial(self._leave_out, dataset, tabulation, key, label)
            add_tick(menu, label, label in left_out, toggle)

    def _leave_out(self, dataset: Dataset, tabulation: Tabulation, key: str, label: str) -> None:
        self._count(dataset.leaving_out(tabulation, key, label), "the categories left out")

    def _offer_sharing(self, menu: QMenu, dataset: Dataset, tabulation: Tabulation) -> None:
        for coding in tabulation.codings:
            key = coding.column
            if sharing.others_differing(self._session.committed, tabulation, key):
                share = partial(self.share, tabulation, [key])
                menu.addAction(literal(f"Use these categories of {key} in the other analyses"), share)
            if coding.order not in ((), dataset.source.facts(key).order) and not coding.bands:
                facts = replace(dataset.source.facts(key), order=coding.order)
                state = partial(self._state, dataset, facts, f"ordering {key}")
                menu.addAction(literal(f"Make this the usual order of {key}"), state)
            forget = partial(self._count, tabulation.with_coding(Coding(key)), "a variable back")
            menu.addAction(literal(f"Restore {key} in this analysis"), forget)
        for facts in dataset.source.variables:
            restore = partial(self._state, dataset, VariableFacts(facts.column), "restoring a variable")
            menu.addAction(literal(f"Restore the file's names and codes for {facts.column}"), restore)

    def share(self, tabulation: Tabulation, keys: Sequence[str]) -> None:
        """Copy this tabulation's categories of the variables `keys` to the other analyses, as one undo step."""
        if dataset := self._session.dataset_of(tabulation):
            self._apply(
                "using categories in the other analyses",
                lambda document: sharing.with_codings_shared(document, dataset, tabulation, keys),
            )

    def _state(self, dataset: Dataset, facts: VariableFacts, description: str) -> None:
        self._apply(description, lambda document: sharing.with_facts(document, dataset, facts))

    def _apply(self, description: str, change: Callable[[Document], Outcome[Document]]) -> None:
        try:
            self._session.change(description, change)
        except InputError as error:
            self._refuse(error)

    def _ask_for_bands(self, tabulation: Tabulation, key: str) -> None:
        question = f"Where each new band starts, such as {notation().show_list('40, 65')}"
        edges = notation().show_list(", ".join(map(count_text, tabulation.coding(key).bands)))
        ask_text(self._parent, f"Cut {key} into bands", question, edges, partial(self._cut, tabulation, key))

    def _cut(self, tabulation: Tabulation, key: str, text: str) -> None:
        try:
            edges = tuple(parse_list(notation().read_list(text), "A band's edge")) if text.strip() else ()
        except InputError as error:
            self._refuse(error)
            return
        coding = tabulation.coding(key)
        self._count(
            tabulation.with_coding(coding.cut(edges, band_labels(coding.bands) if coding.bands else ())),
            "the bands",
        )

    def _ask_for_codes(self, dataset: Dataset, key: str) -> None:
        facts = dataset.source.facts(key)

        def accept(text: str) -> None:
            self._state(dataset, replace(facts, missing=parse_codes(text)), "changing the missing codes")

        question = "The values that mean no answer, in every analysis, such as 999, Refused or 97 to 99"
        mark = "; " if any("," in code for code in facts.missing) else ", "
        ask_text(self._parent, f"Missing codes of {key}", question, mark.join(facts.missing), accept)
