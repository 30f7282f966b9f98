"""This module defines `LinearTest`, the trend or Mantel-Haenszel test that is reported beside CR(δ).

Such a test answers a narrower question than CR(δ), and does not depend on δ.
"""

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
    """A test whose statistic is a sum of squared, standardised linear contrasts of O − E.

    Attributes
    ----------
    key, name, title, symbol
        The test's identifier, its short name, its full name and its statistic's symbol.
    finding, subject, hypotheses
        The phrases that reports use, as in `Design`.
    direction
        For one df, a function that words a positive (True) or negative (False) component.
    contrast
        Sentences that tell the user which test answers which question, with # for the symbol of CR(δ).
    rule
        The statistic's formula in LaTeX.
    components
        The observed contrasts, one for each df.
    components_of
        A function that finds the components of any tables with the design's margins from their O − E, which has
        the shape (cells, tables).
    layers
        The counts, in the shape (layers, rows, columns).
    pooled
        The expected counts that decide whether the chi-squared p-value is trusted.
    scores
        The row scores and the column scores of a test for trend.
    orientation
        The categories that `direction` refers to, if they differ from the design's.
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
        """Return the sum of the squared components."""
        return float((self.components**2).sum())

    @property
    def df(self) -> int:
        """Return the degrees of freedom, which is the number of components."""
        return len(self.components)

    @cached_property
    def tail(self) -> Tail:
        """Return the statistic's chi-squared p-value."""
        return tail(self.statistic, self.df)

    @cached_property
    def is_chi_squared_trusted(self) -> bool:
        """Return whether the `pooled` counts pass the rules for using the chi-squared approximation."""
        return not broken_rules(self.pooled)

    @property
    def inputs(self) -> bytes:
        """Return the counts and scores as bytes, a key for everything that the test's p-values depend on."""
        parts = self.layers, *(self.scores or ())
        return str(self.layers.shape).encode() + b"".join(part.tobytes() for part in parts)
