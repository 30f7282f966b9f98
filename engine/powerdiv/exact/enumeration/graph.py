"""This module builds the network for Mehta and Patel's (1983) network algorithm.

Every table is a path through the network, with one edge for each free cell. A path is undecided while the bounds on
its score do not show whether it counts toward the p-value.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from powerdiv.basics.arrays import Floats, Ints
from powerdiv.basics.parallel import in_order
from powerdiv.basics.task_control import TaskControl
from powerdiv.exact.enumeration.budget import BUILT_EDGE, ROW_OF_A_NODE, STEP, TRIED_COUNT, Budget
from powerdiv.exact.enumeration.partials import Edges, sorting_order
from powerdiv.exact.enumeration.scores import LIMIT, NEGLIGIBLE, ScoredTable, too_large
from powerdiv.exact.enumeration.steps import Choices, Step, plan
from powerdiv.exact.ordering import log_total
from powerdiv.exact.segments import batches
from powerdiv.statistic.poisson import log_poisson_of_counts

MOST_EDGES = 9_000_000
_MOST_EDGES_IN_A_STEP = 2_000_000
_BATCH = 150_000


@dataclass(frozen=True, eq=False)
class Bounds:
    """The shortest-path and longest-path bounds: the least and greatest score between each node and one end."""

    least: Ints
    most: Ints

    def along(self, edges: Edges, nodes: int) -> "Bounds":
        """Return the bounds at the next level, which has `nodes` nodes and is reached by `edges`."""
        least, most = np.full(nodes, LIMIT), np.full(nodes, -LIMIT)
        np.minimum.at(least, edges.target, self.least.take(edges.source) + edges.score)
        np.maximum.at(most, edges.target, self.most.take(edges.source) + edges.score)
        return Bounds(least, most)


START = Bounds(np.zeros(1, dtype=np.int64), np.zeros(1, dtype=np.int64))


@dataclass(frozen=True, eq=False)
class Graph:
    """The network of undecided paths, with the log probability `log_settled` of the paths known to count toward p.

    `steps` holds the edges of each stage, and is empty if nothing is undecided. `pasts` holds the bounds on the
    score from the initial node to each level of nodes.
    """

    steps: list[Edges]
    pasts: list[Bounds]
    log_settled: float


@dataclass(frozen=True, eq=False)
class _Level:
    """The nodes at one level, with the probability of reaching each and the bounds on its score so far."""

    nodes: Ints
    reach: Floats
    past: Bounds


@dataclass(frozen=True, eq=False)
class _Batch:
    """The edges from one batch of nodes. Their targets are positions in this batch's own `next_nodes`."""

    edges: Edges
    next_nodes: Ints
    log_settled: float
    work: float


def _in_series(tables: Sequence[ScoredTable]) -> Iterator[tuple[ScoredTable, Step, int | None, bool]]:
    """Yield (table, step, first node, is last) for every step of every table.

    The first node is None unless the step begins its table. The flag is true only for the last step of the last
    table.
    """
    for table in tables:
        first, steps = plan(table)
        for number, step in enumerate(steps):
            yield table, step, None if number else first, table is tables[-1] and number == len(steps) - 1


def build(tables: Sequence[ScoredTable], most_edges: int, control: TaskControl, budget: Budget) -> Graph:
    """Build the network of undecided paths. Raise `OutOfReach` if it would have more than `most_edges` edges.

    Independent tables are joined in series: the terminal node of each is the initial node of the next.
    """
    arithmetic = tables[0].arithmetic
    level = _Level(np.zeros(1, dtype=np.int64), np.array([arithmetic.one]), START)
    made: list[Edges] = []
    pasts, settled = [START], [-np.inf]
    for table, step, first, is_last in _in_series(tables):
        budget.spend(STEP)
        if first is not None:
            level = replace(level, nodes=np.array([first]))
        log_floor = max(table.log_floor, *settled) - NEGLIGIBLE
        branch = partial(_branch, table, step, level, log_floor, is_last)
        parts, count = [], 0
        for batch in in_order(branch, _node_batches(step, level.nodes, log_floor)):
            control.check()
            budget.spend(batch.work)
            parts.append(batch)
            count += len(batch.edges.source)
            if count > min(most_edges, _MOST_EDGES_IN_A_STEP):
                raise too_large()
        settled.append(log_total([part.log_settled for part in parts]))
        if not count:
            return Graph([], [], log_total(settled))
        most_edges -= count
        nodes, edges = _merge(parts, control)
        arriving = arithmetic.times(level.reach.take(edges.source), edges.weight)
        reach = arithmetic.sum_by(edges.target, arriving, len(nodes))
        level = _Level(nodes, reach, level.past.along(edges, len(nodes)))
        made.append(edges)
        pasts.append(level.past)
    return Graph(made, pasts, log_total(settled))


