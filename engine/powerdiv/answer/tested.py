"""This module gives one form to the result of the verdict's test, whether CR(δ), a `LinearTest` or a survey's F."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar

from powerdiv.answer.analysis import Analysis
from powerdiv.answer.verdict import Test
from powerdiv.basics.pvalue import PValue
from powerdiv.designs.design import Design
from powerdiv.designs.linear_test import LinearTest
from powerdiv.designs.options import Orientation
from powerdiv.designs.rao_scott import FTest, RaoScott
from powerdiv.statistic.family import member


@dataclass(frozen=True, eq=False)
class TestResult:
    """A test's name, hypotheses, statistic, df and large-sample p-value.

    `key` names that p-value among a result's others. `tail` is two-sided, and None if the statistic is infinite.
    `z` is the signed root of the statistic, which exists only with one df. `name` is short enough for a plot's
    label, and `title` is the test's name in a sentence. `finding` completes "Evidence …", `subject` completes
    "a significant …", and `direction` words the claim of "greater" (True) or "less" (False).
    """

    __test__ = False

    # Whether the statistic changes with δ.
    uses_delta: ClassVar[bool] = True
    # Whether the p-value is read from the chi-squared curve of CR(δ), which is the one that the plots draw.
    is_on_family_curve: ClassVar[bool] = True
    # Whether a one-sided p-value is read from the normal curve.
    has_normal_z: ClassVar[bool] = True
    # Whether tables can be listed or drawn under the null hypothesis, as exact tests and Shuffle need.
    has_null_tables: ClassVar[bool] = True

    key: Test
    name: str
    symbol: str
    statistic: float
    df: int
    tail: PValue | None
    z: float | None
    title: str
    finding: str
    subject: str
    hypotheses: tuple[str, str]
    direction: Callable[[bool], str]
    orientation: Orientation


@dataclass(frozen=True, eq=False)
class FamilyResult(TestResult):
    """The result of CR(δ), the power-divergence statistic itself."""


@dataclass(frozen=True, eq=False)
class LinearResult(TestResult):
    """The result of the test for trend or of Mantel-Haenszel's test, in which δ plays no part."""

    uses_delta = False
    is_on_family_curve = False

    test: LinearTest


@dataclass(frozen=True, eq=False)
class SurveyResult(TestResult):
    """The result of Rao and Scott's F test for a table with survey weights.

    `df` is the table's degrees of freedom. The numerator and denominator df of the F distribution are in `tail`.
    """

    is_on_family_curve = False
    has_normal_z = False
    has_null_tables = False

    tail: FTest | None
    rao_scott: RaoScott


def result_of(analysis: Analysis, by_linear_test: bool) -> TestResult:
    """Return the result of the design's linear test if that is asked for, and otherwise of the design's own test."""
    design = analysis.design
    if by_linear_test and (linear := design.linear_test):
        z = float(linear.components[0]) + 0.0 if linear.df == 1 else None
        numbers = linear.statistic, linear.df, linear.tail, z
        words = _words(linear, linear.orientation or design.orientation)
        return LinearResult(linear.key, linear.name, linear.symbol, *numbers, **words, test=linear)
    words, symbol = _words(design, design.orientation), member(analysis.delta).symbol
    if rao_scott := design.rao_scott:
        f_test = rao_scott.test(analysis.statistic) if analysis.tail else None
        f = f_test.f if f_test else math.inf
        name = "Rao-Scott F, cautious" if rao_scott.doubt else "Rao-Scott F"
        z = _signed_root(f, analysis)
        return SurveyResult("rao-scott", name, "F", f, design.df, f_test, z, **words, rao_scott=rao_scott)
    z = _signed_root(analysis.statistic, analysis)
    return FamilyResult(
        "chi-squared", symbol, symbol, analysis.statistic, design.df, analysis.tail, z, **words
    )


def _words(source: Design | LinearTest, orientation: Orientation) -> dict[str, Any]:
    """Return the fields of a `TestResult` that describe the test in words, as keyword arguments."""
    return {
        "title": source.title,
        "finding": source.finding,
        "subject": source.subject,
        "hypotheses": source.hypotheses,
        "direction": source.direction,
        "orientation": orientation,
    }


def _signed_root(statistic: float, analysis: Analysis) -> float | None:
    """Return the root of a statistic with one df, signed as the first cell's O − E. Adding 0.0 turns −0 into 0."""
    if analysis.df != 1 or not analysis.tail:
        return None
    return math.copysign(math.sqrt(statistic), analysis.design.deviation.flat[0]) + 0.0
