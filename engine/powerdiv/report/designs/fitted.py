"""A fitted law's estimate."""

from powerdiv.answer.followup.effects import Estimate, effects
from powerdiv.basics.formatting import format_number
from powerdiv.designs.fitted import FittedLaw
from powerdiv.report.designs.parts import Particulars, estimate_row, measures
from powerdiv.report.sentence import Sentence


def of_law(design: FittedLaw, alpha: float) -> Particulars:
    sizes, estimate = effects(design, alpha), design.fit.parameter
    low, high = sizes.cohens_w_interval
    rows = [estimate_row("Cohen's w", Estimate(sizes.cohens_w, *((low, high) if high else (None, None))))]
    caption, ending = f"Nothing is estimated for {design.law}", None
    if estimate is not None:
        rows.insert(0, [f"Estimated {design.parameter}", format_number(estimate, 6), ""])
        caption = "The estimate is by maximum likelihood, and costs one df"
        ending = Sentence((f". The {design.parameter} was estimated as {format_number(estimate, 3)}.",))
    keys = {"fit": {"distribution": design.key, "estimate": estimate}}
    return Particulars(measures(caption, alpha, rows), keys, ending)
