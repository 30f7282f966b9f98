"""The state of every page, as it is saved in a .powerdiv document.

The field names are the file's keys. To change one, raise `document_file.VERSION` and migrate.
"""

from dataclasses import dataclass, field
from typing import Literal, get_args

from powerdiv.answer.verdict import Basis
from powerdiv.basics.limits import (
    check_alpha,
    check_delta,
    check_df,
    check_seed,
    check_statistic,
    check_whole,
)
from powerdiv.designs.options import Alternative, TypedOptions
from powerdiv.designs.registry import DesignKey
from powerdiv.documents.compared import CompareState
from powerdiv.documents.draft import Draft
from powerdiv.documents.origin import Origin
from powerdiv.exact.sampling.monte_carlo import DEFAULT_SEED
from powerdiv.exact.sampling.sampler import MAX_DRAWS
from powerdiv.planning.population import ALTUN_ALTERNATIVES
from powerdiv.statistic.table import Table

Page = Literal["test", "compare", "distribution", "power", "simulation"]
PAGES: tuple[Page, ...] = get_args(Page)
View = Literal[
    "observed",
    "expected",
    "row-percent",
    "column-percent",
    "total-percent",
    "count-row-percent",
    "count-column-percent",
    "contribution",
    "pearson",
    "adjusted",
    "holm",
]

_FIRST_CURVES = ("hoaglin-e", "hoaglin-a", "hoaglin-s", "canal", "wilson-hilferty")
_FIRST_DESIGN = Draft.of(Table(ALTUN_ALTERNATIVES["3×3"]), "Altun (2024), 3×3 with an effect")


@dataclass(frozen=True)
class TestState(TypedOptions):
    """Lists of proportions are kept as typed, so that one with a slip in it is not lost.

    `details` and the two plots are the titles of the tabs in front. `shuffles` is the number of tables shuffled so
    far, and `tip` an example's line on what to try.
    """

    __test__ = False

    delta: float = 1.0
    alpha: float = 0.05
    yates: bool = False
    estimated: int = 0
    seed: int = DEFAULT_SEED
    view: View = "observed"
    curves: tuple[str, ...] = _FIRST_CURVES
    method: str = "reference"
    compare: Literal["rows", "columns"] = "rows"
    row_margins: str = ""
    column_margins: str = ""
    basis: Basis = "auto"
    design: DesignKey = "auto"
    alternative: Alternative = "two-sided"
    details: str = "Effects"
    left_plot: str = "p-value"
    right_plot: str = "Bars"
    shuffles: int = 0
    tip: str = ""

    def __post_init__(self) -> None:
        check_delta(self.delta)
        check_alpha(self.alpha)
        check_seed(self.seed)
        check_whole(self.shuffles, "The number of shuffles", 0, MAX_DRAWS)


# A table of the user's own opens on what its data say, with no approximation plotted.
OWN_TABLE = TestState(curves=())


@dataclass(frozen=True)
class DistributionState:
    x: float = 20.0
    df: int = 10
    alpha: float = 0.05
    curves: tuple[str, ...] = _FIRST_CURVES
    method: str = "hoaglin-e"

    def __post_init__(self) -> None:
        check_statistic(self.x)
        check_df(self.df)
        check_alpha(self.alpha)


@dataclass(frozen=True)
class PowerState:
    solve_for: Literal["n", "power", "w", "alpha", "proportion_2"] = "n"
    effect_from: Literal["number", "proportions", "matrix", "table"] = "number"
    w: float = 0.3
    df: int = 4
    n: float = 100.0
    power: float = 0.8
    alpha: float = 0.05
    matrix: Draft = _FIRST_DESIGN
    proportion_1: float = 0.3
    proportion_2: float = 0.5
    ratio: float = 1.0
    one_sided: bool = False


@dataclass(frozen=True)
class SimulationState:
    """The results are not saved, because these settings give them again."""

    design: Draft = _FIRST_DESIGN
    sizes: str = "20, 30, 40, 50, 60, 75, 100, 125, 150, 200"
    deltas: str = "-1/2, 0, 0.2, 0.4, 2/3, 1"
    replications: int = 10_000
    alpha: float = 0.05
    seed: int = DEFAULT_SEED
    fisher: bool = False
    shown_n: int = 50


@dataclass(frozen=True)
class NamedTable:
    name: str
    table: Draft
    test: TestState = field(default_factory=TestState)
    origin: Origin = field(default_factory=Origin)


@dataclass(frozen=True)
class Document:
    """`table`, `test` and `origin` belong to the table that is showing. Any others lie before and after it."""

    table: Draft
    page: Page = "test"
    test: TestState = field(default_factory=TestState)
    distribution: DistributionState = field(default_factory=DistributionState)
    power: PowerState = field(default_factory=PowerState)
    simulation: SimulationState = field(default_factory=SimulationState)
    origin: Origin = field(default_factory=Origin)
    compare: CompareState = field(default_factory=CompareState)
    table_name: str = "Table 1"
    tables_before: tuple[NamedTable, ...] = ()
    tables_after: tuple[NamedTable, ...] = ()
