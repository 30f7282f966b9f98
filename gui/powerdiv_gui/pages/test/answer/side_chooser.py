"""This module provides the choice of the alternative hypothesis, worded with the table's own labels."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QComboBox, QSizePolicy, QStyle, QStyleOptionComboBox

from powerdiv.answer.result import Result
from powerdiv.designs.options import Alternative
from powerdiv_gui.widgets.basics import Choice, tooltip

_EITHER_WAY = "Differs either way"
_ADVICE = "Choose one side only if you predicted it before you saw the counts."


class SideChooser(Choice):
    """A combo box that chooses the two-sided alternative hypothesis or one of the one-sided ones.

    A long label is elided, so that it never widens the card. The open list and the tooltip show it in full.
    """

    def __init__(self, chosen: Callable[[Alternative], object]) -> None:
        super().__init__("Alternative hypothesis", {"two-sided": _EITHER_WAY}, chosen)
        self.setObjectName("alternative")
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(6)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)

    def display(self, result: Result) -> None:
        """Word the two one-sided alternatives for this result's table, and select the result's alternative."""
        more, less = (_capitalised(result.tested.direction(is_greater)) for is_greater in (True, False))
        self.set_options({"two-sided": _EITHER_WAY, "greater": more, "less": less})
        self.select(result.side or "two-sided")
        self.setToolTip(tooltip(f"{self.currentText()}. {_ADVICE}"))

    def showPopup(self) -> None:
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 24, self.window().width()))
        super().showPopup()

    def paintEvent(self, event: QPaintEvent) -> None:
        option = QStyleOptionComboBox()
        self.initStyleOption(option)
        box = QStyle.ComplexControl.CC_ComboBox
        room = self.style().subControlRect(box, option, QStyle.SubControl.SC_ComboBoxEditField, self)
        option.currentText = self.fontMetrics().elidedText(
            self.currentText(), Qt.TextElideMode.ElideRight, room.width() - 2
        )
        with QPainter(self) as painter:
            self.style().drawComplexControl(box, option, painter, self)
            self.style().drawControl(QStyle.ControlElement.CE_ComboBoxLabel, option, painter, self)


def _capitalised(clause: str) -> str:
    return clause[:1].upper() + clause[1:]
