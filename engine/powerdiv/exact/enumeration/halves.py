"""This module computes the exact p-value of a table with four columns, by a meet-in-the-middle algorithm.

The table is split into a left and a right pair of columns. Given the left pair's row sums, the two halves are
independent, so one half's scores are listed and sorted, and the other half's are looked up in that list. In this
module, a "case" is one vector of such row sums.

Nothing is kept from one batch of cases to the next, so memory use stays small. Each half is itself made by joining
its top rows to a sorted list of its bottom rows, which generates only the entries that are still undecided.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from powerdiv.basics.arrays import Bools, Floats, Ints
from powerdiv.basics.indexing import ranges, starts_of
from powerdiv.basics.parallel import in_order
from powerdiv.basics.task_control import TaskControl
from powerdiv.exact.arithmetic import Arithmetic
from powerdiv.exact.enumeration.budget import HALF_EDGE, HALF_ENTRY, ROW_SUM, SORTED_ENTRY, Budget
from powerdiv.exact.enumeration.partials import Edges, Extension, Partials, sort_entries
from powerdiv.exact.enumeration.scores import LIMIT, CellScores, ScoredTable, too_large
from powerdiv.exact.ordering import log_total
from powerdiv.exact.segments import batches, scattered
from powerdiv.statistic.poisson import log_poisson, log_poisson_of_counts

_MOST_ROW_SUMS = 3_000_000
_MOST_AT_ONCE = 1_000_000
_EDGES_IN_A_BATCH = 150_000
_ENTRIES_IN_A_BATCH = 200_000


class _Pair:
    """The two cells of one row in one half. `both` holds their smallest combined score for each row sum."""

    def __init__(self, first: CellScores, second: CellScores, arithmetic: Arithmetic) -> None:
        self.first, self.second, self.both = first, second, first.merged(second)
        self.weights = [
            arithmetic.from_log(log_poisson(np.arange(cell.low, cell.high + 1), cell.expected))
            for cell in (first, second)
        ]

    def count_range(self, sums: Ints) -> tuple[Ints, Ints]:
        """Return the first cell's lowest and highest possible count for each row sum."""
        first, second = self.first, self.second
        return np.maximum(first.low, sums - second.high), np.minimum(first.high, sums - second.low)


@dataclass(frozen=True, eq=False)
class _Bottoms:
    """The lists of partial tables for a half's bottom rows, shared by the cases with the same sums in those rows.

    Each such group of cases has one list for each total, from `fewest` to `most`, that the rows put in the first
    column.
    """

    lists: Partials
    group_of_case: Ints
    fewest: Ints
    most: Ints


