"""Discounted CFR+ over classes of hands, for any number of seats, one seat at a time.

A pass lists the nodes to visit from the root down, and carries one seat's values back up. Values are chips,
given that the node is reached. A range sums to 1, and the chance of its line is kept beside it.
"""

from typing import NamedTuple

from bot.jit import Array, hot_kernel, inline_kernel
from bot.jit.deadline import has_passed
from bot.jit.vector import (
    LANES,
    Pointer,
    Vector,
    at,
    load,
    local_vectors,
    maximum,
    never_inline,
    splat,
    store,
    where_below,
)
from bot.multiway.rows import add_lanes, clamp, multiply, row_at
from bot.multiway.tree import Nodes, Pots

LEARN, FOLLOW, RESPOND = range(3)
"""What a seat does in a pass: update its regrets, keep to its strategy, or take its best actions."""

SCRATCH_ROWS = 6
_WON, _SHARES, _OPPOSED, _BUNCHED, _BEFORE, _AFTER = range(SCRATCH_ROWS)

# Every class takes every action this often as far as ranges go, so that each line has a range.
_TRACE = 1e-9
_TINY = 1e-24
_LEAST_SHARE = 1e-4
_LEAST_BUNCHING = 0.01
_MOST_STRETCH = 100.0
# An iteration counts towards the average by this power of its number.
_SUM_POWER = 3
# CFR proper has 1 here. Then a line that has become rare hardly learns, and a seat gains twice as much there.
CHANCE_POWER = 0.5
# A warm start counts as regrets of this many pots for each iteration that it stands for.
_WARMTH = 0.02


class Payoffs(NamedTuple):
    tables: Array
    """By table, opposing class and own class. Table 0 is card removal, and the rest are shares times it."""
    table_at: Array
    """By pot, seat and opposing seat."""
    correlation: float
    bunching: bool
    has_range: Array
    """By seat: whether its cards count."""
    extra: Array
    extra_at: Array
    """By leaf and seat: the row of `extra` whose chips are added, or 0. A single row stands for all."""


class Strategy(NamedTuple):
    """A row belongs to the action that leads to its node."""

    regrets: Array
    """The free share of the strategy goes by their squares."""
    sums: Array
    forced: Array
    """A single row stands for all."""
    warmth: Array
    """By decision: the iterations that a warm start stands for, until the first update."""
    forgetting: float


class Ranges(NamedTuple):
    """A row is the actor's after the action that leads to a node. The last are the seats' at the root."""

    weights: Array
    chances: Array
    """Of all that the seat has done on the way."""
    meets: Array
    """The share of the range that has no card in common with each class."""
    versions: Array
    """By seat: it rises whenever the seat's strategy changes."""
    weighed: Array
    """By decision: the version that its children's rows were found for."""
    met: Array
    """By row: whether `meets` is up to date."""
    stretches: Array
    stretched: Array
    """By pot: what makes the shares of three or more seats sum to 1, and the iteration that found it."""


class Visits(NamedTuple):
    """One pass's list. The root has slot 0, and the listed children of a node follow each other."""

    node: Array
    first: Array
    """The slot of the first listed child. They end where the next slot's begin."""
    chance: Array
    """Of the other seats' actions on the way, times the boosts."""
    boost: Array
    """How many visits this one stands for, or 0 for the likeliest child, which is never skipped."""
    values: Array
    credits: Array
    """By node and seat: a rare line is visited whenever its credit reaches 1."""
    scratch: Array
    starts: Array


class Work(NamedTuple):
    nodes: Nodes
    pots: Pots
    payoffs: Payoffs
    strategy: Strategy
    ranges: Ranges
    visits: Visits


@inline_kernel
def _play(strategy: Strategy, first: int, count: int, lane: int, shares: Pointer) -> Vector:
    """Put eight classes' strategy at a decision in `shares`, and give the part of it that is not forced."""
    total, free, last = splat(0), splat(1), len(strategy.forced) - 1
    for action in range(count):
        regret = load(row_at(strategy.regrets, first + action), lane)
        shares[action] = regret * regret + splat(_TINY)
        total += shares[action]
        free = free - load(row_at(strategy.forced, min(first + action, last)), lane)
    for action in range(count):
        forced = load(row_at(strategy.forced, min(first + action, last)), lane)
        share = shares[action] / total
        shares[action] = forced + free * where_below(splat(_TRACE), share, share)
    return free


