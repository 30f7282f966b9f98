"""A test that stands beside CR(δ) and answers a narrower question, in which δ plays no part."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from powerdiv.basics.arrays import Floats
from powerdiv.chisquared.count_rules import broken_rules
from powerdiv.chisquared.tails import Tail, tail
from powerdiv.designs.options import Orientation

LinearTestKey = Literal["trend", "mantel-haenszel"]


@dataclass(frozen=True, eq=False)
class LinearTest:
    """The statistic is the sum of the squares of some `components`, one for each df.

    `components_of` finds them from the O − E of any tables with the design's margins, in the shape (cells, tables).
    `layers` holds the counts, in the shape (layers, rows, columns), and `scores` those of a trend's rows and columns.
    `pooled` are the expected counts by which its chi-squared p-value is judged.

    `contrast` tells the user which test answers what, with # for the symbol of CR(δ). `rule` is the statistic in
    LaTeX. With one df, `direction` words a positive or a negative component, and `orientation` says which
    categories that is about, if they are not the design's.
    """

    key: LinearTestKey
    name: str
    title: str
    finding: str
    subject: str
    hypotheses: tuple[str, str]
    direction: Callable[[bool], str]
    contrast: str
    rule: str
    components: Floats
    components_of: Callable[[Floats], Floats]
    layers: Floats
    pooled: Floats
    scores: tuple[Floats, Floats] | None = None
    symbol: str = "M²"
    orientation: Orientation | None = None

    @property
    def statistic(self) -> float:
        return float((self.components**2).sum())

    @property
    def df(self) -> int:
        return len(self.components)

    @cached_property
    def tail(self) -> Tail:
        return tail(self.statistic, self.df)

    @cached_property
    def is_chi_squared_trusted(self) -> bool:
        return not broken_rules(self.pooled)

    @property
    def inputs(self) -> bytes:
        """These stand for all that its p-values depend on."""
        parts = self.layers, *(self.scores or ())
        return str(self.layers.shape).encode() + b"".join(part.tobytes() for part in parts)
