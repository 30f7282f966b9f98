"""This module reports a fitted distribution's parameter, and where the counts depart from the distribution."""

import numpy as np

from powerdiv.answer.followup.effects import Estimate, effects
from powerdiv.basics.formatting import format_count, format_number
from powerdiv.designs.fitted import FittedLaw
from powerdiv.designs.laws import HardyWeinberg
from powerdiv.report.measures.parts import DesignMeasures, estimate_row, measures
from powerdiv.report.rich_text import RichText

# An expected count this near the observed one differs from it only by rounding.
_SAME = 1e-9


def of_law(design: FittedLaw, alpha: float) -> DesignMeasures:
    """Return the measures of a fit to a distribution: its estimated or stated parameter, and Cohen's w."""
    sizes, stated = effects(design, alpha), design.stated_parameter
    estimate = design.fit.parameter if design.estimated else None
    low, high = sizes.cohens_w_interval or (0, 0)
    rows = [estimate_row("Cohen's w", Estimate(sizes.cohens_w, *((low, high) if high else (None, None))))]
    caption, parameter = f"Nothing is estimated for {design.law}", ""
    if estimate is not None:
        rows.insert(0, [f"Estimated {design.parameter}", format_number(estimate, 6), ""])
        caption = "The estimate is by maximum likelihood, and costs one df"
        parameter = f"The {_name(design)} was estimated as {format_number(estimate, 3)}. "
    elif stated is not None:
        rows.insert(0, [f"Stated {design.parameter}", format_number(stated, 6), ""])
        caption = f"The {design.parameter} is stated, so it costs no df"
        parameter = f"The {_name(design)} was stated as {format_number(stated, 6)}. "
    keys = {"fit": {"distribution": design.key, "estimate": estimate, "stated": stated}}
    ending = RichText((f". {parameter}{_departure(design)}",))
    return DesignMeasures(measures(caption, alpha, rows), keys, ending)


def _name(design: FittedLaw) -> str:
    """Return the parameter's name for a sentence.

    An allele is named by its genotype's label. Genotypes from raw data are sorted, so “first” would not say which
    allele is meant.
    """
    if isinstance(design, HardyWeinberg):
        return f"share of the allele in “{design.class_labels[0]}”"
    return design.parameter


def _departure(design: FittedLaw) -> str:
    """Return a sentence that compares one class's observed count with its expected count.

    The class is the heterozygotes if an allele frequency was estimated, and otherwise the one that adds most to X².
    """
    observed, expected = design.observed.ravel(), design.expected.ravel()
    if (np.abs(observed - expected) <= _SAME * expected).all():
        return "Every count was as expected."
    is_genetic = isinstance(design, HardyWeinberg) and design.estimated
    place = 1 if is_genetic else int(((observed - expected) ** 2 / expected).argmax())
    count, mean = float(observed[place]), float(expected[place])
    # The expected count gets enough digits to tell it from the observed count.
    digits = next(
        (d for d in range(3, 12) if abs(float(f"{mean:.{d}g}") - mean) < abs(count - mean) / 10), 12
    )
    more, figures = (
        "more" if count > mean else "fewer",
        f"{format_count(count)} against {format_number(mean, digits)}",
    )
    if isinstance(design, HardyWeinberg) and is_genetic:
        return f"There were {more} {design.heterozygotes} than expected, {figures}."
    label = design.class_labels[place]
    return f"The largest departure was at “{label}”, with {more} cases than expected, {figures}."
