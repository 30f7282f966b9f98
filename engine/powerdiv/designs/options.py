"""What the user can state about a design. The document, the command line, undo and the fields follow from this."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import partial
from typing import Any, Literal

from powerdiv.basics.parsing import parse_list, parse_number

# A score for each category, or the numbers in their labels.
Scores = Sequence[float] | Literal["labels"]
# Whether the first tested cell, or a trend's r, is only expected to be too small, or too large.
Side = Literal["less", "greater"]
Alternative = Literal["two-sided", Side]


@dataclass(frozen=True)
class Orientation:
    """The labels that a one-sided claim of some `kind` is about, in the order that makes "greater" mean it.

    Reversing the order on one side of the table reverses the claim. With pairs, the other side `moves_together`
    with it, so either side alone tells.
    """

    kind: str
    rows: Sequence[str] = ()
    columns: Sequence[str] = ()
    moves_together: bool = False


@dataclass(frozen=True)
class Option:
    """`title` names it in a field and in Undo. `turned` is the option that takes its place in a transposed table."""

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
    """The options as they were typed, so that one with a slip in it is not lost. A blank one is not stated."""

    row_scores: str = field(default="", metadata={"option": _score_option("row", "column")})
    column_scores: str = field(default="", metadata={"option": _score_option("column", "row")})
    parameter: str = field(default="", metadata={"option": _PARAMETER})

    def read_options(self, names: Sequence[str]) -> dict[str, Any]:
        return {name: OPTIONS[name].read(text) for name in names if (text := getattr(self, name)).strip()}


OPTIONS: Mapping[str, Option] = {entry.name: entry.metadata["option"] for entry in fields(TypedOptions)}


@dataclass(frozen=True)
class DesignOptions:
    """What the user states besides the counts. `ordered` has the sides, "row" or "column", whose order was given."""

    weights: Sequence[float] | None = None
    estimated: int = 0
    ordered: tuple[str, ...] = ()
    # The table's own `orders`.
    orders: Mapping[str, str] = field(default_factory=dict)
    row_scores: Scores | None = None
    column_scores: Scores | None = None
    parameter: float | None = None
