"""This module declares the settings of every page of the window.

Each is declared once, with its default, its title and the event at which it lapses, that is, returns to its
default. The field names are the keys in a saved document. To change one, raise `document_file.VERSION` and add a
migration.
"""

from dataclasses import dataclass, fields, replace
from enum import Enum, auto
from typing import Annotated, Any, Literal

from powerdiv.answer.verdict import Basis
from powerdiv.basics.limits import (
    check_alpha,
    check_delta,
    check_df,
    check_seed,
    check_statistic,
    check_whole,
)
from powerdiv.designs.options import Alternative, Option, TypedOptions
from powerdiv.designs.registry import DesignKey
from powerdiv.documents.sheet.editable_table import EditableTable
from powerdiv.exact.sampling.monte_carlo import DEFAULT_SEED
from powerdiv.exact.sampling.sampler import MAX_DRAWS
from powerdiv.planning.population import ALTUN_ALTERNATIVES
from powerdiv.statistic.table import Table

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
EffectSource = Literal["number", "proportions", "matrix", "table"]
Adjustment = Literal["holm", "fdr"]

_FIRST_CURVES = ("hoaglin-e", "hoaglin-a", "hoaglin-s", "canal", "wilson-hilferty")
_FIRST_DESIGN = EditableTable.of(Table(ALTUN_ALTERNATIVES["3×3"]), "Altun (2024), 3×3 with an effect")


class Lapse(Enum):
    """The event that returns a setting to its default.

    Starting on another table resets every setting except those marked `NEVER`.
    """

    NEVER = auto()
    # A whole table is pasted in this one's place.
    WITH_TABLE = auto()
    # The user chooses other variables of the same data.
    WITH_VARIABLES = auto()
    # The categories that the setting refers to are gone. Through every other edit, the setting follows them.
    WITH_CATEGORIES = auto()
    # The counts, the design or the basis of the verdict change.
    WITH_QUESTION = auto()


@dataclass(frozen=True)
class Setting:
    """The declaration of how one setting is named, when it is reset, and whether it is only a view.

    `title` names it in Undo and in messages. A setting with no title is the program's own record, and the user is
    not told when it is reset. `lapse` is the event that resets it. If `is_view` is true, the setting only chooses
    what is shown, so changing it is neither a step to undo nor unsaved work.
    """

    title: str
    lapse: Lapse = Lapse.NEVER
    is_view: bool = False


_VIEW = Setting("", is_view=True)
_VIEW_OF_THIS_TABLE = Setting("", Lapse.WITH_TABLE, is_view=True)


@dataclass(frozen=True)
class Ranking:
    """Some categories of one variable, in the order that a one-sided hypothesis refers to."""

    variable: str
    categories: tuple[str, ...]


@dataclass(frozen=True)
class Direction:
    """A one-sided H₁ as the user chose it, recorded by category so that it survives a reordering of the table.

    `kind` names the sort of claim, such as "association". `side` is the alternative when the categories are in the
    orders given by `rankings`.
    """

    side: Literal["less", "greater"]
    kind: str
    rankings: tuple[Ranking, ...]


@dataclass(frozen=True)
class CategoryNumber:
    """A score, a share or a stated proportion, as it was typed for one category of one variable."""

    kind: Literal["scores", "shares", "margins"]
    variable: str
    category: str
    text: str


