"""This module finds the test that an older release used for a table that it saved, where the default differs."""

from powerdiv.answer.adequacy import is_delta_reliable
from powerdiv.answer.result import Result
from powerdiv.answer.verdict import Test
from powerdiv.chisquared.count_rules import broken_rules


def earlier_test(result: Result) -> Test | None:
    """Return the test that decided the verdict when the table was saved, or None if the same one still does.

    Choosing that test as the basis gives the earlier answer again. The result is also None if the user chose the
    basis, or if the earlier test does not apply. When a default changes, add its old rule here.
    """
    saved_format = result.settings.saved_format
    if not saved_format or result.settings.basis != "auto":
        return None
    test = result.verdict.test
    if saved_format == 1:
        test = "chi-squared"
    elif saved_format == 2:
        test = _in_format_2(result)
    return test if test != result.verdict.test and test in result.p_values else None


def _in_format_2(result: Result) -> Test:
    """Return the test that decided the verdict by default in the releases that saved format 2.

    They judged a layered table by CR(δ), without checking the number of layers, and they had no exact test for a
    fitted distribution.
    """
    design = result.design
    is_trusted = result.is_chi_squared_trusted or (
        bool(design.mean_shift)
        and not broken_rules(design.expected)
        and is_delta_reliable(design.expected, design.df, result.settings.delta)
    )
    return "chi-squared" if is_trusted or design.null.refits or "exact" not in result.p_values else "exact"
