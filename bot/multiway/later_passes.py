"""The kernel that solves on beyond the leaves: CFR+ over grades of final strength, for eight boards at once.

A row here has a vector for each grade, from the weakest up, and a lane for each group of boards.
"""

from typing import NamedTuple

from bot.jit import Array, hot_kernel, inline_kernel, inner_kernel
from bot.jit.vector import (
    LANES,
    Pointer,
    at,
    load,
    local_floats,
    local_vectors,
    maximum,
    never_inline,
    splat,
    store,
)
from bot.multiway.passes import CHANCE_POWER, Ranges
from bot.multiway.rows import multiply, row_at
from bot.multiway.tree import Nodes, Pots

GRADES = 16
ROW = GRADES * LANES

_TINY = 1e-15
_FORGETTING = 0.3
# A leaf that the seats reach more rarely than this is updated less often, but at least at this rate.
_RARE, _LEAST_RATE = 0.02, 0.1


class Rounds(NamedTuple):
    """The betting trees beyond the leaves, end to end. Each keeps its own numbers for nodes and pots."""

    nodes: Nodes
    pots: Pots
    leaf: Array
    """The leaf of the street that a round follows. This and the next four have an entry for each round."""
    first_node: Array
    first_pot: Array
    size: Array
    first_regret: Array


class Progress(NamedTuple):
    regrets: Array
    """By round, node and batch of groups."""
    ages: Array
    credits: Array
    """By round. It is updated whenever this reaches 1."""
    extra: Array
    extra_at: Array
    """As in `Leaves`."""
    mean_extra: Array


class Scratch(NamedTuple):
    reach: Array
    beaten: Array
    """Two rows in one: the reach that each grade beats, with ties as half, and all that it meets."""
    strategy: Array
    values: Array
    """These four are by node, and then by seat for the root's ranges."""
    graded: Array
    """By seat, for all the groups: its range and later its values. Then by seat again: its `beaten`."""
    classed: Array
    """The same, by class."""
    used: Array


class Later(NamedTuple):
    to_grades: Array
    """By class: the chance of each group of boards and grade."""
    to_classes: Array
    """Its transpose."""
    meets: Array
    """By batch, then a row for each opposing grade: the share of pairs of hands with no card in common."""
    rounds: Rounds
    progress: Progress
    scratch: Scratch


@inner_kernel
def _add_up(meets: Pointer, reach: Pointer, beaten: Pointer) -> None:
    """Four grades at a time, whose sums do not wait for each other."""
    never_inline()
    sums = local_vectors()
    for first in range(0, GRADES, 4):
        for part in range(4):
            sums[part] = splat(0)
        for other in range(first):
            for part in range(4):
                sums[part] += load(meets, other * ROW + (first + part) * LANES) * load(reach, other * LANES)
        for step in range(4):
            for part in range(4):
                met = load(meets, (first + step) * ROW + (first + part) * LANES) * load(
                    reach, (first + step) * LANES
                )
                if step == part:
                    store(beaten, (first + part) * LANES, sums[part] + splat(0.5) * met)
                sums[part] += met
        for other in range(first + 4, GRADES):
            for part in range(4):
                sums[part] += load(meets, other * ROW + (first + part) * LANES) * load(reach, other * LANES)
        for part in range(4):
            store(beaten, ROW + (first + part) * LANES, sums[part])


@inline_kernel
def _scale(row: Pointer, factors: Pointer) -> None:
    for grade in range(0, ROW, LANES):
        store(row, grade, load(row, grade) * load(factors, grade))


@inline_kernel
def _descend(later: Later, base: int, size: int, seat: int, regrets: Pointer, meets: Pointer) -> None:
    """Carry the seat's range down. It plays by the squares of its regrets."""
    nodes, scratch = later.rounds.nodes, later.scratch
    for node in range(size):
        if nodes.actor[base + node] == seat:
            first, above = (
                nodes.first_child[base + node],
                row_at(scratch.reach, nodes.last_move[base + node, seat]),
            )
            end = first + nodes.child_count[base + node]
            for grade in range(0, ROW, LANES):
                total = splat(0)
                for child in range(first, end):
                    regret = load(regrets, child * ROW + grade)
                    total += regret * regret + splat(_TINY)
                scale = splat(1) / total
                for child in range(first, end):
                    regret = load(regrets, child * ROW + grade)
                    share = (regret * regret + splat(_TINY)) * scale + splat(1e-6)
                    store(row_at(scratch.strategy, child), grade, share)
                    store(row_at(scratch.reach, child), grade, share * load(above, grade))
            for child in range(first, end):
                _add_up(meets, row_at(scratch.reach, child), row_at(scratch.beaten, child))