@inline_kernel
def _split_range(work: Work, node: int, weight: float) -> None:
    """Find the actor's range after each action, and add its strategy to the sums with this weight."""
    nodes, ranges, shares, totals = work.nodes, work.ranges, local_vectors(), local_vectors()
    if ranges.weighed[node] == ranges.versions[nodes.actor[node]]:
        return
    ranges.weighed[node] = ranges.versions[nodes.actor[node]]
    first, count, above = (
        nodes.first_child[node],
        nodes.child_count[node],
        nodes.last_move[node, nodes.actor[node]],
    )
    width, chance = ranges.weights.shape[1], ranges.chances[above]
    for action in range(count):
        totals[action] = splat(0)
    for lane in range(0, width, LANES):
        _play(work.strategy, first, count, lane, shares)
        before = load(row_at(ranges.weights, above), lane)
        before = where_below(splat(_TRACE**2), before, before)
        reach = (before * splat(max(chance, _TRACE)) + splat(_TRACE**2)) * splat(weight)
        for action in range(count):
            sums, after = (
                row_at(work.strategy.sums, first + action),
                before * (shares[action] + splat(_TRACE)),
            )
            store(sums, lane, load(sums, lane) + reach * shares[action])
            store(row_at(ranges.weights, first + action), lane, after)
            totals[action] += after
    for action in range(count):
        total, weights = add_lanes(totals[action]), row_at(ranges.weights, first + action)
        ranges.chances[first + action], ranges.met[first + action] = chance * total, False
        for lane in range(0, width, LANES):
            store(weights, lane, load(weights, lane) * splat(1 / total))


@inline_kernel
def _meets(work: Work, row: int) -> Pointer:
    ranges = work.ranges
    meets = row_at(ranges.meets, row)
    if not ranges.met[row]:
        weights, starts, width = (
            row_at(ranges.weights, row),
            at(work.visits.starts, 0),
            ranges.weights.shape[1],
        )
        multiply(at(work.payoffs.tables, 0), weights, width, width, starts, meets)
        ranges.met[row] = True
    return meets


@inline_kernel
def _list_visits(work: Work, seat: int, weight: float, rare: float) -> int:
    """A line that the other seats take with a chance under `rare` is visited in proportion, and boosted."""
    nodes, ranges, visits, slot, end = work.nodes, work.ranges, work.visits, 0, 1
    visits.node[0], visits.chance[0] = 0, 1.0
    while slot < end:
        node, visits.first[slot] = visits.node[slot], end
        actor, first = nodes.actor[node], nodes.first_child[node]
        if actor >= 0 and nodes.in_hand[node, seat]:
            _split_range(work, node, weight)
            likeliest, before = first, ranges.chances[nodes.last_move[node, actor]]
            for child in range(first, first + nodes.child_count[node]):
                likeliest = child if ranges.chances[child] > ranges.chances[likeliest] else likeliest
            for child in range(first, first + nodes.child_count[node]):
                chance = visits.chance[slot] * (1.0 if actor == seat else ranges.chances[child] / before)
                boost = 0.0 if child == likeliest else 1.0
                if actor != seat and boost and chance < rare:
                    visits.credits[child, seat] += chance / rare
                    if visits.credits[child, seat] < 1:
                        continue
                    visits.credits[child, seat] -= 1
                    boost, chance = rare / chance, rare
                visits.node[end], visits.chance[end], visits.boost[end] = child, chance, boost
                end += 1
        slot += 1
    visits.first[end] = end
    return end


@inline_kernel
def _opposition(work: Work, node: int, seat: int, also: int, out: Pointer) -> None:
    """The share of the hands of all but these two seats that each class can meet, pair by pair."""
    width = work.ranges.weights.shape[1]
    for lane in range(0, width, LANES):
        store(out, lane, splat(1))
    for other in range(len(work.payoffs.has_range)):
        if other != seat and other != also and work.payoffs.has_range[other]:
            meets = _meets(work, work.nodes.last_move[node, other])
            for lane in range(0, width, LANES):
                store(out, lane, load(out, lane) * load(meets, lane))


@inline_kernel
def _as_seen(work: Work, node: int, seat: int, other: int, row: int, room: int) -> tuple[Pointer, Pointer]:
    """A row of the other's range as the seat faces it, and its `meets`, for which `room` is scratch."""
    weights, width = row_at(work.ranges.weights, row), work.ranges.weights.shape[1]
    if not work.payoffs.bunching:
        return weights, _meets(work, row)
    bunched, meets = row_at(work.visits.scratch, _BUNCHED), row_at(work.visits.scratch, room)
    _opposition(work, node, seat, other, bunched)
    for lane in range(0, width, LANES):
        store(bunched, lane, load(weights, lane) * maximum(load(bunched, lane), splat(_LEAST_BUNCHING)))
    multiply(at(work.payoffs.tables, 0), bunched, width, width, at(work.visits.starts, 0), meets)
    return bunched, meets


