"""The choice of a weight, the question of what it is, and a survey's strata and clusters."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from PySide6.QtWidgets import QComboBox, QWidget

from powerdiv.documents.data.dataset import Dataset
from powerdiv.documents.model.tabulation import Origin
from powerdiv.reading.options import WeightKind
from powerdiv_gui.widgets.basics import Choice, holder, label, row
from powerdiv_gui.widgets.weight_kind import WeightKindChoice


class WeightChoice(Choice):
    """`count` is given the origin with the new weight, and what changed."""

    def __init__(self, count: Callable[[Origin, str], None]) -> None:
        super().__init__("Weight", {}, lambda key: count(self._weighted(key), "the weight"))
        self._origin = Origin()

    def _weighted(self, key: str) -> Origin:
        """What was said of another column does not carry over, unless a survey's design hangs on it."""
        origin = self._origin
        kind: WeightKind = "survey" if origin.weight_is == "survey" else "unsaid"
        return origin if key == origin.weight else origin.weighted(key, kind)

    def display(self, origin: Origin, dataset: Dataset | None) -> None:
        self._origin = origin
        titles = {name: name for name in (*(dataset.weights if dataset else ()), origin.weight) if name}
        if dataset and (own := dataset.cases.source.weight) in titles:
            titles = {own: f"{own} (the file's weight)"} | {k: v for k, v in titles.items() if k != own}
        self.set_options({"": "None"} | titles)
        self.select(origin.weight)
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 24)


class WeightPickers(QWidget):
    def __init__(self, count: Callable[[Origin, str], None]) -> None:
        super().__init__()
        self._origin = Origin()
        self.kind = WeightKindChoice(
            lambda kind: count(self._origin.weighted(self._origin.weight, kind), "what the weight is")
        )
        self.strata = Choice("Strata", {}, lambda key: count(replace(self._origin, strata=key), "the strata"))
        self.clusters = Choice(
            "Clusters", {}, lambda key: count(replace(self._origin, clusters=key), "the clusters")
        )
        for choice in (self.strata, self.clusters):
            choice.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            choice.setMinimumContentsLength(4)
        self._design = holder(
            row(label("Strata", "quiet"), (self.strata, 1), label("Clusters", "quiet"), (self.clusters, 1))
        )
        self.setLayout(row(label("The weight is", "quiet"), self.kind, (self._design, 1000), None))

    def display(self, origin: Origin, columns: Sequence[str], is_doubted: bool) -> None:
        self._origin = origin
        self.setVisible(bool(origin.weight))
        self.kind.display(origin.weight_is, is_doubted)
        self._design.setVisible(origin.weight_is == "survey")
        for choice, key, other in (
            (self.strata, origin.strata, origin.clusters),
            (self.clusters, origin.clusters, origin.strata),
        ):
            names = [name for name in (*columns, key) if name and name not in (origin.weight, other)]
            choice.set_options({"": "None"} | {name: name for name in names})
            choice.select(key)
            choice.view().setMinimumWidth(choice.view().sizeHintForColumn(0) + 24)
