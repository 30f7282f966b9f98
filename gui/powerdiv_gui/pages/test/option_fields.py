"""This module provides the text fields for the options that the chosen design declares."""

from collections.abc import Iterable
from functools import partial

from PySide6.QtWidgets import QWidget

from powerdiv.designs.options import OPTIONS
from powerdiv.designs.registry import options_of
from powerdiv.documents.question.engine_inputs import design_key
from powerdiv_gui.session import Session
from powerdiv_gui.widgets.basics import holder, label, row, tooltip
from powerdiv_gui.widgets.field import TextField

# An option with a value for each row or column needs the width of a details tab. A single value fits under the grid.
LISTS = tuple(name for name, option in OPTIONS.items() if option.turned)
VALUES = tuple(name for name in OPTIONS if name not in LISTS)


class OptionFields(QWidget):
    """A row of text fields for the named options, each of which is shown only if the chosen design takes it.

    They follow the choice of design and not the result, so a field stays open to correction when a mistake in it
    leaves no result.
    """

    def __init__(self, session: Session, names: Iterable[str]) -> None:
        super().__init__()
        self._session = session
        self.fields: dict[str, TextField] = {}
        self._holders: dict[str, QWidget] = {}
        for name in names:
            option = OPTIONS[name]
            field = self.fields[name] = TextField(
                option.title, option.placeholder, partial(self._state, name)
            )
            field.setToolTip(tooltip(f"{option.help[0].upper()}{option.help[1:]}."))
            self._holders[name] = holder(row(label(option.title), field))
        self.setLayout(row(*self._holders.values()))

    def _state(self, name: str, text: str) -> None:
        self._session.adjust("test", **{name: text})

    @property
    def wanted(self) -> set[str]:
        """Return the names of this widget's options that the chosen design takes."""
        document = self._session.document
        return self.fields.keys() & options_of(design_key(document.table, document.test))

    def refresh(self) -> None:
        """Show the document's values, and hide the fields that do not apply, or the whole row if none does."""
        wanted = self.wanted
        for name, field in self.fields.items():
            field.display(getattr(self._session.document.test, name))
            self._holders[name].setHidden(name not in wanted)
        self.setHidden(not wanted)