@dataclass(frozen=True, eq=False)
class _Half:
    """A pair of columns, where `total` is the first column's total. Row sums have the shape (rows, cases)."""

    rows: list[_Pair]
    total: int
    arithmetic: Arithmetic

    def least(self, sums: Ints) -> Ints:
        """Return a lower bound on each row's score in each case."""
        return np.array([row.both.score(s) for row, s in zip(self.rows, sums, strict=True)])

    def count_ranges(self, sums: Ints) -> Ints:
        """Return the first column's lowest and highest count in each row, in the shape (2, rows, cases)."""
        return np.stack([row.count_range(s) for row, s in zip(self.rows, sums, strict=True)], axis=1)

    def extension(self, sums: Ints, high: Ints, control: TaskControl, tally: Budget) -> Extension:
        """Return this half's entries for each case, with the scores of `high` or more merged into the entry at
        LIMIT.
        """
        top, least, (lows, highs) = len(self.rows) // 2, self.least(sums), self.count_ranges(sums)
        zero = np.zeros(1, dtype=np.int64)
        below = _Bottoms(Partials.start(self.arithmetic), np.zeros_like(high), zero, zero)
        for i in reversed(range(top, len(self.rows))):
            is_first = _starts_group(sums[i:])
            firsts = np.flatnonzero(is_first)
            fewest = np.maximum(lows[i:].sum(axis=0), self.total - highs[:i].sum(axis=0))
            fewest = np.minimum.reduceat(fewest, firsts)
            most = np.minimum(highs[i:].sum(axis=0)[firsts], self.total)
            sizes = np.maximum(most - fewest + 1, 1)
            room = np.maximum.reduceat(high - least[:i].sum(axis=0), firsts)
            edges = self._edges(range(i, i + 1), sums, np.repeat(firsts, sizes), ranges(fewest, sizes), below)
            grown = Extension(below.lists, edges, np.repeat(room, sizes))
            if grown.sizes.sum() > _MOST_AT_ONCE:
                raise too_large()
            tally.spend(len(edges.source) * HALF_EDGE + int(grown.sizes.sum()) * SORTED_ENTRY)
            lists = Partials(sort_entries(grown.everything(), self.arithmetic), self.arithmetic)
            below = _Bottoms(lists, np.cumsum(is_first) - 1, fewest, fewest + sizes - 1)
            control.check()
        edges = self._edges(range(top), sums, np.arange(len(high)), np.full(len(high), self.total), below)
        tally.spend(len(edges.source) * HALF_EDGE)
        return Extension(below.lists, edges, high)

    def _edges(self, rows: range, sums: Ints, cases: Ints, totals: Ints, below: _Bottoms) -> Edges:
        """Return an edge for each way to fill `rows` that, with the rows below, gives a target its column total."""
        times, target = self.arithmetic.times, np.arange(len(cases))
        group = below.group_of_case.take(cases)
        first_list, spread = (
            starts_of(below.most - below.fewest + 1).take(group),
            (below.most - below.fewest).take(group),
        )
        spare = totals - below.fewest.take(group)
        score, weight = np.zeros_like(target), np.full(len(target), self.arithmetic.one)
        for i in rows:
            row, s = self.rows[i], sums[i].take(cases).take(target)
            low, high = row.count_range(s)
            if i == rows[-1]:
                low = np.maximum(low, spare - spread.take(target))
            sizes = np.maximum(np.minimum(high, spare) - low + 1, 0)
            if sizes.sum() > _MOST_AT_ONCE:
                raise too_large()
            first = ranges(low - row.first.low, sizes)
            second = np.repeat(s - row.both.low, sizes) - first
            target, spare = np.repeat(target, sizes), np.repeat(spare - row.first.low, sizes) - first
            score = np.repeat(score, sizes) + row.first.scores.take(first) + row.second.scores.take(second)
            weight = times(
                np.repeat(weight, sizes), times(row.weights[0].take(first), row.weights[1].take(second))
            )
        return Edges(first_list.take(target) + spare, target, score, weight)


def _starts_group(sums: Ints) -> Bools:
    return np.append(True, (sums[:, 1:] != sums[:, :-1]).any(axis=0))


def log_p(table: ScoredTable, log_normaliser: float, control: TaskControl, budget: Budget) -> float:
    """Return the log of the exact p-value of a table with four columns or four rows.

    `log_normaliser` is that of the design's null model.
    """
    cells, row_totals, totals = table.cells, table.row_totals, table.column_totals
    if len(totals) != 4:
        cells, row_totals, totals = [list(column) for column in zip(*cells, strict=True)], totals, row_totals
    left, right = (
        _Half([_Pair(row[a], row[b], table.arithmetic) for row in cells], int(totals[a]), table.arithmetic)
        for a, b in ((0, 1), (2, 3))
    )
    sums, log_settled = _open_row_sums(left, right, row_totals, int(totals[:2].sum()), control, budget)
    if not sums.size:
        return log_settled
    rest = row_totals[:, None] - sums
    parts = batches(
        np.maximum(_edge_counts(left, sums, control), _edge_counts(right, rest, control)), _EDGES_IN_A_BATCH
    )
    logs, start, left_over = [], budget.spent, budget.left
    for log, work in in_order(
        lambda part: _meet(left, right, sums[:, part], rest[:, part], control, Budget(left_over)),
        scattered(parts),
    ):
        logs.append(log)
        budget.spend(work)
        budget.extrapolate(start, len(logs) / len(parts), len(logs))
        control.report(len(logs) / len(parts))
    return log_total([log_settled, log_total(logs) - log_normaliser])


