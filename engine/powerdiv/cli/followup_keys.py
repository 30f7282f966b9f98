"""This module lays out effect sizes, residuals and pairwise comparisons for the command line's JSON output."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from powerdiv.answer.followup.cells import Residuals
from powerdiv.answer.followup.effects import Effects
from powerdiv.answer.followup.pairwise import PairComparison
from powerdiv.basics.pvalue import LN10
from powerdiv.report.measures.parts import p_keys


def effect_keys(sizes: Effects) -> dict[str, Any]:
    """Return the effect sizes by name, with any confidence interval as [low, high] under `<name>_interval`."""
    keys: dict[str, Any] = {}
    for name, value in asdict(sizes).items():
        if isinstance(value, dict):
            keys |= {name: value["value"], f"{name}_interval": [value["low"], value["high"]]}
        else:
            keys[name] = value
    return keys


def residual_keys(found: Residuals) -> dict[str, Any]:
    """Return the JSON object of the cells' Pearson and adjusted residuals and Holm-adjusted p-values."""
    return {
        "pearson": found.pearson,
        "adjusted": found.adjusted,
        "holm_p": found.p,
        "holm_log10_p": found.log_p / LN10,
    }


def pair_keys(pairs: Sequence[PairComparison], alpha: float) -> list[dict[str, Any]]:
    """Return a JSON object for each pair, with its statistic, its p-values and whether it differs at α."""
    return [
        {"first": pair.first, "second": pair.second, "statistic": pair.statistic, "df": pair.df}
        | p_keys(pair.p)
        | {"holm": p_keys(pair.adjusted), "basis": pair.basis}
        | {f"basis_{name}": value for name, value in p_keys(pair.basis_p).items()}
        | {"basis_holm": p_keys(pair.basis_adjusted)}
        | {"differ": pair.differs(alpha)}
        for pair in pairs
    ]
