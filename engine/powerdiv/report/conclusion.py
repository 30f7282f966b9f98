"""This module defines `Conclusion`, a test's final result as the public API and the command line's JSON give it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from powerdiv.answer.analysis import Analysis
from powerdiv.answer.result import Result
from powerdiv.answer.verdict import upper_bound
from powerdiv.basics.notes import Note
from powerdiv.basics.pvalue import PValue, method_of
from powerdiv.report.measures.registry import design_keys
from powerdiv.report.prose.apa import apa_sentence
from powerdiv.report.prose.wording import notes_of
from powerdiv.report.rich_text import RichText

_STAND_INS = {"numerical": "numerical", "Monte Carlo": "monte-carlo"}


@dataclass(frozen=True, eq=False)
class Conclusion:
    """The verdict of a test, with the p-value that it rests on, as returned by `conclude`.

    Attributes
    ----------
    basis : str
        The source of the verdict's p-value: "chi-squared", "exact", "fisher", "numerical", "monte-carlo", "trend",
        "mantel-haenszel" or "rao-scott".
    p : float or None
        The verdict's p-value, or None if there is none.
    log10_p : float or None
        The base-10 logarithm of `p`, which stays accurate where `p` underflows to zero.
    is_bound : bool
        Whether `p` is only an upper bound on the p-value.
    significant : bool or None
        Whether the null hypothesis is rejected at α, or None when nothing can be concluded.
    borderline : bool
        Whether another of the table's p-values is on the other side of α.
    sentence : str
        The result in APA style.
    notes : tuple of Note
        Warnings and remarks on the result, each with a `code` and a `message`.
    analysis : Analysis
        The power-divergence statistic, with its chi-squared p-value and expected counts.
    exact : PValue or None
        The exact p-value with tables ordered by the statistic, if it was found. It is a `Numerical` or a `MonteCarlo`
        where one of those stands in for it, and it is one-sided if the verdict on CR(δ) is.
    fisher : PValue or None
        The same as `exact`, but with tables ordered by their probability, as in Fisher's test.
    measures : mapping
        The measures that belong to the design, such as κ for pairs, under the command line's JSON keys.
    z : float or None
        With one degree of freedom, the square root of the verdict's statistic, with the sign of the first cell's
        O − E or of the trend.
    rich_sentence : RichText
        The sentence with its italics, for the report writers. It is not part of the public API.
    """

    basis: str
    p: float | None
    log10_p: float | None
    is_bound: bool
    significant: bool | None
    borderline: bool
    sentence: str
    notes: tuple[Note, ...]
    analysis: Analysis = field(repr=False)
    exact: PValue | None = field(repr=False)
    fisher: PValue | None = field(repr=False)
    measures: Mapping[str, Any] = field(repr=False)
    z: float | None = None
    rich_sentence: RichText = field(default_factory=lambda: RichText(("",)), repr=False)


def conclusion_of(result: Result) -> Conclusion:
    """Return the public form of a result. Where only a bound on the p-value is known, `p` is that bound."""
    verdict, sentence = result.verdict, apa_sentence(result)
    bound = upper_bound(verdict.p)
    p = PValue(math.log(bound)) if bound else verdict.p
    return Conclusion(
        basis=_STAND_INS.get(method_of(verdict.p), verdict.test),
        p=p.p if p else None,
        log10_p=p.log10_p + 0.0 if p else None,
        is_bound=bound is not None,
        significant=verdict.significant,
        borderline=verdict.is_borderline,
        sentence=sentence.text,
        notes=tuple(notes_of(result)),
        analysis=result.analysis,
        exact=result.p_values.get("exact"),
        fisher=result.p_values.get("fisher"),
        measures=design_keys(result),
        z=result.z,
        rich_sentence=sentence,
    )
