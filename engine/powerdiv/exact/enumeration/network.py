"""This module runs the network algorithm, growing lists of partial tables from both ends until they meet.

Equal partial sums are merged and bounds prune the rest, which suits long, thin or sparse tables and goodness of
fit.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from powerdiv.basics.parallel import in_order
from powerdiv.basics.task_control import TaskControl
from powerdiv.exact.enumeration import graph
from powerdiv.exact.enumeration.budget import FOLLOWED_EDGE, JOINED_ENTRY, REVERSED_EDGE, SORTED_ENTRY, Budget
from powerdiv.exact.enumeration.partials import Edges, Entries, Extension, Partials, sort_entries
from powerdiv.exact.enumeration.scores import LIMIT, SCORE_BITS, ScoredTable, too_large
from powerdiv.exact.ordering import log_total
from powerdiv.exact.segments import batches, scattered

_MOST_STORED = 2_000_000
_MOST_AT_A_NODE = 1_000_000
_BATCH = 100_000
# The most steps that may remain between the two fronts. Each one holds a batch in memory, and multiplies the time.
_WIDEST_GAP = 20


class _Front:
    """The lists grown from one end of the network, with the steps ahead and bounds on the score beyond each step."""

    def __init__(
        self, table: ScoredTable, steps: list[Edges], beyond: list[graph.Bounds], budget: Budget
    ) -> None:
        self.budget = budget
        self.lists = Partials.start(table.arithmetic)
        self.steps, self.beyond, self.taken = steps, beyond, 0
        self._next: Extension | None = None

    def extend(self, lists: Partials, step: int) -> Extension:
        self.budget.spend(len(self.steps[step].source) * FOLLOWED_EDGE)
        rest = self.beyond[step]
        return Extension(lists, self.steps[step], high=LIMIT - rest.least, low=LIMIT - rest.most)

    def next(self) -> Extension:
        self._next = self._next or self.extend(self.lists, self.taken)
        return self._next

    def advance(self, control: TaskControl) -> bool:
        """Take the next step if its lists fit in memory, and return whether it was taken."""
        extension, arithmetic = self.next(), self.lists.arithmetic
        if extension.sizes.max() > _MOST_AT_A_NODE:
            return False
        parts, stored = [], 0
        groups = batches(extension.sizes, _BATCH)
        made = in_order(lambda targets: sort_entries(extension.of(targets), arithmetic), groups)
        for targets, part in zip(groups, made, strict=True):
            control.check()
            self.budget.spend(int(extension.sizes[targets].sum()) * SORTED_ENTRY)
            parts.append(part)
            stored += len(part.keys)
            if stored > _MOST_STORED:
                return False
        keys, weights = np.concatenate([p.keys for p in parts]), np.concatenate([p.weights for p in parts])
        self.lists, self._next = Partials(Entries(keys, weights), arithmetic), None
        self.taken += 1
        return True


def log_p(
    table: ScoredTable, control: TaskControl, budget: Budget, most_edges: int = graph.MOST_EDGES
) -> float:
    """Return the log of one table's exact p-value, by the network algorithm."""
    return log_p_of_sum([table], control, budget, most_edges)


def log_p_of_sum(
    tables: Sequence[ScoredTable], control: TaskControl, budget: Budget, most_edges: int = graph.MOST_EDGES
) -> float:
    """Return the log probability that the total score of independent tables is at least LIMIT."""
    network = graph.build(tables, most_edges, control, budget)
    if not network.steps:
        return network.log_settled
    budget.spend(sum(len(edges.source) for edges in network.steps) * REVERSED_EDGE)
    backward: list[Edges] = []
    futures = [graph.START]
    for edges, past in zip(network.steps[::-1], network.pasts[-2::-1], strict=True):
        backward.append(
            graph.by_target(Edges(edges.target, edges.source, edges.score, edges.weight), control)
        )
        futures.append(futures[-1].along(backward[-1], len(past.least)))
    fronts = [
        _Front(tables[0], network.steps, futures[-2::-1], budget),
        _Front(tables[0], backward, network.pasts[-2::-1], budget),
    ]

    growing = fronts.copy()
    while growing and (gap := len(backward) - 1 - sum(front.taken for front in fronts)):
        front = min(growing, key=partial(_next_size, control))
        # Lists grow toward the middle, so the remaining steps seldom cost on average less than half of the cheaper
        # next step.
        budget.foresee(gap * min(_next_size(control, each) for each in fronts) * SORTED_ENTRY / 2)
        if not front.advance(control):
            growing.remove(front)
    moving, waiting = sorted(fronts, key=partial(_next_size, control))
    steps_left = len(backward) - waiting.taken - moving.taken
    if steps_left > _WIDEST_GAP:
        raise too_large()
    crossed = _Crossing(moving, waiting.lists, control).log_weight(moving.next(), moving.taken, steps_left)
    return log_total([network.log_settled, crossed])


def _next_size(control: TaskControl, front: _Front) -> int:
    control.check()
    return int(front.next().sizes.sum())


class _Crossing:
    """A depth-first traversal of the steps that remain between the two fronts, which stores only batches.

    It extends the lists of `front` until they can be joined to the other front's lists, `waiting`.
    """

    def __init__(self, front: _Front, waiting: Partials, control: TaskControl) -> None:
        self._front, self._waiting, self._control, self._budget = front, waiting, control, front.budget
        self._start, self._done, self._samples = front.budget.spent, 0.0, 0

    def log_weight(self, extension: Extension, step: int, steps_left: int, share: float = 1.0) -> float:
        """Return the log weight of the paths through `extension` that count toward p.

        `share` is this extension's estimated fraction of the whole traversal, for progress reports and cost
        forecasts.
        """
        if steps_left == 1:
            return self._join(extension, share)
        arithmetic, finals = self._waiting.arithmetic, np.arange(len(extension.sizes)) << SCORE_BITS | LIMIT
        logs, entries = [], int(extension.sizes.sum())
        self._budget.foresee(entries * SORTED_ENTRY)
        for part in scattered(batches(extension.run_sizes, _BATCH)):
            self._control.check()
            batch = extension.runs(part)
            ended = Entries(
                np.append(batch.keys, finals), np.append(batch.weights, np.full(len(finals), arithmetic.zero))
            )
            self._budget.spend(len(ended.keys) * SORTED_ENTRY)
            lists = Partials(sort_entries(ended, arithmetic), arithmetic)
            self._control.check()
            onward = self._front.extend(lists, step + 1)
            logs.append(self.log_weight(onward, step + 1, steps_left - 1, share * len(batch.keys) / entries))
        return log_total(logs)

    def _join(self, extension: Extension, share: float) -> float:
        self._samples += 1
        self._budget.spend(int(extension.sizes.sum()) * JOINED_ENTRY)
        self._budget.extrapolate(self._start, self._done + share, self._samples)
        parts, logs = batches(extension.run_sizes, _BATCH), []
        for log in in_order(lambda part: self._waiting.join(extension.runs(part)), parts):
            logs.append(log)
            self._done += share / len(parts)
            self._control.report(self._done)
        return log_total(logs)