@inline_kernel
def _share_pot(work: Work, pot: int, seat: int, shares: Pointer) -> None:
    """Each class's share, folded together from its shares against each of the other seats."""
    payoffs, width, node = work.payoffs, work.ranges.weights.shape[1], work.pots.node[pot]
    won, starts, is_first = row_at(work.visits.scratch, _WON), at(work.visits.starts, 0), True
    for lane in range(0, width, LANES):
        store(shares, lane, splat(1))
    for other in range(len(payoffs.has_range)):
        if other != seat and work.pots.contested_by[pot, other]:
            weights, meets = _as_seen(work, node, seat, other, work.nodes.last_move[node, other], _AFTER)
            table = at(payoffs.tables, payoffs.table_at[pot, seat, other] * width * width)
            multiply(table, weights, width, width, starts, won)
            for lane in range(0, width, LANES):
                share = load(won, lane) / load(meets, lane)
                if not is_first:
                    share, before = clamp(share, _LEAST_SHARE), clamp(load(shares, lane), 0.0)
                    both_lose = (splat(1) - before) * (splat(1) - share)
                    share = before * share / (splat(1) - splat(payoffs.correlation) * both_lose)
                store(shares, lane, share)
            is_first = False


@inline_kernel
def _find_stretch(work: Work, pot: int) -> float:
    """A share s becomes s + stretch * s * (1 - s), which leaves sure wins and sure losses as they are."""
    node, shares, opposed = (
        work.pots.node[pot],
        row_at(work.visits.scratch, _SHARES),
        row_at(work.visits.scratch, _OPPOSED),
    )
    missing, room = 1.0, 1e-6
    for seat in range(len(work.payoffs.has_range)):
        if work.pots.contested_by[pot, seat]:
            _share_pot(work, pot, seat, shares)
            _opposition(work, node, seat, seat, opposed)
            weights = row_at(work.ranges.weights, work.nodes.last_move[node, seat])
            total, won, doubt = splat(_TINY), splat(0), splat(0)
            for lane in range(0, work.ranges.weights.shape[1], LANES):
                weight, share = load(weights, lane) * load(opposed, lane), load(shares, lane)
                total, won = total + weight, won + weight * share
                doubt += weight * share * (splat(1) - share)
            missing, room = (
                missing - add_lanes(won) / add_lanes(total),
                room + add_lanes(doubt) / add_lanes(total),
            )
    return min(max(missing / room, -1.0), _MOST_STRETCH)


@inline_kernel
def _value_leaf(work: Work, node: int, seat: int, age: int, values: Pointer) -> None:
    ranges, width, shares = work.ranges, work.ranges.weights.shape[1], row_at(work.visits.scratch, _SHARES)
    extra = work.payoffs.extra_at[min(node, len(work.payoffs.extra_at) - 1), seat]
    for lane in range(0, width, LANES):
        store(
            values, lane, load(row_at(work.payoffs.extra, extra), lane) - splat(work.nodes.spent[node, seat])
        )
    for pot in range(work.nodes.first_pot[node], work.nodes.first_pot[node + 1]):
        if work.pots.contested_by[pot, seat]:
            players = 0
            for other in range(len(work.payoffs.has_range)):
                players += work.pots.contested_by[pot, other]
            is_stretched = players > 2 and not extra
            if is_stretched and ranges.stretched[pot] != age:
                ranges.stretches[pot], ranges.stretched[pot] = _find_stretch(work, pot), age
            _share_pot(work, pot, seat, shares)
            for lane in range(0, width, LANES):
                share = load(shares, lane)
                if is_stretched:
                    share = clamp(share + splat(ranges.stretches[pot]) * share * (splat(1) - share), 0.0)
                store(values, lane, load(values, lane) + share * splat(work.pots.chips[pot]))


@inline_kernel
def _value_others_move(work: Work, slot: int, seat: int) -> None:
    """The likeliest action's values, and the others' differences from them, so skipping adds little noise."""
    visits, ranges, node = work.visits, work.ranges, work.visits.node[slot]
    actor, first, end = work.nodes.actor[node], visits.first[slot], visits.first[slot + 1]
    above, values = work.nodes.last_move[node, actor], row_at(visits.values, slot)
    likeliest, width = first, ranges.weights.shape[1]
    while visits.boost[likeliest]:
        likeliest += 1
    usual = row_at(visits.values, likeliest)
    for lane in range(0, width, LANES):
        store(values, lane, load(usual, lane))
    before = _as_seen(work, node, seat, actor, above, _BEFORE)[1] if end > first + 1 else usual
    for below in range(first, end):
        if below != likeliest:
            child = visits.node[below]
            chance = splat(visits.boost[below] * ranges.chances[child] / ranges.chances[above])
            after = _as_seen(work, node, seat, actor, child, _AFTER)[1]
            for lane in range(0, width, LANES):
                gain = load(row_at(visits.values, below), lane) - load(usual, lane)
                share = chance * load(after, lane) / load(before, lane)
                store(values, lane, load(values, lane) + share * gain)


