"""This module writes the help pages on the chi-squared approximations, from the registries of methods."""

from powerdiv.basics import sources
from powerdiv.chisquared.methods import METHODS
from powerdiv.chisquared.quantiles import QUANTILE_METHODS
from powerdiv.report.model import Block, Formula, Heading, Paragraph


def tail_guide() -> list[Block]:
    """Return the help page that gives each p-value method's formula, range and citation."""
    blocks: list[Block] = [
        Heading("p-value methods", 1),
        Paragraph("The statistic x comes from the observed counts O and the expected counts E:"),
        Formula(
            r"x = \frac{2}{\delta (\delta + 1)} \sum O \left[\left(\frac{O}{E}\right)^{\delta} - 1\right]"
        ),
        Paragraph(sources.CRESSIE_READ),
        Paragraph(
            "Its chi-squared p-value is the upper tail of the chi-squared distribution with v degrees of freedom. "
            "Each method below approximates that tail. Φ is the normal distribution function."
        ),
    ]
    for method in METHODS.values():
        blocks += [Heading(method.name), *map(Formula, method.formula)]
        blocks += [Paragraph(f"Range: {method.valid_range}."), Paragraph(method.source)]
    return blocks


def quantile_guide() -> list[Block]:
    """Return the help page that gives each critical-value method's formula and citation."""
    blocks: list[Block] = [
        Heading("Critical-value methods", 1),
        Paragraph(
            "Each gives the x whose upper tail is α, with v degrees of freedom. z is the upper α point of the normal "
            "distribution, and Hoaglin's m and s are those of his p-value methods. A formula is outside its range "
            "where the quantity that it squares or cubes, or x itself, is negative."
        ),
    ]
    for method in QUANTILE_METHODS.values():
        blocks += [Heading(method.name), Formula(f"x = {method.formula}"), Paragraph(method.source)]
    return blocks
