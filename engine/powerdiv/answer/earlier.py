"""The answer that an older release gave for a table that it saved, where today's default gives another."""

from powerdiv.answer.adequacy import is_delta_reliable
from powerdiv.answer.result import Result
from powerdiv.answer.verdict import Test
from powerdiv.chisquared.count_rules import broken_rules


def earlier_test(result: Result) -> Test | None:
    """Return the test that bore the verdict when the table was saved, if another one bears it now.

    Choosing that test as the basis gives the earlier answer again. When a default changes, add its old rule here.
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
    """Layers were judged by CR(δ), with no check of their number, and a fitted law had no exact test."""
    design = result.design
    is_trusted = result.is_chi_squared_trusted or (
        bool(design.mean_shift)
        and not broken_rules(design.expected)
        and is_delta_reliable(design.expected, design.df, result.settings.delta)
    )
    return "chi-squared" if is_trusted or design.null.refits or "exact" not in result.p_values else "exact"
