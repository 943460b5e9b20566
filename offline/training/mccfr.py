"""External-sampling Monte Carlo CFR (Lanctot et al., 2009), with Pluribus's regret pruning.

The cost is in cache misses, so the walk is breadth first and several traversals share it: a node's cells
are prefetched when it joins a queue, and have arrived when it leaves. Threads share the cells without locks.
"""

from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from bot.jit import Array, hot_kernel, inline_kernel
from offline.training.layout import Layout

REGRET, VISITS = 0, 1
"""The columns of the cells."""

_DEALS_AT_ONCE = 4
_PRUNED_SHARE = 0.95
_TREMBLE_RATE = 0.02
_OWN, _OTHER, _OUTCOMES = range(3)
_TINY = np.float32(1e-12)
"""Stands in for regrets up to zero, so that a row without a positive one plays evenly."""

_VISIT = np.dtype(
    [
        ("node", "u4"),
        ("cell", "u4"),
        ("lane", "u4"),  # 2 * deal + the seat that learns
        ("result", "u4"),  # The outcome that receives this node's value.
        ("outcomes", "u4"),  # The first of its own actions' outcomes.
        ("weight", "f4"),
    ],
    align=True,
)
_OUTCOME = np.dtype([("probability", "f4"), ("value", "f4")], align=True)


class Deals(NamedTuple):
    buckets: Array
    """[deal, seat, street]"""
    edges: Array
    """[deal, street]: seat 0's expected result, from -1 to 1, of a showdown agreed on that street."""


class Step(NamedTuple):
    """How one batch counts."""

    weight: np.float32
    prune_below: np.float32
    tremble: np.float32


