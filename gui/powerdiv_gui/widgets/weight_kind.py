"""This module provides the combo box that asks whether a weight is a number of cases or a survey weight."""

from collections.abc import Callable

from powerdiv.reading.options import WeightKind
from powerdiv_gui.widgets.basics import Choice

_KINDS: dict[WeightKind, str] = {"count": "A number of cases", "survey": "A survey weight"}
_UNSAID: dict[WeightKind, str] = {"unsaid": "Say which…"}


class WeightKindChoice(Choice):
    """A combo box for the kind of weight: a frequency weight (a number of cases) or a survey weight."""

    def __init__(self, chosen: Callable[[WeightKind], object]) -> None:
        super().__init__("What the weight is", _KINDS, chosen)
        self.setToolTip(
            "A number of cases says how many cases a row is. A survey weight says how many in the population "
            "one sampled case stands for."
        )

    def display(self, kind: WeightKind, is_doubted: bool) -> None:
        """Select this kind of weight.

        A weight whose kind was never stated is shown as a number of cases. If it looks like a survey weight
        (`is_doubted`), the box asks the user to say which it is instead.
        """
        is_open = kind == "unsaid" and is_doubted
        self.set_options(_UNSAID | _KINDS if is_open else _KINDS)
        self.select(kind)
