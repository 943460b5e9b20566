"""The coarse solver's kernels: discounted CFR+ over classes of hands, with a payoff table at each terminal.

Every array has a row for each node and a column for each class. A row of `regrets`, `sums`, `strategy` or
`forced` belongs to the action that leads to its node.
"""

import math
from typing import NamedTuple

import numpy as np

from bot.jit import Array, hot_kernel, inline_kernel
from bot.jit.vector import (
    LANES,
    Pointer,
    Vector,
    at,
    load,
    local_vectors,
    maximum,
    splat,
    store,
    where_below,
)
from bot.poker.tree import DECISION, Tree

BLOCK = 32
"""Rows are padded to a multiple of this many classes."""

# A class that is rarer than this, beside the whole range, is left out at a terminal.
_NEVER = np.float32(1e-7)
_NO_REGRET = 1e-30
_FORGETTING = 1.5
# A class that loses this share of its worth by an action takes it about a quarter of the time.
_SOFTNESS = 0.005
# Whoever takes an action that loses with every hand is not fussy about the hand: this share of the least loss
# is added to the softness. Otherwise a huge all-in is read as two or three classes, and called accordingly.
_CARELESSNESS = 0.25


class Payoffs(NamedTuple):
    tables: Array
    """By table, opposing class and own class."""
    table_at: Array
    stake_at: Array
    """By seat and terminal: which table holds its payoffs, and the chips that multiply it."""
    may_give_up: Array
    """The same way: whether a class may lose just its stake instead. Table 0 counts the opposition."""


class Entry(NamedTuple):
    """The root's only action, which a class takes the more often the more that beats its `payoffs`."""

    seat: int
    """-1 if the root is an ordinary decision."""
    payoffs: Array
    scales: Array
    """What turns a class's counterfactual value into chips."""
    worths: Array
    """The unit of each class's gains and losses: a strong hand's `payoffs` are less certain."""
    values: Array
    """The mean of each class's chips after the action."""
    shares: Array
    """How often each class takes it, beside the keenest class."""


class Work(NamedTuple):
    regrets: Array
    sums: Array
    strategy: Array
    forced: Array
    """How often the action is taken out of habit. Regrets share out what that leaves."""
    reach: Array
    values: Array
    weights: Array
    """By seat: each class's weight as it enters the tree."""
    starts: Array
    amounts: Array
    """Room to list the classes that reach a terminal."""


