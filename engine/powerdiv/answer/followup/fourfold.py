"""This module has two tests of a 2×2 table whose type-I error is closer to α than that of Yates' or Fisher's test."""

import math

from powerdiv.basics.pvalue import PValue
from powerdiv.chisquared.tails import Tail, tail
from powerdiv.designs.design import Design
from powerdiv.exact.enumeration.line import LineOfTables
from powerdiv.exact.ordering import FISHER, cutoff, log_total, observed_statistic, require_exact
from powerdiv.exact.unconditional import require_fourfold


def n_minus_1(design: Design) -> Tail:
    """Return the N − 1 chi-squared test, X²(n − 1)/n, without Yates' correction (Campbell, 2007).

    The statistic is 0 for weighted counts that total less than 1.
    """
    require_fourfold(design, "The N − 1 test")
    return tail(observed_statistic(design, 1.0) * max(design.n - 1, 0) / design.n, 1)


def fisher_mid_p(design: Design) -> PValue:
    """Return Fisher's two-sided mid-p (Lancaster, 1961).

    It gives half weight to the tables that are exactly as likely as the observed one.
    """
    require_fourfold(design, "Fisher's mid-p")
    require_exact(design)
    statistic, line = observed_statistic(design, FISHER), LineOfTables(design)
    tolerance = statistic - cutoff(statistic, FISHER)
    # The mean of the tails with and without the ties needs no subtraction.
    tails = [line.log_p_from(FISHER, statistic - tolerance), line.log_p_from(FISHER, statistic + tolerance)]
    return PValue(min(log_total(tails) - math.log(2), 0.0))
