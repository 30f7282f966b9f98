"""Exact p by growing lists of partial tables from both ends of the network until they meet.

Equal partial sums merge and bounds prune, which suits long, thin or sparse tables and goodness of fit.
"""

from functools import partial

import numpy as np

from powerdiv.basics.parallel import in_order
from powerdiv.basics.watch import Watch
from powerdiv.exact.enumeration import graph
from powerdiv.exact.enumeration.partials import Edges, Entries, Extension, Partials, sort_entries
from powerdiv.exact.enumeration.scores import LIMIT, SCORE_BITS, ScoredTable, too_large
from powerdiv.exact.ordering import log_total
from powerdiv.exact.segments import batches

_MOST_STORED = 2_000_000
_MOST_AT_A_NODE = 1_000_000
_BATCH = 100_000
# Each step across the gap holds a batch in memory, and multiplies the time.
_WIDEST_GAP = 20


class _Front:
    """The lists at one end, and the steps ahead of them with the bounds on what lies beyond each."""

    def __init__(self, table: ScoredTable, steps: list[Edges], beyond: list[graph.Bounds]) -> None:
        self.lists = Partials.start(table.arithmetic)
        self.steps, self.beyond, self.taken = steps, beyond, 0
        self._next: Extension | None = None

    def extend(self, lists: Partials, step: int) -> Extension:
        rest = self.beyond[step]
        return Extension(lists, self.steps[step], high=LIMIT - rest.least, low=LIMIT - rest.most)

    def next(self) -> Extension:
        self._next = self._next or self.extend(self.lists, self.taken)
        return self._next

    def advance(self, watch: Watch) -> bool:
        """Take the next step if its lists fit in memory."""
        extension, arithmetic = self.next(), self.lists.arithmetic
        if extension.sizes.max() > _MOST_AT_A_NODE:
            return False
        parts, stored = [], 0
        for part in in_order(
            lambda targets: sort_entries(extension.of(targets), arithmetic), batches(extension.sizes, _BATCH)
        ):
            watch.check()
            parts.append(part)
            stored += len(part.keys)
            if stored > _MOST_STORED:
                return False
        keys, weights = np.concatenate([p.keys for p in parts]), np.concatenate([p.weights for p in parts])
        self.lists, self._next = Partials(Entries(keys, weights), arithmetic), None
        self.taken += 1
        return True


def log_p(table: ScoredTable, watch: Watch, most_edges: int = graph.MOST_EDGES) -> float:
    network = graph.build(table, most_edges, watch)
    if not network.steps:
        return network.log_settled
    backward: list[Edges] = []
    futures = [graph.START]
    for edges, past in zip(network.steps[::-1], network.pasts[-2::-1], strict=True):
        backward.append(graph.by_target(Edges(edges.target, edges.source, edges.score, edges.weight), watch))
        futures.append(futures[-1].along(backward[-1], len(past.least)))
    fronts = [_Front(table, network.steps, futures[-2::-1]), _Front(table, backward, network.pasts[-2::-1])]

    growing = fronts.copy()
    while growing and sum(front.taken for front in fronts) < len(backward) - 1:
        front = min(growing, key=partial(_next_size, watch))
        if not front.advance(watch):
            growing.remove(front)
    moving, waiting = sorted(fronts, key=partial(_next_size, watch))
    steps_left = len(backward) - waiting.taken - moving.taken
    if steps_left > _WIDEST_GAP:
        raise too_large()
    crossed = _cross(moving, moving.next(), moving.taken, steps_left, waiting.lists, watch, (0.0, 1.0))
    return log_total([network.log_settled, crossed])


def _next_size(watch: Watch, front: _Front) -> int:
    watch.check()
    return int(front.next().sizes.sum())


def _cross(
    front: _Front,
    extension: Extension,
    step: int,
    steps_left: int,
    waiting: Partials,
    watch: Watch,
    progress: tuple[float, float],
) -> float:
    """Carry a front over the gap to the waiting lists, depth first, so that only batches are stored."""
    parts = batches(extension.run_sizes, _BATCH)
    done, share = progress[0], progress[1] / len(parts)
    logs = []
    if steps_left == 1:
        for log in in_order(lambda part: waiting.join(extension.runs(part)), parts):
            logs.append(log)
            watch.report(done + share * len(logs))
        return log_total(logs)
    arithmetic, finals = waiting.arithmetic, np.arange(len(extension.sizes)) << SCORE_BITS | LIMIT
    for part in parts:
        watch.check()
        batch = extension.runs(part)
        ended = Entries(
            np.append(batch.keys, finals), np.append(batch.weights, np.full(len(finals), arithmetic.zero))
        )
        lists = Partials(sort_entries(ended, arithmetic), arithmetic)
        watch.check()
        inner = (done + share * len(logs), share)
        logs.append(
            _cross(front, front.extend(lists, step + 1), step + 1, steps_left - 1, waiting, watch, inner)
        )
    return log_total(logs)
