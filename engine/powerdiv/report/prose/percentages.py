"""This module sums up a table's percentages in a sentence."""

import numpy as np

from powerdiv.basics.arrays import Floats
from powerdiv.designs.design import Design, Groups
from powerdiv.report.apa_numbers import percentage


def percentages_in_words(design: Design) -> str:
    """Return a sentence on the widest gap in percentages, between two groups or from what was expected."""
    if design.is_one_way:
        place = int(np.abs(design.deviation).argmax())
        label = design.one_way_labels[place]
        observed, expected = (
            percentage(each.flat[place], design.n) for each in (design.observed, design.expected)
        )
        lead = "The widest gap: " if design.observed.size > 2 else ""
        return f"{lead}“{label}” is {observed} of the cases, against {expected} expected."
    groups = design.groups
    if not groups.panels:
        return _gap(groups, groups.counts, list(groups.names))
    pooled = [k for k, panel in enumerate(groups.panels) if panel == groups.panels[-1]]
    return f"{groups.panels[-1]}: {_gap(groups, groups.counts[pooled], [groups.names[k] for k in pooled])}"


def _gap(groups: Groups, counts: Floats, names: list[str]) -> str:
    totals = counts.sum(axis=1)
    shares = counts / totals[:, None]
    column = int(np.ptp(shares, axis=0).argmax()) if shares.shape[1] > 2 else 0
    order = np.argsort(shares[:, column], kind="stable").tolist()
    ends = (order[0], order[-1]) if len(names) > 2 else (0, 1)
    first, second = (f"{percentage(counts[k, column], totals[k])} for {names[k]}" for k in ends)
    range_of = f"runs from {first} to {second}" if len(names) > 2 else f"is {first} and {second}"
    return f"{'The widest gap: ' if shares.shape[1] > 2 else ''}“{groups.categories[column]}” {range_of}."