@inline_kernel
def _value_end(later: Later, index: int, node: int, seat: int) -> None:
    """Where the seat has folded or the round is over: what it wins, less what the round has cost it."""
    rounds, scratch, base = later.rounds, later.scratch, later.rounds.first_node[index]
    nodes, values, won = (
        rounds.nodes,
        row_at(scratch.values, node),
        row_at(scratch.values, rounds.size[index]),
    )
    cost, seats = splat(nodes.spent[base, seat] - nodes.spent[base + node, seat]), nodes.spent.shape[1]
    for grade in range(0, ROW, LANES):
        store(values, grade, cost)
    for other in range(seats):
        if other != seat and nodes.in_hand[base, other]:
            _scale(values, at(row_at(scratch.beaten, nodes.last_move[base + node, other]), ROW))
    first = rounds.first_pot[index]
    for pot in range(first + nodes.first_pot[base + node], first + nodes.first_pot[base + node + 1]):
        if rounds.pots.contested_by[pot, seat]:
            for grade in range(0, ROW, LANES):
                store(won, grade, splat(rounds.pots.chips[pot]))
            for other in range(seats):
                if other != seat and nodes.in_hand[base, other]:
                    beaten = row_at(scratch.beaten, nodes.last_move[base + node, other])
                    _scale(won, at(beaten, 0 if rounds.pots.contested_by[pot, other] else ROW))
            for grade in range(0, ROW, LANES):
                store(values, grade, load(values, grade) + load(won, grade))


@inline_kernel
def _ascend(later: Later, index: int, seat: int, regrets: Pointer, weight: float) -> None:
    """Carry the seat's counterfactual values up, and update its regrets."""
    nodes, scratch, base = later.rounds.nodes, later.scratch, later.rounds.first_node[index]
    for node in range(later.rounds.size[index] - 1, -1, -1):
        first, is_own = nodes.first_child[base + node], nodes.actor[base + node] == seat
        end, values = first + nodes.child_count[base + node], row_at(scratch.values, node)
        if first == end or not nodes.in_hand[base + node, seat]:
            if node == 0 or nodes.in_hand[base + nodes.parent[base + node], seat]:
                _value_end(later, index, node, seat)
            continue
        for grade in range(0, ROW, LANES):
            value = splat(0)
            for child in range(first, end):
                share = load(row_at(scratch.strategy, child), grade) if is_own else splat(1)
                value += share * load(row_at(scratch.values, child), grade)
            store(values, grade, value)
            for child in range(first, end if is_own else first):
                gain = (load(row_at(scratch.values, child), grade) - value) * splat(weight)
                store(
                    regrets, child * ROW + grade, maximum(load(regrets, child * ROW + grade) + gain, splat(0))
                )


