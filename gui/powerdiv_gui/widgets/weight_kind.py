"""The choice between the two things that a weight can be."""

from collections.abc import Callable

from powerdiv.reading.options import WeightKind
from powerdiv_gui.widgets.basics import Choice

_KINDS: dict[WeightKind, str] = {"count": "A number of cases", "survey": "A survey weight"}
_UNSAID: dict[WeightKind, str] = {"unsaid": "Say which…"}


class WeightKindChoice(Choice):
    def __init__(self, chosen: Callable[[WeightKind], object]) -> None:
        super().__init__("What the weight is", _KINDS, chosen)
        self.setToolTip(
            "A number of cases says how many cases a row is. A survey weight says how many in the population "
            "one sampled case stands for."
        )

    def display(self, kind: WeightKind, is_doubted: bool) -> None:
        """A weight of which nothing was said is a number of cases, unless it looks like a survey's."""
        is_open = kind == "unsaid" and is_doubted
        self.set_options(_UNSAID | _KINDS if is_open else _KINDS)
        self.select(kind)
