"""This module recognises the remaining kinds of row that do not count a category.

They are expected values, missing answers, comments, facts such as years, means, and further variables of the same
cases.
"""

from collections.abc import Iterator

import numpy as np

from powerdiv.reading.counts import Label
from powerdiv.reading.layouts import words
from powerdiv.reading.layouts.block import CountBlock
from powerdiv.reading.layouts.evidence import Belief, RoleProposal, belief_from, log_odds
from powerdiv.reading.layouts.sequences import is_year


def expected_values(block: CountBlock) -> Iterator[RoleProposal]:
    """Propose one of two rows of whole numbers as the expected values of the other, by their names and their sums.

    Two samples can have the same size, so equal sums alone prove nothing.
    """
    if len(block.keys) != 2:
        return
    for own, other in ((0, 1), (1, 0)):
        name, other_name = block.names[own], block.names[other]
        n, total = np.nansum(block.values[[own, other]], axis=1)
        is_count, is_named = (
            words.is_observed(name) or words.is_frequency(name),
            words.is_expected(other_name),
        )
        is_whole = abs(total - n) <= block.cells.shape[1] / 2  # Each may have been rounded.
        is_ratio = is_count and words.is_rate(other_name)
        if is_named and is_count and (is_whole or total == 100):
            yield RoleProposal(Belief.KNOWN, [other], "expected", "expected values")
        elif (is_named and (is_count or is_whole)) or is_ratio or (is_whole and name.lower() == "observed"):
            yield RoleProposal(Belief.LIKELY, [other], "expected", "expected values")
        elif other_name.lower() == "expected":
            yield RoleProposal(Belief.POSSIBLE, [other], "expected", "expected values")


def missing_answers(block: CountBlock) -> Iterator[RoleProposal]:
    """Propose the rows labelled NA, "(blank)" or the like as missing answers.

    Programs print the cases with no value last, and there are usually few, so either sign makes a doubtful name
    likely. One of only two categories is never proposed.
    """
    for place in range(len(block.keys[0])):
        labels = [key[place] for key in block.keys]
        levels = list(dict.fromkeys(labels))
        for level in filter(lambda x: words.is_missing_mark(x) or words.may_be_missing(x), levels):
            rows = [row for row, label in enumerate(labels) if label == level]
            sizes = {x: np.nansum(block.values[np.array(labels) == x]) for x in levels}
            if len(levels) < 3:
                continue
            if words.is_missing_mark(level):
                yield RoleProposal(Belief.KNOWN, rows, "missing", "missing answers")
            elif level == levels[-1] or sizes[level] == min(sizes.values()):
                yield RoleProposal(Belief.LIKELY, rows, "missing", "missing answers")
            elif level.lower() != "missing":
                yield RoleProposal(Belief.POSSIBLE, rows, "missing", "missing answers")


def text_columns(block: CountBlock) -> Iterator[RoleProposal]:
    """Propose leaving out columns of text, such as comments, prices, intervals and p-values like <0.001.

    A column of counts that are withheld, or in which some are mistyped, is not proposed.
    """
    cells, named = block.cells, block.named(words.is_statistic)
    for row in np.flatnonzero(cells["is_text"].any(axis=1)).tolist() if block.is_turned else ():
        if row in named and not (block.values[row] >= 1).any():
            yield RoleProposal(Belief.KNOWN, [row], "derived", "statistics")
        elif np.isnan(block.values[row]).all() and not cells["is_withheld"][row].any() and cells.shape[1] > 1:
            yield RoleProposal(Belief.KNOWN, [row], "ignored", "text")


def facts_about_rows(block: CountBlock) -> Iterator[RoleProposal]:
    """Propose leaving out columns such as Year, ID and Dose, which describe the rows and count nothing.

    The proposal is likely if their numbers are years or run in order. A name that recurs in another, as Score does
    beside No score, is a category, and is not proposed.
    """
    if not (block.is_turned and all(map(any, block.column_keys))):
        return
    for row in block.named(words.is_fact_about_a_row):
        name, values = block.names[row].lower(), block.values[row]
        if sum(name in other.lower().split() for other in block.names) > 1 or len(values) < 2:
            continue
        is_ordered = len(values) > 2 and len({*np.sign(np.diff(values))}) == 1
        if all(map(is_year, values)) or is_ordered:
            yield RoleProposal(Belief.LIKELY, [row], "ignored", "labels")
        elif row > 0:
            yield RoleProposal(Belief.POSSIBLE, [row], "ignored", "something other than counts")


def means(block: CountBlock) -> Iterator[RoleProposal]:
    """Propose as derived a row with a name such as Mean that is within 0.5 of the mean of the other rows."""
    for row in block.named(words.is_mean) if len(block.keys) > 2 else ():
        if (np.abs(block.values[row] - block.values[block.others([row])].mean(axis=0)) <= 0.5).all():
            yield RoleProposal(Belief.LIKELY, [row], "derived", "means")


def second_variable(block: CountBlock) -> Iterator[RoleProposal]:
    """Propose leaving out the later rows, if they count the same cases again by another variable.

    The sign is that their sums repeat those of the rows before, or nearly do under a heading.
    """
    values = np.nan_to_num(block.values)
    if len(block.keys[0]) > 1 or not all(block.names) or values.shape[1] < 2:
        return
    sums, is_heading = values.cumsum(axis=0), np.asarray(np.isnan(block.values).all(axis=1))
    for start in range(2, len(values) - 1):
        first, later = sums[start - 1], sums[start + 1 :] - sums[start - 1]
        if is_heading[start] and first.any() and np.isclose(later, first, rtol=0.1).all(axis=1).any():
            belief = Belief.LIKELY
        elif (later == first).all(axis=1).any() and len(np.unique(values, axis=0)) == len(values):
            belief = Belief.POSSIBLE if belief_from(log_odds(first, values)) >= Belief.LIKELY else Belief.NONE
        else:
            continue
        yield RoleProposal(belief, list(block.rows[start:]), "ignored", "another variable of the same cases")
        return


def variables_as_layers(block: CountBlock) -> Iterator[RoleProposal]:
    """Propose, as a possibility, that the layers after the first are other variables of the same cases.

    A paper lists several variables of the same cases just as it would layers. Their column sums then agree.
    """
    outer = [key[0] for key in block.keys]
    if (
        block.is_turned
        or len(block.keys[0]) != 2
        or len(block.column_keys) < 2
        or isinstance(outer[0], Label)
    ):
        return
    sums = [np.nansum(block.values[np.array(outer) == name], axis=0) for name in dict.fromkeys(outer)]
    if np.allclose(sums, sums[0], rtol=0.02):
        rows = [row for row, name in enumerate(outer) if name != outer[0]]
        yield RoleProposal(Belief.POSSIBLE, rows, "ignored", "another variable of the same cases")
