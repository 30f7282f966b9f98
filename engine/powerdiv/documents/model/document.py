"""This module defines `Document`, which is a study as it is saved in a .powerdiv file.

The field names are the file's keys. To change one, raise `document_file.VERSION` and migrate.
"""

from dataclasses import dataclass, field
from typing import Literal, get_args

from powerdiv.basics.errors import InputError
from powerdiv.documents.model.comparison_counts import Counted
from powerdiv.documents.model.settings import (
    CompareState,
    DistributionState,
    PowerState,
    SimulationState,
    TestState,
)
from powerdiv.documents.model.sources import DataSource
from powerdiv.documents.model.tabulation import Tabulation
from powerdiv.documents.sheet.editable_table import EditableTable

Page = Literal["test", "compare", "distribution", "power", "simulation"]
PAGES: tuple[Page, ...] = get_args(Page)


@dataclass(frozen=True)
class TableAnalysis:
    """One table, with the settings of its test and the tabulation that counted it from any raw data.

    Its `name` is made from its variables' titles, unless the user has named it, in which case `is_renamed` is true.
    """

    table: EditableTable
    test: TestState = field(default_factory=TestState)
    tabulation: Tabulation = field(default_factory=Tabulation)
    name: str = "Table 1"
    is_renamed: bool = False
    kind: Literal["table"] = "table"


@dataclass(frozen=True)
class ComparisonAnalysis:
    """A comparison of every variable of a data source across the groups of one variable.

    The grouping variable is `tabulation.rows`. `counted` holds the counts, and `compare` the settings of the tests.
    """

    tabulation: Tabulation = field(default_factory=Tabulation)
    counted: Counted = field(default_factory=Counted)
    compare: CompareState = field(default_factory=CompareState)
    name: str = "Comparison"
    is_renamed: bool = False
    kind: Literal["comparison"] = "comparison"


AnyAnalysis = TableAnalysis | ComparisonAnalysis


@dataclass(frozen=True)
class Document:
    """A whole study: its analyses, their data sources, and the settings of the other pages.

    `index` is the position of the analysis that is showing. The Test page shows a table and the Compare page a
    comparison, and `behind` names the analysis that was last seen on the other of those two pages. There is always
    at least one table.
    """

    analyses: tuple[TableAnalysis | ComparisonAnalysis, ...]
    index: int = 0
    behind: str = ""
    sources: tuple[DataSource, ...] = ()
    page: Page = "test"
    distribution: DistributionState = field(default_factory=DistributionState)
    power: PowerState = field(default_factory=PowerState)
    simulation: SimulationState = field(default_factory=SimulationState)

    def __post_init__(self) -> None:
        if not any(each.kind == "table" for each in self.analyses):
            raise InputError("A document needs at least one table.")
        if not 0 <= self.index < len(self.analyses):
            raise InputError("The analysis that is showing is not in the list.")
        if {each.tabulation.source for each in self.analyses} - {0, *(each.id for each in self.sources)}:
            raise InputError("An analysis names a data source that is not in the list.")

    @classmethod
    def of(cls, table: EditableTable, test: TestState | None = None) -> "Document":
        """Return a document with one typed table."""
        return cls((TableAnalysis(table, test or TestState()),))

    @property
    def shown(self) -> AnyAnalysis:
        """Return the analysis that is showing, which may be a table or a comparison."""
        return self.analyses[self.index]

    @property
    def table_index(self) -> int:
        """Return the index of the Test page's table: the one that is showing, or else the one seen last."""
        if self.shown.kind == "table":
            return self.index
        places = [place for place, each in enumerate(self.analyses) if each.kind == "table"]
        return next((place for place in places if self.analyses[place].name == self.behind), places[0])

    @property
    def front(self) -> TableAnalysis:
        """Return the analysis on the Test page, even while a comparison is showing."""
        analysis = self.analyses[self.table_index]
        assert isinstance(analysis, TableAnalysis)
        return analysis

    @property
    def table(self) -> EditableTable:
        """Return the Test page's table, as it appears in the grid."""
        return self.front.table

    @property
    def test(self) -> TestState:
        """Return the test settings of the Test page's table."""
        return self.front.test

    @property
    def tabulation(self) -> Tabulation:
        """Return how the Test page's table is counted from raw data. For a typed table, it is blank."""
        return self.front.tabulation

    @property
    def comparison(self) -> ComparisonAnalysis:
        """Return the comparison that is showing, or else a blank comparison of the table's cases."""
        if isinstance(self.shown, ComparisonAnalysis):
            return self.shown
        return ComparisonAnalysis(self.tabulation.without_roles())

    def source_of(self, tabulation: Tabulation) -> DataSource:
        """Return the data source that a tabulation counts, or a blank source for a typed table."""
        return next((each for each in self.sources if each.id == tabulation.source), DataSource())