@inline_kernel
def _value_own_move(work: Work, slot: int, mode: int, age: int) -> None:
    visits, strategy, node, shares = work.visits, work.strategy, work.visits.node[slot], local_vectors()
    first, count, below = work.nodes.first_child[node], work.nodes.child_count[node], visits.first[slot]
    opposed, last, pot = row_at(visits.scratch, _OPPOSED), len(strategy.forced) - 1, 0
    for seat in range(len(work.payoffs.has_range)):
        pot += work.nodes.spent[node, seat]
    if mode == LEARN:
        _opposition(work, node, work.nodes.actor[node], -1, opposed)
    weight = visits.chance[slot] ** CHANCE_POWER * age**strategy.forgetting
    kept = _WARMTH * strategy.warmth[node] * weight if strategy.warmth[node] else 1.0
    for lane in range(0, visits.values.shape[1], LANES):
        free, value, habitual = _play(strategy, first, count, lane, shares), splat(0), splat(0)
        best = load(row_at(visits.values, below), lane)
        for action in range(count):
            each = load(row_at(visits.values, below + action), lane)
            value, best = value + shares[action] * each, maximum(best, each)
            habitual += load(row_at(strategy.forced, min(first + action, last)), lane) * each
        store(row_at(visits.values, slot), lane, habitual + free * best if mode == RESPOND else value)
        if mode == LEARN:
            chosen = (value - habitual) / maximum(free, splat(_LEAST_SHARE))
            for action in range(count):
                regrets = row_at(strategy.regrets, first + action)
                gain = (load(row_at(visits.values, below + action), lane) - chosen) * load(opposed, lane)
                regret = load(regrets, lane) * splat(kept) + gain * splat(weight / pot)
                store(regrets, lane, where_below(splat(_TRACE**2), regret, regret))
    strategy.warmth[node] = 0


@hot_kernel
def run_pass(work: Work, seat: int, mode: int, age: int, rare: float) -> int:
    """Leaves the seat's values in `visits`, and gives the number of slots."""
    never_inline()
    nodes, visits = work.nodes, work.visits
    end = _list_visits(work, seat, float(age) ** _SUM_POWER if mode == LEARN else 0.0, rare)
    for slot in range(end - 1, -1, -1):
        node = visits.node[slot]
        if visits.first[slot] == visits.first[slot + 1]:
            _value_leaf(work, node, seat, age, row_at(visits.values, slot))
        elif nodes.actor[node] == seat:
            _value_own_move(work, slot, mode, age)
        else:
            _value_others_move(work, slot, seat)
    work.ranges.versions[seat] += mode == LEARN
    return end


@hot_kernel
def iterate(work: Work, seats: Array, done: int, end: int, rare: float, deadline: Array) -> int:
    """Gives the number of the last iteration. The first is run whatever the deadline."""
    for age in range(done + 1, end + 1):
        for seat in seats:
            run_pass(work, seat, LEARN, age, rare)
        if has_passed(deadline):
            return age
    return end


@hot_kernel
def split_ranges(work: Work, age: int) -> None:
    """Bring every range up to date ahead of this iteration, which then has that much less to do."""
    for node in range(len(work.nodes.actor)):
        if work.nodes.actor[node] >= 0:
            _split_range(work, node, float(age) ** _SUM_POWER)


@hot_kernel
def average(nodes: Nodes, strategy: Strategy, out: Array) -> None:
    """The present strategy counts for a trace, which decides only where there are no sums."""
    shares = local_vectors()
    for node in range(len(out)):
        first, count = nodes.first_child[node], nodes.child_count[node]
        for lane in range(0, out.shape[1] if count else 0, LANES):
            _play(strategy, first, count, lane, shares)
            total = splat(0)
            for action in range(count):
                shares[action] = load(row_at(strategy.sums, first + action), lane) + shares[action] * splat(
                    _TRACE**2
                )
                total += shares[action]
            for action in range(count):
                store(row_at(out, first + action), lane, shares[action] / total)
