"""What follows from the totals that an exact test holds fixed, for each kind of design."""

import math
from fractions import Fraction

import numpy as np

from powerdiv.basics.arrays import Floats, Ints
from powerdiv.designs.design import Design


def unwrapped(design: Design) -> Design:
    """A design's only block, which has the same cells and the same exact tests, or else the design."""
    return design.blocks[0] if len(design.blocks) == 1 else design


def allele_counts(design: Design) -> tuple[int, int]:
    first, mixed, second = map(int, design.observed.flat)
    return 2 * first + mixed, 2 * second + mixed


def line_of(design: Design) -> tuple[Ints, int, int]:
    """For one block with one df: the step from each table to the next, and the fewest and most such steps."""
    step = np.array(
        [1, -1, -1, 1] if design.fixes_margins else [1, -2, 1] if design.fixed == "alleles" else [1, -1]
    )
    room = design.observed.ravel().astype(np.int64) // np.abs(step)
    return step, -int(room[step > 0].min()), int(room[step < 0].min())


def deviation_of(design: Design) -> Floats:
    """O − E to the last bit. Ties need that, and a fitted law's E carries the rounding of its estimate."""
    if design.fixed != "alleles":
        return design.deviation
    deviations = [
        float(int(count) - exact_expected(design, cell)) for cell, count in enumerate(design.observed.flat)
    ]
    return np.reshape(deviations, design.observed.shape)


def exact_expected(design: Design, cell: int) -> Fraction:
    """A cell's E without rounding. For goodness of fit it lacks a factor that all cells share."""
    observed, expected = design.observed, design.expected
    if design.fixed == "total":
        return as_written(float(expected.flat[cell] / expected.min()))
    if design.fixed == "alleles":
        first, second = allele_counts(design)
        return Fraction((first**2, 2 * first * second, second**2)[cell], 2 * (first + second))
    if design.fixes_margins:
        row, column = divmod(cell, observed.shape[1])
        return Fraction(int(observed[row].sum()) * int(observed[:, column].sum()), int(design.n))
    for block in design.blocks:
        if cell < block.observed.size:
            break
        cell -= block.observed.size
    if block.fixes_margins:
        return exact_expected(block, cell)
    shares = [exact_expected(block, each) for each in range(block.observed.size)]
    return int(block.n) * shares[cell] / sum(shares)


def as_written(value: float) -> Fraction:
    """The simple fraction, such as 2/3, that a float stands for, or else the float itself."""
    fractions = (Fraction(value).limit_denominator(10**digits) for digits in range(8))
    return next((each for each in fractions if math.isclose(each, value, rel_tol=5e-16)), Fraction(value))