def _edge_counts(half: _Half, sums: Ints, control: TaskControl) -> Ints:
    """Return roughly how many edges each case adds to a batch."""
    control.check()
    top = len(sums) // 2
    lows, highs = half.count_ranges(sums)
    ways = highs - lows + 1
    shared = ways[top] * np.minimum(ways[top:].sum(axis=0), half.total)
    return np.asarray(ways[:top].prod(axis=0) + shared * _starts_group(sums[top:]))


def _meet(
    left: _Half, right: _Half, sums: Ints, rest: Ints, control: TaskControl, tally: Budget
) -> tuple[float, float]:
    """Join the two halves for one batch of cases, and return the log weight that counts toward p and the work done.

    Batches run in parallel, so each counts its work in a separate `tally`.
    """
    sides = (
        left.extension(sums, LIMIT - right.least(rest).sum(axis=0), control, tally),
        right.extension(rest, LIMIT - left.least(sums).sum(axis=0), control, tally),
    )
    fewer, more = sorted(sides, key=lambda side: int(side.sizes.sum()))
    if (fewer.sizes + more.sizes).max() > 2 * _MOST_AT_ONCE:
        raise too_large()
    tally.spend(int(fewer.sizes.sum()) * SORTED_ENTRY + int(more.sizes.sum()) * HALF_ENTRY)
    logs = []
    for cases in batches(fewer.sizes + more.sizes, _ENTRIES_IN_A_BATCH):
        control.check()
        lists = Partials(sort_entries(fewer.of(cases, cases.start), left.arithmetic), left.arithmetic)
        logs.append(lists.join(more.of(cases, cases.start)))
    return float(np.logaddexp.reduce(logs)), tally.spent


def _open_row_sums(
    left: _Half, right: _Half, row_totals: Ints, total: int, control: TaskControl, budget: Budget
) -> tuple[Ints, float]:
    """Return the left row sums that are undecided, and the log probability of those that always count toward p.

    Rows are filled from the last upward, so that cases with the same bottom rows are adjacent.
    """
    share = total / row_totals.sum()
    sums = np.zeros((0, 1), dtype=np.int64)
    bound, log_probability = np.zeros(1, dtype=np.int64), np.zeros(1)
    settled = []
    for i in reversed(range(len(row_totals))):
        a, b, own, above = (
            left.rows[i].both,
            right.rows[i].both,
            int(row_totals[i]),
            int(row_totals[:i].sum()),
        )
        need = total - sums.sum(axis=0)
        low = np.maximum(need - above, max(a.low, own - b.high))
        sizes = np.maximum(np.minimum(need, min(a.high, own - b.low)) - low + 1, 0)
        budget.spend(int(sizes.sum()) * ROW_SUM)
        binomial = partial(_log_binomial, share=share)
        kept, count = [(np.zeros((len(sums) + 1, 0), dtype=np.int64), bound[:0], log_probability[:0])], 0
        for part in batches(sizes, 50_000):
            control.check()
            case, s = np.repeat(np.arange(part.start, part.stop), sizes[part]), ranges(low[part], sizes[part])
            logs = (log_probability[part] - binomial(need[part], own + above)).take(case - part.start)
            logs += binomial(s, own) + binomial(need.take(case) - s, above)
            bounds = bound.take(case) + a.score(s) + b.score(own - s)
            stays = bounds < LIMIT
            settled.append(log_total(logs[~stays]))
            kept.append((np.vstack([s[stays], sums[:, case[stays]]]), bounds[stays], logs[stays]))
            if (count := count + int(stays.sum())) * len(row_totals) > _MOST_ROW_SUMS * 2:
                raise too_large()
        sums, bound, log_probability = (np.concatenate(pieces, axis=-1) for pieces in zip(*kept, strict=True))
    return sums, log_total(settled)


def _log_binomial(counts: Ints, trials: int, share: float) -> Floats:
    if trials == 0 or not len(counts):
        return np.zeros(len(counts))
    others = log_poisson_of_counts(trials - counts, trials * (1 - share))
    return log_poisson_of_counts(counts, trials * share) + others - log_poisson(trials, trials)