@dataclass(frozen=True)
class TestState(TypedOptions):
    """The settings of the Test page: which test is made of one table, and how its answer is shown.

    Lists of numbers are kept as the text that was typed, so that one with a mistake in it is not lost. Each entry
    belongs to a category: `category_settings` moves it with that category, and keeps it in `set_aside` while the
    category is out of the table. Likewise `direction` is the H₁ that the user chose, and `alternative` is what that
    means for the table in its present order.

    `curves` holds the ids of the approximations that are plotted, and `compare` says whether pairwise comparisons
    are of rows or columns. `details`, `left_plot` and `right_plot` are the ids of the selected tabs. `shuffles` is
    the number of tables shuffled so far, and `tip` is an example's suggestion of what to try. `saved_format` is the
    format of an older document that the table came from, whose defaults may have given another answer.
    """

    __test__ = False

    delta: Annotated[float, Setting("δ", Lapse.WITH_TABLE)] = 1.0
    alpha: Annotated[float, Setting("α")] = 0.05
    yates: Annotated[bool, Setting("Yates' correction", Lapse.WITH_TABLE)] = False
    estimated: Annotated[int, Setting("the estimated parameters", Lapse.WITH_VARIABLES)] = 0
    seed: Annotated[int, Setting("the seed")] = DEFAULT_SEED
    view: Annotated[View, _VIEW_OF_THIS_TABLE] = "observed"
    curves: Annotated[tuple[str, ...], Setting("the curves")] = _FIRST_CURVES
    method: Annotated[str, _VIEW] = "reference"
    compare: Annotated[Literal["rows", "columns"], _VIEW_OF_THIS_TABLE] = "rows"
    row_margins: Annotated[str, Setting("the row proportions", Lapse.WITH_CATEGORIES)] = ""
    column_margins: Annotated[str, Setting("the column proportions", Lapse.WITH_CATEGORIES)] = ""
    basis: Annotated[Basis, Setting("the verdict's basis", Lapse.WITH_TABLE)] = "auto"
    design: Annotated[DesignKey, Setting("the design")] = "auto"
    alternative: Annotated[Alternative, Setting("the alternative hypothesis", Lapse.WITH_CATEGORIES)] = (
        "two-sided"
    )
    direction: Annotated[Direction | None, Setting("", Lapse.WITH_CATEGORIES)] = None
    set_aside: Annotated[tuple[CategoryNumber, ...], Setting("", Lapse.WITH_CATEGORIES)] = ()
    details: Annotated[str, _VIEW] = "effects"
    left_plot: Annotated[str, _VIEW] = "p-value"
    right_plot: Annotated[str, _VIEW] = "bars"
    shuffles: Annotated[int, _VIEW_OF_THIS_TABLE] = 0
    tip: Annotated[str, Setting("", Lapse.WITH_TABLE)] = ""
    saved_format: Annotated[int, Setting("", Lapse.WITH_QUESTION)] = 0

    def __post_init__(self) -> None:
        check_delta(self.delta)
        check_alpha(self.alpha)
        check_seed(self.seed)
        check_whole(self.shuffles, "The number of shuffles", 0, MAX_DRAWS)


# These are the defaults for the user's own table, which opens on a plot of its data with no approximation plotted.
OWN_TABLE = TestState(curves=())


@dataclass(frozen=True)
class CompareState:
    """The settings of a comparison of many variables against one grouping.

    `hidden` names the variables that are neither shown nor counted in the `adjustment` for multiple testing.
    `percent_of` says whether each count is shown as a percentage of its group or of its category.
    """

    hidden: Annotated[tuple[str, ...], Setting("its variables")] = ()
    delta: Annotated[float, Setting("δ")] = 1.0
    alpha: Annotated[float, Setting("α")] = 0.05
    adjustment: Annotated[Adjustment, Setting("the adjustment")] = "holm"
    percent_of: Annotated[Literal["group", "category"], Setting("the percentages")] = "group"

    def __post_init__(self) -> None:
        check_delta(self.delta)
        check_alpha(self.alpha)


@dataclass(frozen=True)
class DistributionState:
    """The settings of the Distribution page, which shows the chi-squared tail beyond the statistic `x`.

    `curves` holds the ids of the approximations that are plotted, and `method` is the id of the method whose
    working is shown.
    """

    x: float = 20.0
    df: int = 10
    alpha: Annotated[float, Setting("α")] = 0.05
    curves: Annotated[tuple[str, ...], Setting("the curves")] = _FIRST_CURVES
    method: Annotated[str, _VIEW] = "hoaglin-e"

    def __post_init__(self) -> None:
        check_statistic(self.x)
        check_df(self.df)
        check_alpha(self.alpha)


