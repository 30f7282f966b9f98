"""A test that stands beside CR(δ) and answers a narrower question, in which δ plays no part."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from powerdiv.basics.arrays import Floats
from powerdiv.chisquared.tails import Tail, tail

CompanionKey = Literal["trend", "mantel-haenszel"]


@dataclass(frozen=True, eq=False)
class Companion:
    """`score` gives the statistic of tables with the design's margins, in the shape (cells, tables).

    `pooled` are the expected counts by which its chi-squared p-value is judged. `contrast` tells the user
    which test answers what, with # for the symbol of CR(δ). `rule` is the statistic in LaTeX.
    `inputs` stand for all that its p-values depend on besides the tested counts.
    """

    key: CompanionKey
    name: str
    title: str
    finding: str
    subject: str
    hypotheses: tuple[str, str]
    contrast: str
    rule: str
    statistic: float
    df: int
    pooled: Floats
    inputs: bytes
    score: Callable[[Floats], Floats]

    @cached_property
    def tail(self) -> Tail:
        return tail(self.statistic, self.df)
