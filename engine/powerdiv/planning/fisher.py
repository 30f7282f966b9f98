"""This module runs the Fisher-Freeman-Halton test on thousands of simulated tables at once."""

from __future__ import annotations  # So that naming np.random does not load it.

import math

import numpy as np

from powerdiv.basics.arrays import Bools, Floats, Ints
from powerdiv.basics.indexing import starts_of
from powerdiv.basics.special import special
from powerdiv.basics.task_control import TaskControl
from powerdiv.designs.nulls.listing import every_table
from powerdiv.designs.nulls.margins import draw_with_margins
from powerdiv.exact.segments import batches
from powerdiv.planning.batch import Batch
from powerdiv.planning.population import Population

# Listing is the quicker way while a typical table has no more than this many others with its margins.
_MOST_LISTED = 600
_CELLS_AT_ONCE = 500_000
# A Monte Carlo test draws enough tables to expect this many hits at p = α: 999 at α = 0.05.
_HITS_AT_ALPHA = 50
# It stops early once so few hits would have had less than this chance at p = α.
_RISK = 1e-4


def can_list(population: Population, n: int) -> bool:
    """Return whether a typical table of `n` cases shares its margins with few enough tables to enumerate them."""
    rows, columns = (np.sort(n * population.probabilities.sum(axis=axis)) for axis in (1, 0))
    return bool(np.log(np.minimum.outer(rows[:-1], columns[:-1]) + 1).sum() <= math.log(_MOST_LISTED))


def rejections(
    batch: Batch, alpha: float, exact: bool, random: np.random.Generator, control: TaskControl
) -> Bools:
    """Return whether the Fisher-Freeman-Halton test rejects each table of the batch at level `alpha`.

    The p-values are enumerated if `exact`, and otherwise a Monte Carlo test with early stopping is used.
    """
    rows, columns = np.sort(batch.rows, axis=0), np.sort(batch.columns, axis=0)
    # Σ ln O! grows as a table gets less likely. Ties count.
    bars = _improbability(batch.tables) * (1 - 1e-14) - 1e-10
    if exact:
        return _listed_p(rows, columns, bars, control) <= alpha * (1 + 1e-12)
    return _monte_carlo_rejections(rows, columns, bars, alpha, random, control)


def _improbability(tables: Ints) -> Floats:
    cells = tables.reshape(-1, tables.shape[-1])
    most = int(cells.max())
    logs = (
        special.gammaln(np.arange(1, most + 2)).take(cells)
        if most < cells.size
        else special.gammaln(cells + 1)
    )
    return np.asarray(logs.sum(axis=0))


def _listed_p(rows: Ints, columns: Ints, bars: Floats, control: TaskControl) -> Floats:
    most = (np.minimum(rows[:-1, None], columns[:-1]) + 1).prod(axis=(0, 1))
    p = []
    for part in batches(most * len(rows) * len(columns), _CELLS_AT_ONCE):
        listed = every_table(rows[:, part], columns[:, part], math.inf, control)
        assert listed is not None
        case, tables = listed
        scores = _improbability(tables)
        weights = np.exp(np.minimum.reduceat(scores, starts_of(np.bincount(case))[:-1]).take(case) - scores)
        p.append(np.bincount(case, weights * (scores >= bars[part].take(case))) / np.bincount(case, weights))
    return np.concatenate(p)


def _monte_carlo_rejections(
    rows: Ints, columns: Ints, bars: Floats, alpha: float, random: np.random.Generator, control: TaskControl
) -> Bools:
    draws = math.ceil(_HITS_AT_ALPHA / alpha - 1e-9) - 1
    hits, undecided, done = np.zeros(len(bars), dtype=np.int64), np.arange(len(bars)), 0
    rejected = np.zeros(len(bars), dtype=np.bool_)
    while done < draws and len(undecided):
        control.check()
        each = min(
            max(_CELLS_AT_ONCE // (len(undecided) * len(rows) * len(columns)), 1), draws - done, 10 + done
        )
        margins = (np.repeat(margin[:, undecided], each, axis=1) for margin in (rows, columns))
        scores = _improbability(draw_with_margins(random, next(margins), next(margins), control)).reshape(
            -1, each
        )
        hits[undecided] += (scores >= bars[undecided, None]).sum(axis=1)
        done += each
        count = hits[undecided]
        chance = special.bdtr(np.arange(count.max() + 1), done, alpha).take(count)
        rejected[undecided] = (chance < _RISK) | ((done == draws) & (count < _HITS_AT_ALPHA))
        undecided = undecided[(chance >= _RISK) & (chance <= 1 - _RISK) & (count < _HITS_AT_ALPHA)]
    return rejected