def _likely_range(choices: Choices, depth: float) -> tuple[Ints, int]:
    """Return each node's lowest count whose probability can exceed e^−depth, and how many counts to try.

    The range comes from Bernstein's inequality, which applies because these counts are distributed as sums of
    independent trials.
    """
    spread = depth / 3 + np.sqrt(depth**2 / 9 + 2 * depth * choices.variance)
    low = np.maximum(choices.low, np.ceil(choices.mean - spread).astype(np.int64))
    high = np.minimum(choices.high, (choices.mean + spread).astype(np.int64))
    return low, max(int((high - low).max()) + 1, 1)


def _node_batches(step: Step, nodes: Ints, log_floor: float) -> list[slice]:
    width = (
        _likely_range(step.choices(nodes[:: 1 + len(nodes) // 200]), -log_floor)[1] if len(nodes) > 9 else 1
    )
    return batches(np.full(len(nodes), width + 4), _BATCH)


def _branch(
    table: ScoredTable, step: Step, level: _Level, log_floor: float, last: bool, part: slice
) -> _Batch:
    """Try every count at some nodes, as a matrix of nodes by counts, and keep the undecided edges."""
    arithmetic, choices = table.arithmetic, step.choices(level.nodes[part])
    log_reach = arithmetic.to_log(float(level.reach[part].max()))
    low, width = _likely_range(choices, max(log_reach - log_floor, 0))
    log_weight = np.repeat(-choices.log_total[:, None], width, axis=1)
    score, future = np.zeros((2, *log_weight.shape), dtype=np.int64)
    for quantity in choices.quantities:
        first = quantity.base + quantity.way * low
        log_weight += _runs(partial(log_poisson_of_counts, mean=quantity.mean), first, quantity.way, width)
        for total, cell in ((score, quantity.cell), (future, quantity.future)):
            if cell:
                total += _runs(cell.score, first, quantity.way, width)
    weight = arithmetic.from_log(log_weight)
    probability = arithmetic.times(weight, level.reach[part, None])
    future += score
    sure = future >= (LIMIT - level.past.least[part] - choices.other_rows)[:, None]
    # A count that breaks the margins makes some quantity negative, so its probability is zero.
    undecided = ~sure & (probability > arithmetic.from_log(np.array(log_floor)))
    if last:
        undecided &= score >= LIMIT - level.past.most[part, None]
    kept = np.flatnonzero(undecided)
    node, offset = np.divmod(kept, width)
    reached = choices.next_node.take(node) + choices.next_node_per_count * (low.take(node) + offset)
    distinct, target = np.unique(reached, return_inverse=True)
    edges = Edges(node + part.start, target, score.take(kept), weight.take(kept))
    log_settled = arithmetic.log_sum(probability.take(np.flatnonzero(sure)))
    work = len(low) * (len(table.cells) * ROW_OF_A_NODE + width * TRIED_COUNT) + len(kept) * BUILT_EDGE
    return _Batch(edges, step.canonical(distinct), log_settled, work)


def _runs(function: Callable[[Ints], NDArray[Any]], first: Ints, way: int, width: int) -> NDArray[Any]:
    """Return the matrix of function(first + way·k) for k < `width`, copying its rows from one table of values."""
    lowest = first if way > 0 else first - (width - 1)
    values = function(np.arange(lowest.min(), lowest.max() + width))
    windows = np.ndarray((len(values) - width + 1, width), values.dtype, values, strides=values.strides * 2)
    return np.asarray(windows[:, ::way][lowest - lowest.min()])


def _merge(parts: list[_Batch], control: TaskControl) -> tuple[Ints, Edges]:
    everything = np.sort(np.concatenate([part.next_nodes for part in parts]))
    nodes = everything[np.append(True, np.diff(everything) > 0)]
    targets = []
    for part in parts:
        control.check()
        targets.append(nodes.searchsorted(part.next_nodes).take(part.edges.target))
    edges = Edges(
        np.concatenate([part.edges.source for part in parts]),
        np.concatenate(targets),
        np.concatenate([part.edges.score for part in parts]),
        np.concatenate([part.edges.weight for part in parts]),
    )
    return nodes, by_target(edges, control)


def by_target(edges: Edges, control: TaskControl) -> Edges:
    """Return the edges sorted by their target nodes, as `Extension` needs them."""
    order = sorting_order(edges.target.astype(np.int64))
    control.check()
    source, target = (nodes.astype(np.int32).take(order) for nodes in (edges.source, edges.target))
    sorted_edges = Edges(source, target, edges.score.take(order), edges.weight.take(order))
    control.check()
    return sorted_edges
