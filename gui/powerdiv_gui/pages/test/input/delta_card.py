"""This module provides the controls that choose δ: a slider, a text field and the Play button."""

from collections.abc import Callable

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QHideEvent, QKeyEvent
from PySide6.QtWidgets import QWidget

from powerdiv.statistic.family import MEMBERS, member, parse_delta
from powerdiv_gui.pages.test.calculation import Calculation
from powerdiv_gui.widgets.basics import button, card, column, label, row
from powerdiv_gui.widgets.field import Field, Problem
from powerdiv_gui.widgets.slider import Slider

# The slider counts hundredths, and the position nearest each named δ stands for exactly that δ.
_SCALE = 100
_NAMED = {round(named.delta * _SCALE): named for named in MEMBERS}
_KEY_STEP = 5
_FRAME_MS = 33


def _delta_at(place: int) -> float:
    return _NAMED[place].delta if place in _NAMED else place / _SCALE


class DeltaSlider(Slider):
    """A slider for δ in hundredths, with a mark at each named member of the family. Space calls `play`."""

    def __init__(self, play: Callable[[], None]) -> None:
        marks = {
            place: named.symbol if named.symbol.endswith("²") else named.written
            for place, named in _NAMED.items()
        }
        super().__init__("δ", marks)
        self.setObjectName("deltaSlider")
        self.setSingleStep(_KEY_STEP)
        self._play = play

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Step to the next multiple of 0.05 or named δ on an arrow key, and to the next named δ on a page key."""
        key, here = event.key(), self.value()
        stops = {self.minimum(), self.maximum(), *self.marks}
        if key not in (Qt.Key.Key_PageUp, Qt.Key.Key_PageDown):
            stops |= set(range(self.minimum(), self.maximum(), _KEY_STEP))
        if key in (Qt.Key.Key_Right, Qt.Key.Key_Up, Qt.Key.Key_PageUp):
            self.setValue(min((stop for stop in stops if stop > here), default=here))
        elif key in (Qt.Key.Key_Left, Qt.Key.Key_Down, Qt.Key.Key_PageDown):
            self.setValue(max((stop for stop in stops if stop < here), default=here))
        elif key == Qt.Key.Key_Space:
            self._play()
        else:
            super().keyPressEvent(event)


class DeltaCard(QWidget):
    """The card on which the user sets δ, animates it with Play, or asks which δ suits the table."""

    def __init__(self, calculation: Calculation, ask_which: Callable[[], None]) -> None:
        super().__init__()
        self._calculation, self._session = calculation, calculation.session
        problem = Problem()
        self.slider = DeltaSlider(self._toggle_play)
        self.field = Field("δ as a number, fraction or name", parse_delta, self._choose, problem)
        self.field.setObjectName("deltaInput")
        self.play = button(
            "Play", self._toggle_play, "Sweep δ back and forth, and return to this δ when stopped"
        )
        self.which = button(
            "Which δ?", ask_which, "Simulate this table's margins and n, to see which δ holds its level"
        )
        advice = label("Choose δ before you look at p.", "quiet", wrap=True)
        advice.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        top = row(label("δ", "lead"), self.field, self.play, self.which, (advice, 1))
        self.setLayout(column(card(top, problem, self.slider, margins=(10, 8, 10, 3))))
        self._player, self._direction = QTimer(self, interval=_FRAME_MS), -1
        self._player.timeout.connect(self._advance)
        self.slider.valueChanged.connect(self._slid)
        self.slider.sliderPressed.connect(self._take_over)
        calculation.updated.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        delta, (low, high) = self._session.document.test.delta, self._calculation.span
        self.slider.place(round(delta * _SCALE), round(low * _SCALE), round(high * _SCALE))
        self.field.display(member(delta).written)
        self.which.setEnabled(self._calculation.design is not None)
        if self._player.isActive() and not self._session.is_playing:
            self._player.stop()
            self.play.setText("Play")

    def _slid(self, place: int) -> None:
        self._choose(_delta_at(place))

    def _choose(self, delta: float) -> None:
        self._session.adjust("test", delta=delta)

    def _take_over(self) -> None:
        """Stop Play at the δ that it has reached, when the user presses the slider."""
        if self._session.is_playing:
            self._choose(self._session.document.test.delta)

    def _toggle_play(self) -> None:
        if self._session.is_playing:
            self._session.play(None)
        else:
            self._session.play(self._session.document.test.delta)
            self._player.start()
            self.play.setText("Stop")

    def _advance(self) -> None:
        """Move δ by one frame of Play, turning round at each end of the slider."""
        low, here, high = self.slider.minimum(), self.slider.value(), self.slider.maximum()
        if not low <= here + self._direction <= high:
            self._direction *= -1
        place = here + self._direction * max((high - low) // 300, 1)
        self._session.play(_delta_at(min(max(place, low), high)))

    def hideEvent(self, event: QHideEvent) -> None:
        self._session.play(None)
