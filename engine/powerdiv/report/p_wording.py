"""This module writes a statistic or a p-value in a few words, such as "Pearson X² = 8.548" or "p ≈ 0.171"."""

from powerdiv.answer.analysis import Analysis
from powerdiv.answer.verdict import upper_bound
from powerdiv.basics.formatting import format_bound, format_fixed, format_number, format_p
from powerdiv.basics.pvalue import DIGITS, Approximate, Numerical, PValue
from powerdiv.designs.rao_scott import FTest
from powerdiv.exact.sampling.monte_carlo import MonteCarlo


def capitalised(text: str) -> str:
    """Return the text with a capital first letter, and the rest as it is."""
    return text[:1].upper() + text[1:]


def statistic_line(analysis: Analysis) -> str:
    """Return the name and value of CR(δ), as in "Pearson X² = 8.548"."""
    return f"{analysis.name} = {format_fixed(analysis.statistic)}"


def f_degrees(test: FTest) -> str:
    """Return the two df of an F test in brackets, as in "(1.92, 30.76)"."""
    df1, df2 = (f"{df:.2f}".removesuffix(".00") for df in (test.df1, test.df2))
    return f"({df1}, {df2})"


def f_name(test: FTest) -> str:
    """Return an F statistic's name with its df, as in "F(1.92, 30.76)"."""
    return f"F{f_degrees(test)}"


def p_text(p: PValue, alpha: float, digits: int = 3) -> str:
    """Return "p = 0.0606", or "p ≈ 0.171" for an estimate, or "p < 2.7e-4" where only a bound is known."""
    return f"p {' '.join(p_relation(p, alpha, digits))}"


def p_relation(p: PValue, alpha: float, digits: int) -> tuple[str, str]:
    """Return the sign (=, ≈ or <) and the number with which a p-value is written."""
    if bound := upper_bound(p):
        return "<", format_bound(bound)
    return "≈" if isinstance(p, Approximate) else "=", format_p(p, digits, alpha)


def details_of(p: PValue | None) -> str:
    """Return how precise a Monte Carlo or numerical p-value is. Any other p-value gives a blank."""
    if isinstance(p, MonteCarlo):
        interval = f"{format_number(p.low, 3)} to {format_number(p.high, 3)}"
        return f"99% interval {interval}; {p.draws:,} draws, seed {p.seed}"
    return f"the exact test's, computed to within {format_bound(p.error)}" if isinstance(p, Numerical) else ""


def p_line(name: str, p: PValue, alpha: float) -> str:
    """Return a line with a p-value's name, its value and its precision."""
    digits = DIGITS if isinstance(p, Numerical) else 3
    return with_details(f"{name}: {p_text(p, alpha, digits)}", p)


def with_details(text: str, p: PValue | None) -> str:
    """Return the text, followed by the p-value's precision in brackets if it is an estimate."""
    details = details_of(p)
    return f"{text} ({details})" if details else text
