"""One iteration of range sampling: a walk down the tree for each seat, with all of a deal's hands at once.

A value is counted from what checking the hand down would bring: the matched stake times the share of the
pot that the cards so far promise. So showdowns and new cards add nothing, and only folds and calls do. That
takes most of the board's luck out of the values, and a line that is skipped still counts at about its worth.
"""

from typing import Any, NamedTuple

import numpy as np

from bot.jit import Array, hot_kernel, inline_kernel
from bot.jit.vector import LANES, Pointer, aligned_zeros, at, load, splat, store
from offline.training.core.layout import Layout
from offline.training.core.mccfr import TREMBLE_RATE, prefetch, uniform
from offline.training.ranges.lanes import (
    PLAYED,
    REGRET,
    Table,
    add_to_cells,
    match_regrets,
    multiply,
    row_sum,
)

HANDS = 32

_ROOT_REACH, _UNUSED, _WEIGHTS, _PRODUCT, _FIRST_FREE = range(0, 5 * HANDS, HANDS)
"""Offsets of the fixed rows."""

_AHEAD = 24
"""Floats. A walk reads each bucket's cells in nearly rising order, in more streams than a CPU follows."""

_TASK = np.dtype(
    [
        ("node", "i8"),
        ("is_return", "i8"),  # Whether the learner's actions here have all been valued.
        ("reach", "i8"),  # The opponent's row.
        ("target", "i8"),  # The row that this node's values are added to.
        ("free", "i8"),  # The first row that no task below it on the stack needs.
        ("gain", "f4"),  # What the values are multiplied by on their way to the target.
        ("odds", "f4"),  # One over the chance that the walk came here.
        ("weight", "f4"),  # What the updates are multiplied by.
    ],
    align=True,
)


class RangeDeals(NamedTuple):
    """Any hand of one seat may meet any of the other's, so they have no card in common."""

    buckets: Array
    """[deal, 2 * street + seat, hand]"""
    edges: Array
    """[deal, street, seat 1's hand, seat 0's hand]: as in Deals."""


class RangeStep(NamedTuple):
    """How one batch counts."""

    weight: np.float32
    tremble: np.float32
    always_follow: np.float32
    """A line that less than this share of the opponent's hands take is followed only now and then."""


