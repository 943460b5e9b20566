"""External-sampling Monte Carlo CFR (Lanctot et al., 2009), with regret pruning.

The cost is in cache misses and mispredicted branches. So several traversals go down the tree together, a
level at a time, and a level's cells are all prefetched before any is used. Threads share them without locks.
An index is made unsigned where that spares numba's test for negative ones.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from bot.jit import Array, hot_kernel, inline_kernel
from offline.training.core.layout import Layout
from offline.training.core.scratch import DEALS_AT_ONCE, Scratch

CELL = np.dtype([("regret", "f4"), ("played", "f4")], align=True)

_signed = cast(Callable[[Any], int], np.int64)

_REVISIT_RATE, _PRUNE_MARGIN = np.float32(0.05), np.float32(10)
TREMBLE_RATE = np.float32(0.02)
_TINY = np.float32(1e-12)
"""Stands in for regrets up to zero, so that a row without a positive one plays evenly."""


class Deals(NamedTuple):
    buckets: Array
    """[deal, seat, street]"""
    edges: Array
    """[deal, street]: seat 0's expected result of a showdown, from -1 to 1, given the cards so far."""


class Step(NamedTuple):
    """How one batch counts."""

    weight: np.float32
    prune_below: np.float32
    tremble: np.float32


class Walk(NamedTuple):
    nodes: Array
    cells: Array
    step: Step
    scratch: Scratch


@hot_kernel
def iterate(layout: Layout, cells: Array, deals: Deals, step: Step, scratch: Scratch) -> None:
    """Traverse each deal once for each seat."""
    walk = Walk(layout.nodes, cells, step, scratch)
    for first in range(0, len(deals.edges), DEALS_AT_ONCE):
        arrived, own, outcomes = start(walk, layout, deals, first), 0, 1
        while arrived:
            arrived, own, outcomes = descend(walk, arrived, own, outcomes)
        ascend(walk, own)


@inline_kernel
def start(walk: Walk, layout: Layout, deals: Deals, first: int) -> int:
    """Give the deals from `first` on a lane for each seat, which arrives at the root. Returns how many."""
    scratch, lanes = walk.scratch, 2 * min(DEALS_AT_ONCE, len(deals.edges) - first)
    for lane in range(lanes):
        deal, root = first + lane // 2, scratch.arrivals[lane]
        for block in range(len(layout.widths)):
            bucket = deals.buckets[deal, block & 1, block >> 1]
            scratch.runs[lane, block] = layout.starts[block] + bucket * layout.widths[block]
            scratch.edges[lane, block >> 1] = deals.edges[deal, block >> 1] * (1 - 2 * (lane & 1))
        for turn in range(scratch.draws.shape[1]):
            scratch.draws[lane, turn] = uniform(scratch.random)
        root.node, root.lane, root.result, root.weight = 0, lane, 0, walk.step.weight
        root.edge, root.luck = scratch.edges[lane, 0], 0
    return lanes


@inline_kernel
def descend(walk: Walk, arrived: int, own: int, outcomes: int) -> tuple[int, int, int]:
    """Go down one level. Takes and returns the numbers of arrivals, learner's visits and outcomes."""
    visits = walk.scratch.visits
    done, other = own, len(visits)
    for index in range(arrived):
        own, other = _admit(walk, walk.scratch.arrivals[index], own, other)
    arrived = 0
    for index in range(done, own):
        arrived, outcomes = _try_every_action(walk, visits[np.uint64(index)], arrived, outcomes)
    for index in range(len(visits) - 1, other - 1, -1):
        arrived = _sample_action(walk, visits[np.uint64(index)], arrived)
    return arrived, own, outcomes


@inline_kernel
def ascend(walk: Walk, own: int) -> None:
    """Carry the values back up through the learner's visits, and update their regrets."""
    for index in range(own - 1, -1, -1):
        _update_regrets(walk, walk.scratch.visits[np.uint64(index)])


@inline_kernel
def _admit(walk: Walk, arrival: Any, own: int, other: int) -> tuple[int, int]:
    node, lane, scratch = walk.nodes[arrival.node], arrival.lane, walk.scratch
    cell, edge = scratch.runs[lane, node.block] + node.column, scratch.edges[lane, node.street]
    prefetch(walk.cells, cell)
    prefetch(walk.cells, cell + node.actions)
    is_other = _signed(node.block ^ lane) & 1
    visit = scratch.visits[np.uint64(own + is_other * (other - 1 - own))]
    visit.node, visit.lane, visit.result, visit.weight = arrival.node, lane, arrival.result, arrival.weight
    # What a new card does to the share of the pot averages zero. Taking it off each value only removes noise.
    visit.cell, visit.edge, visit.luck = cell, edge, arrival.luck + node.call_stake * (edge - arrival.edge)
    return own + 1 - is_other, other - is_other


@inline_kernel
def _follow(walk: Walk, visit: Any, place: int, child: int, result: int, weight: Any) -> None:
    """Write an arrival. It only counts if the caller moves on from `place`, which needs no branch."""
    arrival = walk.scratch.arrivals[np.uint64(place)]
    arrival.node, arrival.lane, arrival.result, arrival.weight = child, visit.lane, result, weight
    arrival.edge, arrival.luck = visit.edge, visit.luck
    prefetch(walk.nodes, child)