@inline_kernel
def _value_terminal(
    table: Pointer, stake: float, weights: Pointer, work: Work, row: int, floor: bool
) -> None:
    """Few classes reach most terminals, so only their rows of the table are added up.

    With `floor`, the values that are there already stay where they are higher.
    """
    width, reach, values = work.reach.shape[1], at(work.reach, row), at(work.values, row)
    starts, amounts, count = at(work.starts, 0), at(work.amounts, 0), 0
    for other in range(width):
        starts[count], amounts[count] = other * width, reach[other] * weights[other]
        count += amounts[count] > _NEVER
    sums = local_vectors()
    for own in range(0, width, BLOCK):
        for part in range(BLOCK // LANES):
            sums[part] = splat(0)
        for index in range(count):
            for part in range(BLOCK // LANES):
                sums[part] += splat(amounts[index]) * load(table, starts[index] + own + LANES * part)
        for part in range(BLOCK // LANES):
            value, place = sums[part] * splat(stake), own + LANES * part
            store(values, place, maximum(value, load(values, place)) if floor else value)


@hot_kernel
def descend(tree: Tree, payoffs: Payoffs, work: Work, seat: int, weight: float) -> None:
    """Carry the other seat's reach down, add it to the sums with this weight, and value the terminals."""
    width, reach, sums = work.reach.shape[1], at(work.reach, 0), at(work.sums, 0)
    for node in range(1, len(tree.kind)):
        row, above = node * width, tree.parent[node] * width
        for lane in range(0, width, LANES):
            share = load(reach, above + lane)
            if tree.seat[tree.parent[node]] != seat:
                share = share * load(at(work.strategy, 0), row + lane)
                store(sums, row + lane, load(sums, row + lane) + share * splat(weight))
            store(reach, row + lane, share)
        if tree.kind[node] != DECISION:
            table = at(payoffs.tables, payoffs.table_at[seat, node] * width * width)
            weights = at(work.weights, (1 - seat) * width)
            _value_terminal(table, payoffs.stake_at[seat, node], weights, work, row, False)
            if payoffs.may_give_up[seat, node]:
                _value_terminal(
                    at(payoffs.tables, 0), -abs(payoffs.stake_at[seat, node]), weights, work, row, True
                )


@inline_kernel
def _by_habit(work: Work, first: int, count: int) -> tuple[Vector, Vector]:
    """For eight classes at a decision: the value of what they do out of habit, and the share that is free."""
    width, value, free = work.reach.shape[1], splat(0), splat(1)
    for row in range(first, first + count * width, width):
        forced = load(at(work.forced, 0), row)
        value, free = value + forced * load(at(work.values, 0), row), free - forced
    return value, free


@inline_kernel
def _learn(work: Work, first: int, count: int, keep: float) -> Vector:
    """Update eight classes' regrets at a decision, and play by their squares. Gives the old value."""
    width, regrets, strategy = work.reach.shape[1], at(work.regrets, first), at(work.strategy, first)
    values, value, total = at(work.values, first), splat(0), splat(0)
    for row in range(0, count * width, width):
        value += load(values, row) * load(strategy, row)
    habitual, free = _by_habit(work, first, count)
    chosen = (value - habitual) / free
    for row in range(0, count * width, width):
        regret = maximum(load(regrets, row) * splat(keep) + load(values, row) - chosen, splat(0))
        store(regrets, row, regret)
        total += regret * regret
    even = where_below(total, splat(_NO_REGRET), splat(1 / count))
    scale = free / (total + even)
    for row in range(0, count * width, width):
        floor = even * free + load(at(work.forced, first), row)
        store(strategy, row, load(regrets, row) * load(regrets, row) * scale + floor)
    return value


@hot_kernel
def ascend(tree: Tree, work: Work, seat: int, keep: float) -> None:
    """Carry the values up, and keep this share of the regrets. With none kept, give a best response's."""
    width, values = work.reach.shape[1], at(work.values, 0)
    for node in range(len(tree.kind) - 1, -1, -1):
        first, count = tree.first_child[node] * width, tree.child_count[node]
        is_own = tree.seat[node] == seat and count > 1
        for lane in range(0, width if count else 0, LANES):
            if is_own and keep:
                value = _learn(work, first + lane, count, keep)
            else:
                value = load(values, first + lane)
                for action in range(1, count):
                    other = load(values, first + action * width + lane)
                    value = maximum(value, other) if is_own else value + other
                if is_own:
                    habitual, free = _by_habit(work, first + lane, count)
                    value = habitual + free * value
            store(values, node * width + lane, value)


@inline_kernel
def _enter(entry: Entry, ranges: Array, work: Work, step: float) -> None:
    """Only the shares' ratios count, so the reply is trained even where no class gains by the action."""
    highest, total, weights = -np.inf, 0.0, work.weights[entry.seat]
    for each in range(len(weights)):
        entry.values[each] += step * (work.values[0, each] * entry.scales[each] - entry.values[each])
        entry.shares[each] = (entry.values[each] - entry.payoffs[each]) / entry.worths[each]
        highest = max(highest, entry.shares[each]) if ranges[entry.seat, each] > 0 else highest
    softness = _SOFTNESS - _CARELESSNESS * min(highest, 0.0)
    shift = min(highest, 0.0) / softness
    for each in range(len(weights)):
        reluctance = min(max(shift - entry.shares[each] / softness, -30.0), 60.0)
        chosen = (1 - work.forced[0, each]) / (math.exp(shift) + math.exp(reluctance))
        entry.shares[each] = work.forced[1, each] + chosen
        weights[each] = ranges[entry.seat, each] * entry.shares[each]
        total += weights[each]
    for each in range(len(weights)):
        weights[each] /= total


@hot_kernel
def iterate(
    tree: Tree, payoffs: Payoffs, entry: Entry, ranges: Array, work: Work, done: int, end: int
) -> None:
    for number in range(done + 1, end + 1):
        age = float(number)
        for seat in range(2):
            descend(tree, payoffs, work, seat, age**3)
            ascend(tree, work, seat, age**1.5 / (age**1.5 + _FORGETTING))
            if seat == entry.seat:
                # This step weighs the iterations as the sums do.
                _enter(entry, ranges, work, 4 * age / (age + 1) ** 2)
