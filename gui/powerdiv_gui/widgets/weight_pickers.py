"""The choice of a weight, the question of what it is, and a survey's strata and clusters."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from PySide6.QtWidgets import QComboBox, QWidget

from powerdiv.documents.data.dataset import Dataset
from powerdiv.documents.model.tabulation import Tabulation
from powerdiv.reading.options import WeightKind
from powerdiv_gui.widgets.basics import Choice, holder, label, row
from powerdiv_gui.widgets.weight_kind import WeightKindChoice


class WeightChoice(Choice):
    """`count` is given the origin with the new weight, and what changed."""

    def __init__(self, count: Callable[[Tabulation, str], None]) -> None:
        super().__init__("Weight", {}, lambda key: count(self._weighted(key), "the weight"))
        self._tabulation = Tabulation()

    def _weighted(self, key: str) -> Tabulation:
        """What was said of another column does not carry over, unless a survey's design hangs on it."""
        tabulation = self._tabulation
        kind: WeightKind = "survey" if tabulation.weight_is == "survey" else "unsaid"
        return tabulation if key == tabulation.weight else tabulation.weighted(key, kind)

    def display(self, tabulation: Tabulation, dataset: Dataset | None) -> None:
        self._tabulation = tabulation
        titles = {name: name for name in (*(dataset.weights if dataset else ()), tabulation.weight) if name}
        if dataset and (own := dataset.cases.source.weight) in titles:
            titles = {own: f"{own} (the file's weight)"} | {k: v for k, v in titles.items() if k != own}
        self.set_options({"": "None"} | titles)
        self.select(tabulation.weight)
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 24)


class WeightPickers(QWidget):
    def __init__(self, count: Callable[[Tabulation, str], None]) -> None:
        super().__init__()
        self._tabulation = Tabulation()
        self.kind = WeightKindChoice(
            lambda kind: count(self._tabulation.weighted(self._tabulation.weight, kind), "what the weight is")
        )
        self.strata = Choice(
            "Strata", {}, lambda key: count(replace(self._tabulation, strata=key), "the strata")
        )
        self.clusters = Choice(
            "Clusters", {}, lambda key: count(replace(self._tabulation, clusters=key), "the clusters")
        )
        for choice in (self.strata, self.clusters):
            choice.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            choice.setMinimumContentsLength(4)
        self._design = holder(
            row(label("Strata", "quiet"), (self.strata, 1), label("Clusters", "quiet"), (self.clusters, 1))
        )
        self.setLayout(row(label("The weight is", "quiet"), self.kind, (self._design, 1000), None))

    def display(self, tabulation: Tabulation, columns: Sequence[str], is_doubted: bool) -> None:
        self._tabulation = tabulation
        self.setVisible(bool(tabulation.weight))
        self.kind.display(tabulation.weight_is, is_doubted)
        self._design.setVisible(tabulation.weight_is == "survey")
        for choice, key, other in (
            (self.strata, tabulation.strata, tabulation.clusters),
            (self.clusters, tabulation.clusters, tabulation.strata),
        ):
            names = [name for name in (*columns, key) if name and name not in (tabulation.weight, other)]
            choice.set_options({"": "None"} | {name: name for name in names})
            choice.select(key)
            choice.view().setMinimumWidth(choice.view().sizeHintForColumn(0) + 24)