class Scratch(NamedTuple):
    """One thread's working memory."""

    queues: Array
    outcomes: Array
    lengths: Array
    runs: Array
    edges: Array
    limits: Array
    random: Array

    @classmethod
    def of(cls, layout: Layout) -> "Scratch":
        lanes, blocks = 2 * _DEALS_AT_ONCE, len(layout.widths)
        return cls(
            queues=np.zeros((2, lanes * len(layout.nodes)), _VISIT),
            outcomes=np.zeros(1 + lanes * layout.widths.sum(), _OUTCOME),
            lengths=np.zeros(3, np.uint64),
            runs=np.zeros((lanes, blocks), np.uint32),
            edges=np.zeros((lanes, blocks // 2), np.float32),
            limits=np.zeros(lanes, np.float32),
            random=np.zeros(1, np.uint64),
        )


@hot_kernel
def iterate(layout: Layout, cells: Array, deals: Deals, step: Step, scratch: Scratch) -> None:
    """Traverse each deal once for each seat."""
    lengths = scratch.lengths
    for first in range(0, len(deals.edges), _DEALS_AT_ONCE):
        # Outcome 0 takes the values that nobody needs.
        lengths[_OWN], lengths[_OTHER], lengths[_OUTCOMES] = 0, 0, 1
        for lane in range(2 * min(_DEALS_AT_ONCE, len(deals.edges) - first)):
            deal = first + lane // 2
            for block in range(len(layout.widths)):
                bucket = deals.buckets[deal, block & 1, block >> 1]
                scratch.runs[lane, block] = layout.starts[block] + bucket * layout.widths[block]
                scratch.edges[lane, block >> 1] = deals.edges[deal, block >> 1] * (1 - 2 * (lane & 1))
            scratch.limits[lane] = step.prune_below if _draw(scratch) < _PRUNED_SHARE else -np.inf
            _enqueue(layout, cells, scratch, 0, lane, 0, step.weight)
        own = other = 0
        while own < np.int64(lengths[_OWN]) or other < np.int64(lengths[_OTHER]):
            while own < np.int64(lengths[_OWN]):
                _try_every_action(layout, cells, scratch, scratch.queues[_OWN, np.uint64(own)])
                own += 1
            while other < np.int64(lengths[_OTHER]):
                _sample_action(layout, cells, step, scratch, scratch.queues[_OTHER, np.uint64(other)])
                other += 1
        for index in range(own - 1, -1, -1):
            _update_regrets(layout, cells, scratch, scratch.queues[_OWN, np.uint64(index)])


@inline_kernel
def _enqueue(
    layout: Layout, cells: Array, scratch: Scratch, decision: int, lane: int, result: int, weight: Any
) -> None:
    node = layout.nodes[np.uint64(decision)]
    cell = scratch.runs[np.uint64(lane), node.block] + node.column
    _prefetch(cells.ctypes.data + 8 * np.int64(cell))
    _prefetch(cells.ctypes.data + 8 * np.int64(cell + node.actions) - 1)
    queue = np.uint64((np.int64(node.block) ^ np.int64(lane)) & 1)
    visit = scratch.queues[queue, scratch.lengths[queue]]
    scratch.lengths[queue] += np.uint64(1)
    visit.node, visit.cell, visit.lane, visit.result, visit.weight = decision, cell, lane, result, weight


@inline_kernel
def _try_every_action(layout: Layout, cells: Array, scratch: Scratch, visit: Any) -> None:
    node, cell, lane, weight = layout.nodes[visit.node], visit.cell, visit.lane, visit.weight
    first, folds, endings = scratch.lengths[_OUTCOMES], node.folds, node.endings
    visit.outcomes = first
    scratch.lengths[_OUTCOMES] = first + node.actions
    # Where these two actions do not end the hand, their children overwrite the values.
    scratch.outcomes[first].value = -node.fold_stake
    scratch.outcomes[first + folds].value = node.call_stake * scratch.edges[lane, node.block >> 1]
    for action in range(node.actions):
        scratch.outcomes[first + action].probability = max(cells[cell + action, REGRET], _TINY)
    limit = scratch.limits[lane] if node.block < len(layout.widths) - 2 else np.float32(-np.inf)
    for action in range(endings, node.actions):
        if cells[cell + action, REGRET] < limit:
            scratch.outcomes[first + action].probability = 0
        else:
            _enqueue(layout, cells, scratch, node.children + action - endings, lane, first + action, weight)


@inline_kernel
def _sample_action(layout: Layout, cells: Array, step: Step, scratch: Scratch, visit: Any) -> None:
    node, cell, lane, weight = layout.nodes[visit.node], visit.cell, visit.lane, visit.weight
    actions, endings = np.int64(node.actions), np.int64(node.endings)
    total = np.float32(0)
    for action in range(node.actions):
        total += max(cells[cell + action, REGRET], _TINY)
    scale, left, chosen = weight / total, _draw(scratch) * total, 0
    for action in range(node.actions):
        share = max(cells[cell + action, REGRET], _TINY)
        cells[cell + action, VISITS] += scale * share
        left -= share
        chosen += left >= 0
    chosen = min(chosen, actions - 1)
    if chosen >= endings:
        _enqueue(
            layout, cells, scratch, np.int64(node.children) + chosen - endings, lane, visit.result, weight
        )
    else:
        # The mean over both ways to end the hand has less variance than the one that was drawn.
        fold = max(cells[cell, REGRET], _TINY) * np.float32(node.folds)
        call = max(cells[cell + node.folds, REGRET], _TINY) * np.float32(node.endings > node.folds)
        showdown = node.call_stake * scratch.edges[lane, node.block >> 1]
        scratch.outcomes[visit.result].value = (fold * node.fold_stake + call * showdown) / (fold + call)
    # Replies to a line that the opponent has dropped would stay as they were early on. So now and then a
    # second line is followed too, with little weight, and its value is thrown away.
    draw = _draw(scratch)
    if draw < _TREMBLE_RATE and step.tremble > 0:
        stray = min(np.int64(draw / _TREMBLE_RATE * actions), actions - 1)
        if stray >= endings and stray != chosen:
            weight = np.float32(weight * step.tremble / _TREMBLE_RATE)
            _enqueue(layout, cells, scratch, np.int64(node.children) + stray - endings, lane, 0, weight)


@inline_kernel
def _update_regrets(layout: Layout, cells: Array, scratch: Scratch, visit: Any) -> None:
    actions, cell, first = layout.nodes[visit.node].actions, visit.cell, visit.outcomes
    value, total = np.float32(0), _TINY * _TINY
    for action in range(actions):
        outcome = scratch.outcomes[first + action]
        value += outcome.probability * outcome.value
        total += outcome.probability
    value /= total
    scratch.outcomes[visit.result].value = value
    for action in range(actions):
        outcome = scratch.outcomes[first + action]
        gain = outcome.value - value if outcome.probability > 0 else np.float32(0)
        cells[cell + action, REGRET] += visit.weight * gain


@inline_kernel
def _draw(scratch: Scratch) -> np.float32:
    """A number in [0, 1) from the top bits of a linear congruential generator with Knuth's constants."""
    state = scratch.random[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    scratch.random[0] = state
    return np.float32(np.int32(state >> np.uint64(40))) * np.float32(2.0**-24)


@intrinsic  # type: ignore[untyped-decorator]
def _prefetch(_context: Any, address: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
        flag, pointer = ir.IntType(32), cgutils.voidptr_t
        kind = ir.FunctionType(ir.VoidType(), [pointer, flag, flag, flag])
        prefetch = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(prefetch, [builder.inttoptr(arguments[0], pointer), flag(0), flag(3), flag(1)])

    return types.void(types.int64), generate
