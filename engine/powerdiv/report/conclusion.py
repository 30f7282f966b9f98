"""A settled result, as the public API and the command line's JSON give it."""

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
    """`significant` is None when nothing can be concluded. If `is_bound`, `p` is only an upper bound.

    `measures` are the design's own, under the keys that the command line gives them.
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