@inline_kernel
def _play_batch(later: Later, index: int, batch: int, weights: Pointer) -> None:
    """One iteration on eight groups of boards. Each seat's range in `graded` gives way to its values."""
    rounds, scratch = later.rounds, later.scratch
    base, size, seats = rounds.first_node[index], rounds.size[index], rounds.nodes.spent.shape[1]
    regrets = row_at(later.progress.regrets, rounds.first_regret[index] + batch * size)
    meets = row_at(later.meets, batch)
    for seat in range(seats):
        if rounds.nodes.in_hand[base, seat]:
            graded, total = at(row_at(scratch.graded, seat), batch * ROW), splat(_TINY)
            for grade in range(0, ROW, LANES):
                total += load(graded, grade)
            for grade in range(0, ROW, LANES):
                store(row_at(scratch.reach, size + seat), grade, load(graded, grade) / total + splat(1e-6))
            beaten = row_at(scratch.beaten, size + seat)
            _add_up(meets, row_at(scratch.reach, size + seat), beaten)
            for grade in range(0, ROW, LANES):
                share = load(beaten, grade) / (load(beaten, ROW + grade) + splat(_TINY))
                store(row_at(scratch.graded, seats + seat), batch * ROW + grade, share)
    changed = -1
    for seat in range(seats):
        if rounds.nodes.in_hand[base, seat]:
            for other in range(seats):
                if rounds.nodes.in_hand[base, other] and changed in (-1, other):
                    _descend(later, base, size, other, regrets, meets)
            _ascend(later, index, seat, regrets, weights[seat])
            changed, values = seat, at(row_at(scratch.graded, seat), batch * ROW)
            for grade in range(0, ROW, LANES):
                met = splat(1)
                for other in range(seats):
                    if other != seat and rounds.nodes.in_hand[base, other]:
                        met = met * load(row_at(scratch.beaten, size + other), ROW + grade)
                store(values, grade, load(row_at(scratch.values, 0), grade) / (met + splat(_TINY)))


@inline_kernel
def _find_extra(later: Later, nodes: Nodes, pots: Pots, index: int, seat: int) -> None:
    """The round's value, less what the street's solver would make of the same grades. Their errors cancel."""
    progress, classed, leaf = later.progress, later.scratch.classed, later.rounds.leaf[index]
    row, seats, step = (
        progress.extra_at[leaf, seat],
        nodes.spent.shape[1],
        splat(4 / (progress.ages[index] + 3)),
    )
    extra, mean = row_at(progress.extra, row), row_at(progress.mean_extra, row)
    for lane in range(0, classed.shape[1], LANES):
        value = load(row_at(classed, seat), lane)
        for pot in range(nodes.first_pot[leaf], nodes.first_pot[leaf + 1]):
            won = splat(pots.chips[pot] * pots.contested_by[pot, seat])
            for other in range(seats):
                if other != seat and pots.contested_by[pot, other]:
                    won = won * load(row_at(classed, seats + other), lane)
            value = value - won
        store(extra, lane, value)
        store(mean, lane, load(mean, lane) + (value - load(mean, lane)) * step)


@hot_kernel
def play_on(later: Later, nodes: Nodes, pots: Pots, ranges: Ranges) -> None:
    """An iteration of each round that is due, from the ranges that reach its leaf."""
    progress, scratch, seats = later.progress, later.scratch, nodes.spent.shape[1]
    (classes, graded), used, weights = later.to_grades.shape, at(scratch.used, 0), local_floats()
    for index, leaf in enumerate(later.rounds.leaf):
        likeliest, pot = 0.0, 0
        for seat in range(seats):
            chance, pot = 1.0 * nodes.in_hand[leaf, seat], pot + nodes.spent[leaf, seat]
            for other in range(seats):
                chance *= ranges.chances[nodes.last_move[leaf, other]] if other != seat else 1.0
            weights[seat], likeliest = chance**CHANCE_POWER, max(likeliest, chance)
        progress.credits[index] += min(max((likeliest / _RARE) ** 0.5, _LEAST_RATE), 1.0)
        if progress.credits[index] < 1:
            continue
        progress.credits[index] -= 1
        progress.ages[index] += 1
        for seat in range(seats):
            if nodes.in_hand[leaf, seat]:
                weights[seat] *= progress.ages[index] ** _FORGETTING / pot
                held = row_at(ranges.weights, nodes.last_move[leaf, seat])
                multiply(at(later.to_grades, 0), held, classes, graded, used, row_at(scratch.graded, seat))
        for batch in range(graded // ROW):
            _play_batch(later, index, batch, weights)
        for row in range(2 * seats):
            if nodes.in_hand[leaf, row % seats]:
                values = row_at(scratch.graded, row)
                multiply(at(later.to_classes, 0), values, graded, classes, used, row_at(scratch.classed, row))
        for seat in range(seats):
            if nodes.in_hand[leaf, seat]:
                _find_extra(later, nodes, pots, index, seat)