@dataclass(frozen=True)
class PowerState:
    """The settings of the Power page, which solves for the quantity named by `solve_for`.

    `effect_from` says where the effect size comes from: the number `w`, the two proportions, the probability
    `matrix`, or the table on the Test page. With two proportions, `ratio` is the size of group 2 divided by that of
    group 1.
    """

    solve_for: Annotated[
        Literal["n", "power", "w", "alpha", "proportion_2"], Setting("what to solve for")
    ] = "n"
    effect_from: Annotated[EffectSource, Setting("the effect's source")] = "number"
    w: float = 0.3
    df: int = 4
    n: float = 100.0
    power: float = 0.8
    alpha: Annotated[float, Setting("α")] = 0.05
    matrix: EditableTable = _FIRST_DESIGN
    proportion_1: float = 0.3
    proportion_2: float = 0.5
    ratio: float = 1.0
    one_sided: Annotated[bool, Setting("the test's sides")] = False


@dataclass(frozen=True)
class SimulationState:
    """The settings of the Simulation page. Its results are not saved, because these settings reproduce them.

    `design` is the matrix of probabilities that tables are drawn from. `sizes` and `deltas` are lists as they were
    typed, and `shown_n` is the sample size at which the conclusion is stated.
    """

    design: EditableTable = _FIRST_DESIGN
    sizes: Annotated[str, Setting("the sample sizes")] = "20, 30, 40, 50, 60, 75, 100, 125, 150, 200"
    deltas: Annotated[str, Setting("the δ values")] = "-1/2, 0, 0.2, 0.4, 2/3, 1"
    replications: Annotated[int, Setting("the replications")] = 10_000
    alpha: Annotated[float, Setting("α")] = 0.05
    seed: Annotated[int, Setting("the seed")] = DEFAULT_SEED
    fisher: Annotated[bool, Setting("the Fisher-Freeman-Halton test")] = False
    shown_n: Annotated[int, Setting("the sample size shown")] = 50


State = TestState | CompareState | DistributionState | PowerState | SimulationState


def settings_in(state: State) -> dict[str, Setting]:
    """Return the `Setting` of each field of a page's state, by the field's name.

    A field that declares none takes its title from its name, and never lapses.
    """
    found = {}
    for entry in fields(state):
        (declared,) = getattr(entry.type, "__metadata__", [Setting(entry.name.replace("_", " "))])
        found[entry.name] = _of_option(entry.metadata["option"]) if entry.metadata else declared
    return found


def _of_option(option: Option) -> Setting:
    """Return the `Setting` for one of a design's options.

    An option that is a list, with an entry for each category, lapses with the categories. Any other is a number
    that describes the variable, and lapses with the variables.
    """
    lapse = Lapse.WITH_CATEGORIES if option.turned else Lapse.WITH_VARIABLES
    return Setting(f"the {option.title.lower()}", lapse)


def views_of(state: State) -> dict[str, Any]:
    """Return the values of the settings that only choose what is shown."""
    return {name: getattr(state, name) for name, each in settings_in(state).items() if each.is_view}


def lapsed(state: TestState, *events: Lapse) -> TestState:
    """Return a copy of the state in which every setting that lapses at one of these events has its default."""
    names = [name for name, each in settings_in(state).items() if each.lapse in events]
    return replace(state, **{name: getattr(OWN_TABLE, name) for name in names})


def titles_of_lost(before: TestState, after: TestState, *events: Lapse) -> list[str]:
    """Return the titles of the settings that the user had moved from their defaults and these events changed."""
    return [
        each.title
        for name, each in settings_in(before).items()
        if each.title
        and each.lapse in events
        and getattr(before, name) not in (getattr(after, name), getattr(OWN_TABLE, name))
    ]
