"""This module declares the options that a user can state about a design.

The document's fields, the command line, undo and the window's input fields are all derived from these declarations.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import partial
from typing import Any, Literal

from powerdiv.basics.parsing import parse_list, parse_number

# A score for each category, or "labels" to take the scores from the numbers in the categories' labels.
Scores = Sequence[float] | Literal["labels"]
# A one-sided alternative: that the first tested cell, or a trend's correlation r, is too small or too large.
Side = Literal["less", "greater"]
Alternative = Literal["two-sided", Side]


@dataclass(frozen=True)
class Orientation:
    """The categories that a one-sided claim refers to, in the order that gives "greater" its meaning.

    `kind` names the sort of claim, such as "association". Reversing the order of either `rows` or `columns`
    reverses the claim. For paired data `moves_together` is true: both are reversed at once, so either one shows the
    direction.
    """

    kind: str
    rows: Sequence[str] = ()
    columns: Sequence[str] = ()
    moves_together: bool = False


@dataclass(frozen=True)
class Option:
    """The declaration of one option that the user types as text.

    `title` names it beside its field and in Undo, `help` explains it, and `placeholder` shows in the empty field.
    `read` parses the text. `turned` names the option that takes its place when the table is transposed.
    """

    title: str
    help: str
    placeholder: str
    read: Callable[[str], Any]
    turned: str = ""


def _scores(kind: str, text: str) -> Scores:
    return "labels" if text.strip().lower() == "labels" else parse_list(text, f"A {kind} score")


def _score_option(kind: str, other: str) -> Option:
    help = f"the {kind}s' scores for the trend, such as 0,10,20, or labels for the numbers in their labels"
    return Option(f"{kind.title()} scores", help, "1, 2, 3, …", partial(_scores, kind), f"{other}_scores")


_PARAMETER = Option(
    "Parameter",
    "a fitted law's mean, chance of a success or allele share, if it is stated and not estimated",
    "estimated",
    partial(parse_number, name="The parameter"),
)


@dataclass(frozen=True, kw_only=True)
class TypedOptions:
    """The options as the text that the user typed, so that one with a mistake in it is not lost.

    A blank option counts as not stated.
    """

    row_scores: str = field(default="", metadata={"option": _score_option("row", "column")})
    column_scores: str = field(default="", metadata={"option": _score_option("column", "row")})
    parameter: str = field(default="", metadata={"option": _PARAMETER})

    def read_options(self, names: Sequence[str]) -> dict[str, Any]:
        """Parse the named options, and return the values of those that are not blank, by name."""
        return {name: OPTIONS[name].read(text) for name in names if (text := getattr(self, name)).strip()}


OPTIONS: Mapping[str, Option] = {entry.name: entry.metadata["option"] for entry in fields(TypedOptions)}


@dataclass(frozen=True)
class DesignOptions:
    """Everything that the user states about a test besides the counts, as `Design.of` receives it.

    `weights` are the expected proportions, in any scale, and `estimated` is the number of parameters that were
    fitted to get them. `ordered` lists the axes, "row" or "column", whose order the user gave. The scores are for
    the test for trend, and `parameter` is a fitted distribution's stated parameter.
    """

    weights: Sequence[float] | None = None
    estimated: int = 0
    ordered: tuple[str, ...] = ()
    # Where each axis's order came from, copied from `Table.orders`.
    orders: Mapping[str, str] = field(default_factory=dict)
    row_scores: Scores | None = None
    column_scores: Scores | None = None
    parameter: float | None = None
