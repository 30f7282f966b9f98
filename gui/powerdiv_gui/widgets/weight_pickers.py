"""This module provides the controls that choose a weight, its kind, and a survey's strata and clusters."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from PySide6.QtWidgets import QComboBox, QWidget

from powerdiv.documents.data.dataset import Dataset
from powerdiv.documents.model.tabulation import Tabulation
from powerdiv.reading.options import WeightKind
from powerdiv_gui.widgets.basics import Choice, holder, label, row
from powerdiv_gui.widgets.weight_kind import WeightKindChoice


class WeightChoice(Choice):
    """A combo box that chooses the column of weights.

    `count` is called with the tabulation that has the new weight, and a few words that name the change.
    """

    def __init__(self, count: Callable[[Tabulation, str], None]) -> None:
        super().__init__("Weight", {}, lambda key: count(self._weighted(key), "the weight"))
        self._tabulation = Tabulation()

    def _weighted(self, key: str) -> Tabulation:
        """Return the tabulation weighted by the column `key`.

        The kind that was stated for the previous column is forgotten, unless it was "survey", on which the strata
        and clusters depend.
        """
        tabulation = self._tabulation
        kind: WeightKind = "survey" if tabulation.weight_is == "survey" else "unsaid"
        return tabulation if key == tabulation.weight else tabulation.weighted(key, kind)

    def display(self, tabulation: Tabulation, dataset: Dataset | None) -> None:
        """List the columns that can be weights, with the file's own weight first, and select the one in use."""
        self._tabulation = tabulation
        titles = {name: name for name in (*(dataset.weights if dataset else ()), tabulation.weight) if name}
        if dataset and (own := dataset.cases.source.weight) in titles:
            titles = {own: f"{own} (the file's weight)"} | {k: v for k, v in titles.items() if k != own}
        self.set_options({"": "None"} | titles)
        self.select(tabulation.weight)
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 24)


class WeightPickers(QWidget):
    """A row of combo boxes for the kind of weight and, for a survey weight, the strata and clusters.

    `count` is called with the changed tabulation, and a few words that name the change.
    """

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
        """Show the tabulation's kind of weight, strata and clusters, or hide the row if it has no weight.

        `columns` are the candidates for strata and clusters. `is_doubted` says that the weight looks like a survey
        weight.
        """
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