class RangeScratch(NamedTuple):
    """One thread's working memory."""

    tasks: Array
    rows: Array
    runs: Array
    """[block, hand]: see Table."""
    edges: Array
    """[street, opponent's hand, learner's hand], from the learner's side."""
    random: Array

    @classmethod
    def of(cls, layout: Layout) -> "RangeScratch":
        # No walk meets an action twice. Pages that are never touched cost no memory.
        actions, blocks = int(layout.widths.sum()), len(layout.widths)
        return cls(
            tasks=np.zeros(1 + 2 * actions, _TASK),
            rows=aligned_zeros(_FIRST_FREE + (2 * actions + 1) * HANDS, np.float32),
            runs=np.zeros((blocks, HANDS), np.int64),
            edges=aligned_zeros(blocks // 2 * HANDS**2, np.float32).reshape(-1, HANDS, HANDS),
            random=np.zeros(1, np.uint64),
        )


class Memory(NamedTuple):
    """Cells as floats, with room for one more. On one machine, all three are the same array."""

    later_streets: Array
    first_street: Array
    first_street_updates: Array


class _Walk(NamedTuple):
    nodes: Array
    memory: Memory
    step: RangeStep
    scratch: RangeScratch


@hot_kernel
def iterate_ranges(
    layout: Layout, memory: Memory, deals: RangeDeals, step: RangeStep, scratch: RangeScratch
) -> None:
    walk, tasks = _Walk(layout.nodes, memory, step, scratch), scratch.tasks
    for hand in range(HANDS):
        scratch.rows[_ROOT_REACH + hand] = 1 / HANDS
    for deal in range(len(deals.buckets)):
        for block in range(len(layout.widths)):
            for hand in range(HANDS):
                cell = layout.starts[block] + deals.buckets[deal, block, hand] * layout.widths[block]
                scratch.runs[block, hand] = 2 * cell
        for learner in range(2):
            _face(deals.edges[deal], learner, scratch.edges)
            root, top = tasks[0], 1
            root.node, root.is_return, root.reach, root.target = 0, False, _ROOT_REACH, _UNUSED
            root.free, root.gain, root.odds, root.weight = _FIRST_FREE, 0, 1, step.weight
            while top:
                if tasks[top - 1].is_return:
                    top = _update_regrets(walk, top - 1)
                elif layout.nodes[tasks[top - 1].node].block & 1 == learner:
                    top = _try_every_action(walk, top - 1)
                else:
                    top = _split_reach(walk, top - 1)


@inline_kernel
def _face(dealt: Array, learner: int, edges: Array) -> None:
    for street in range(len(edges)):
        source, target = at(dealt[street], 0), at(edges[street], 0)
        if learner:
            for other in range(HANDS):
                for own in range(HANDS):
                    target[other * HANDS + own] = -source[own * HANDS + other]
        else:
            for place in range(0, HANDS * HANDS, LANES):
                store(target, place, load(source, place))


@inline_kernel
def _table(walk: _Walk, node: Any, first_street: Array) -> Table:
    floats = at(walk.memory.later_streets, 0) if node.street else at(first_street, 0)
    runs = at(walk.scratch.runs, node.block * HANDS)
    return Table(at(floats, 2 * np.int64(node.column)), runs, int(np.int64(node.actions)))


@inline_kernel
def _look_up(walk: _Walk, node: Any, shares: Pointer) -> None:
    table = _table(walk, node, walk.memory.first_street)
    for hand in range(HANDS):
        prefetch(walk.memory.later_streets, 2 * np.int64(node.column) + table.runs[hand] + _AHEAD)
    match_regrets(table, shares, HANDS)


@inline_kernel
def _try_every_action(walk: _Walk, top: int) -> int:
    """The task stays on the stack, under its children, and keeps rows of probabilities and of values."""
    task, rows = walk.scratch.tasks[top], at(walk.scratch.rows, 0)
    node = walk.nodes[task.node]
    actions, endings = np.int64(node.actions), np.int64(node.endings)
    _look_up(walk, node, at(rows, task.free))
    values, reach, product = task.free + actions * HANDS, at(rows, task.reach), at(rows, _PRODUCT)
    if node.folds:
        multiply(reach, at(walk.scratch.edges[node.street], 0), product, HANDS)
        mass, call = splat(row_sum(reach, HANDS)), splat(node.call_stake - node.fold_stake)
        for lane in range(0, HANDS, LANES):
            store(rows, values + lane, (load(product, lane) + mass) * splat(-node.fold_stake))
            for action in range(1, actions):
                store(rows, values + action * HANDS + lane, load(product, lane) * call)
    else:
        for place in range(values, values + actions * HANDS, LANES):
            store(rows, place, splat(0))
    task.is_return = True
    for action in range(actions - 1, endings - 1, -1):
        top += 1
        child = walk.scratch.tasks[top]
        child.node, child.is_return, child.reach = node.children + action - endings, False, task.reach
        child.target, child.free = values + action * HANDS, values + actions * HANDS
        child.gain, child.odds, child.weight = 1, task.odds, task.weight
    return top + 1


@inline_kernel
def _update_regrets(walk: _Walk, top: int) -> int:
    task, rows = walk.scratch.tasks[top], at(walk.scratch.rows, 0)
    table = _table(walk, walk.nodes[task.node], walk.memory.first_street_updates)
    shares, target = at(rows, task.free), at(rows, task.target)
    values = at(shares, table.actions * HANDS)
    for lane in range(0, HANDS, LANES):
        mean = splat(0)
        for place in range(lane, table.actions * HANDS, HANDS):
            mean += load(shares, place) * load(values, place)
        for place in range(lane, table.actions * HANDS, HANDS):
            store(values, place, load(values, place) - mean)
        store(target, lane, load(target, lane) + mean * splat(task.gain))
    add_to_cells(table, REGRET, values, task.weight, HANDS)
    return top


@inline_kernel
def _split_reach(walk: _Walk, top: int) -> int:
    """The opponent acts. The children that are followed take the task's place on the stack."""
    task, rows = walk.scratch.tasks[top], at(walk.scratch.rows, 0)
    node, reach, parts = walk.nodes[task.node], at(rows, task.reach), at(rows, task.free)
    table = _table(walk, node, walk.memory.first_street_updates)
    _look_up(walk, node, parts)
    for lane in range(0, HANDS, LANES):
        for place in range(lane, table.actions * HANDS, HANDS):
            store(parts, place, load(parts, place) * load(reach, lane))
    add_to_cells(table, PLAYED, parts, task.weight, HANDS)
    if node.folds:
        weights, product, target = at(rows, _WEIGHTS), at(rows, _PRODUCT), at(rows, task.target)
        for lane in range(0, HANDS, LANES):
            called = load(reach, lane) * splat(node.call_stake - node.fold_stake)
            store(weights, lane, called - load(parts, lane) * splat(node.call_stake))
        multiply(weights, at(walk.scratch.edges[node.street], 0), product, HANDS)
        won = splat(node.fold_stake * row_sum(parts, HANDS))
        for lane in range(0, HANDS, LANES):
            store(target, lane, load(target, lane) + (load(product, lane) + won) * splat(task.gain))
    return _follow_some(walk, top, node)


@inline_kernel
def _follow_some(walk: _Walk, top: int, node: Any) -> int:
    scratch, step, task = walk.scratch, walk.step, walk.scratch.tasks[top]
    reach, target, free = task.reach, task.target, task.free
    gain, odds, weight = task.gain, task.odds, task.weight
    actions, endings = np.int64(node.actions), np.int64(node.endings)
    # One draw serves all the children, so that the number followed varies little.
    left, stray = uniform(scratch.random), np.int64(uniform(scratch.random) / TREMBLE_RATE * actions)
    for action in range(actions - 1, endings - 1, -1):
        part, child = free + action * HANDS, scratch.tasks[top]
        chance = min(row_sum(at(scratch.rows, part), HANDS) * odds / step.always_follow, np.float32(1))
        child.node, child.is_return = node.children + action - endings, False
        child.target, child.free = target, free + actions * HANDS
        left -= chance
        if left < 0:
            left, top = left + np.float32(1), top + 1
            child.reach, child.gain, child.odds, child.weight = (
                part,
                gain / chance,
                odds / chance,
                weight / chance,
            )
        elif action == stray and step.tremble > 0:
            # As in MCCFR, replies to a line that the opponent has dropped go on learning.
            top += 1
            child.reach, child.gain, child.odds, child.weight = (
                reach,
                0,
                odds,
                weight * step.tremble / TREMBLE_RATE,
            )
    return top