@inline_kernel
def _try_every_action(walk: Walk, visit: Any, arrived: int, first: int) -> tuple[int, int]:
    node, cells, outcomes = walk.nodes[visit.node], walk.cells, walk.scratch.outcomes
    cell, actions, endings = _signed(visit.cell), _signed(node.actions), _signed(node.endings)
    visit.outcomes, weight, children = first, visit.weight, _signed(node.children) - endings
    # Where these two actions do not end the hand, their children overwrite the values.
    outcomes[np.uint64(first)].value = -node.fold_stake - visit.luck
    outcomes[np.uint64(first + node.folds)].value = node.call_stake * visit.edge - visit.luck
    total, lowest, place = np.float32(0), np.float32(0), arrived
    for action in range(actions):
        regret, outcome = cells[cell + action].regret, outcomes[np.uint64(first + action)]
        outcome.share, outcome.weight = max(regret, _TINY), weight
        total, lowest = total + max(regret, _TINY), min(lowest, regret)
        _follow(walk, visit, place, children + action, first + action, weight)
        place += action >= endings
    # Positive regrets grow with a row's sampling noise, so the margin spares actions that were only unlucky.
    limit = walk.step.prune_below - _PRUNE_MARGIN * total
    if (lowest < limit) & (node.street + 1 < walk.scratch.edges.shape[1]):
        place = arrived
        for action in range(endings, actions):
            outcome = outcomes[np.uint64(first + action)]
            if cells[cell + action].regret < limit:
                # A rare visit counts for all of the skipped ones. Without that, Leduc poker diverges.
                is_revisited = uniform(walk.scratch.random) < _REVISIT_RATE
                outcome.share, outcome.weight = 0, is_revisited * weight / _REVISIT_RATE
            _follow(walk, visit, place, children + action, first + action, outcome.weight)
            place += outcome.weight > 0
    return place, first + actions


@inline_kernel
def _sample_action(walk: Walk, visit: Any, arrived: int) -> int:
    node, cells, scratch = walk.nodes[visit.node], walk.cells, walk.scratch
    cell, actions, endings = _signed(visit.cell), _signed(node.actions), _signed(node.endings)
    children, total = _signed(node.children) - endings, np.float32(0)
    for action in range(actions):
        total += max(cells[cell + action].regret, _TINY)
    # Sibling lines share a draw, so that the learner's actions are compared against like replies.
    scale, left, chosen = visit.weight / total, scratch.draws[visit.lane, node.turn] * total, 0
    for action in range(actions):
        share = max(cells[cell + action].regret, _TINY)
        cells[cell + action].played += scale * share
        left -= share
        chosen += left >= 0
    chosen = min(chosen, actions - 1)
    # If the hand ends here, the mean over both ways to end it has less variance than the one that was drawn.
    fold = max(cells[cell].regret, _TINY) * np.float32(node.folds)
    call = max(cells[cell + node.folds].regret, _TINY) * np.float32(
        (node.endings > node.folds) | (node.endings == 0)
    )
    ending = (fold * node.fold_stake + call * node.call_stake * visit.edge) / (fold + call)
    scratch.outcomes[visit.result].value = ending - visit.luck
    _follow(walk, visit, arrived, children + chosen, _signed(visit.result), visit.weight)
    arrived += chosen >= endings
    # Replies to a line that the opponent has dropped would stay as they were early on. So now and then a
    # second line is followed too, with little weight, and its value is thrown away.
    draw = uniform(scratch.random)
    if draw < TREMBLE_RATE:
        stray = min(_signed(draw / TREMBLE_RATE * actions), actions - 1)
        weight = visit.weight * walk.step.tremble / TREMBLE_RATE
        _follow(walk, visit, arrived, children + stray, _signed(0), weight)
        arrived += stray >= endings and stray != chosen and weight > 0
    return arrived


@inline_kernel
def _update_regrets(walk: Walk, visit: Any) -> None:
    outcomes, cell, first = walk.scratch.outcomes, _signed(visit.cell), _signed(visit.outcomes)
    actions, value, total = _signed(walk.nodes[visit.node].actions), np.float32(0), _TINY * _TINY
    for action in range(actions):
        value += outcomes[first + action].share * outcomes[first + action].value
        total += outcomes[first + action].share
    value /= total
    outcomes[visit.result].value = value
    for action in range(actions):
        outcome = outcomes[first + action]
        walk.cells[cell + action].regret += outcome.weight * (outcome.value - value)


@inline_kernel
def uniform(state: Array) -> np.float32:
    """A number in [0, 1)."""
    return np.float32(np.int32(random_bits(state) >> np.uint64(40))) * np.float32(2.0**-24)


@inline_kernel
def random_bits(state: Array) -> Any:
    """Step a linear congruential generator with Knuth's constants. Only its top bits are good."""
    bits = state[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    state[0] = bits
    return bits


@intrinsic  # type: ignore[untyped-decorator]
def prefetch(_: Any, records: Any, index: Any) -> Any:
    """Start to load an item. An index outside the array is harmless."""

    def write(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        item = builder.gep(context.make_array(records)(context, builder, args[0]).data, [args[1]])
        flag, pointer = ir.IntType(32), cgutils.voidptr_t
        kind = ir.FunctionType(ir.VoidType(), [pointer, flag, flag, flag])
        prefetch = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(prefetch, [builder.bitcast(item, pointer), flag(0), flag(3), flag(1)])

    return types.void(records, types.intp), write
