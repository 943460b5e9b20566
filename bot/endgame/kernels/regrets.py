"""What a pass does at one decision, for eight hands at a time.

Values are counted from what folding would bring, so a fold is worth 0 and has no row. Kernels are compiled
again for the commonest decisions, with the action count as a constant. The two busiest start on the next
eight hands while they finish the last, which hides the division's latency, so they read (and ignore) one
vector past the end of each row and table.
"""

from typing import NamedTuple

from bot.jit import inline_kernel, inner_kernel
from bot.jit.addresses import prefetch
from bot.jit.vector import (
    LANES,
    Pointer,
    Vector,
    any_above,
    at,
    load,
    local_offsets,
    local_vectors,
    maximum,
    splat,
    store,
    where_below,
)

# A line that no hand reaches more often than this is skipped.
NEVER = 1e-12
# Dividing by less than this could overflow.
_NO_REGRET = 1e-30
# Added to every share, it has a hand without regrets play all actions alike.
_EVEN_SHARE = 1e-26
# Tables lie in about the order of the walk, so the numbers this far on are wanted soon.
_AHEAD = 2048


class Node(NamedTuple):
    """A decision on one board."""

    actions: int
    can_fold: bool
    weights: Pointer
    squared: float
    width: int
    rows: Pointer
    row: int
    """The offset of the reach that comes in, or of the values that go out."""
    children: Pointer
    """Every second item is the offset of an action's row."""


class Step(NamedTuple):
    """See TEMPER in schedule.py."""

    keep: float
    caution: float
    foresight: float


@inline_kernel
def _share(node: Node, place: int) -> Vector:
    weight = load(node.weights, place)
    return weight * (weight * splat(node.squared) + splat(1 - node.squared))


@inline_kernel
def _match(node: Node, actions: int, hand: int, shares: Pointer) -> tuple[Vector, Vector]:
    """Regret matching: an action's probability is share / total + even. Gives total and even."""
    total = splat(0)
    for action in range(actions):
        shares[action] = _share(node, hand * actions + LANES * action)
        total = total + shares[action] if action else shares[action]
    even = where_below(total, splat(_NO_REGRET), splat(1 / actions))
    return total + even, even


@inline_kernel
def _split(
    node: Node, actions: int, can_fold: bool, sums: Pointer, factors: tuple[float, float, float]
) -> int:
    weight, fold_gain, base_gain = factors
    shares, upcoming, highest, targets = local_vectors(), local_vectors(), local_vectors(), local_offsets()
    for action in range(actions):
        targets[action] = node.children[2 * action]
        highest[action] = splat(0)
    total, next_even = _match(node, actions, 0, upcoming)
    next_scale = load(node.rows, node.row) / total
    for hand in range(0, node.width, LANES):
        reach, scale = load(node.rows, node.row + hand), next_scale
        prefetch(node.weights, hand * actions + _AHEAD)
        prefetch(sums, hand * actions + _AHEAD)
        floor = reach * next_even
        for action in range(actions):
            shares[action] = upcoming[action] * scale + floor
        total, next_even = _match(node, actions, hand + LANES, upcoming)
        next_scale = load(node.rows, node.row + hand + LANES) / total
        for action in range(actions):
            share = shares[action]
            if weight:
                place = hand * actions + LANES * action
                store(sums, place, load(sums, place) + share * splat(weight))
            if can_fold and action == 0:
                share = share * splat(fold_gain) + reach * splat(base_gain)
            else:
                highest[action] = maximum(highest[action], share)
            store(node.rows, targets[action] + hand, share)
    reached = 0
    for action in range(actions):
        reached |= any_above(highest[action], splat(NEVER)) << action
    return reached


@inline_kernel
def _split_fixed(node: Node, actions: int, sums: Pointer, factors: tuple[float, float, float]) -> int:
    if node.can_fold:
        return _split(node, actions, True, sums, factors)
    return _split(node, actions, False, sums, factors)


@inner_kernel
def split_reach(node: Node, sums: Pointer, factors: tuple[float, float, float]) -> int:
    """Share the opponent's reach among its actions, and add the shares to `sums`.

    `factors` are the weight in the sums, and two gains: the fold's row gets the first times its share plus
    the second times the whole reach. Gives a bit for each action but the fold that some hand takes.
    """
    if node.actions == 2:
        return _split_fixed(node, 2, sums, factors)
    if node.actions == 3:
        return _split_fixed(node, 3, sums, factors)
    if node.actions == 4:
        return _split_fixed(node, 4, sums, factors)
    if node.actions == 5:
        return _split_fixed(node, 5, sums, factors)
    return _split(node, node.actions, node.can_fold, sums, factors)


@inline_kernel
def _mean_value(node: Node, actions: int, can_fold: bool, hand: int, sources: Pointer) -> Vector:
    """Of the strategy that plays in proportion to the squares of the regrets."""
    total, weighted = splat(0), splat(0)
    for action in range(actions):
        regret = load(node.weights, hand * actions + LANES * action)
        share = regret * regret + splat(_EVEN_SHARE)
        total = total + share if action else share
        if action or not can_fold:
            weighted += share * load(node.rows, sources[action] + hand)
    return weighted / total


@inline_kernel
def _learn(node: Node, actions: int, can_fold: bool, step: Step, paces: Pointer) -> None:
    sources, rates, regrets, in_play = local_offsets(), local_vectors(), local_vectors(), local_vectors()
    for action in range(actions):
        sources[action], rates[action] = node.children[2 * action], splat(paces[action])
    upcoming = _mean_value(node, actions, can_fold, 0, sources)
    for hand in range(0, node.width, LANES):
        value, upcoming = upcoming, _mean_value(node, actions, can_fold, hand + LANES, sources)
        prefetch(node.weights, hand * actions + _AHEAD)
        total, weighted = splat(_NO_REGRET), splat(0)
        for action in range(actions):
            edge = (load(node.rows, sources[action] + hand) if action or not can_fold else splat(0)) - value
            old = load(node.weights, hand * actions + LANES * action)
            regrets[action] = old * splat(step.keep) + edge * rates[action]
            positive = maximum(regrets[action], splat(0))
            in_play[action] = where_below(splat(0), old + positive, rates[action])
            share = positive * positive
            total += share
            weighted += share * edge
        gain = weighted / total
        cushion = gain * splat(step.caution)
        for action in range(actions):
            regret = maximum(regrets[action] + cushion * in_play[action], splat(0))
            store(node.weights, hand * actions + LANES * action, regret)
        store(
            node.rows,
            node.row + hand,
            load(node.rows, node.row + hand) + value + gain * splat(step.foresight),
        )


@inline_kernel
def _learn_fixed(node: Node, actions: int, step: Step, paces: Pointer) -> None:
    if node.can_fold:
        _learn(node, actions, True, step, paces)
    else:
        _learn(node, actions, False, step, paces)


@inner_kernel
def learn(node: Node, step: Step, paces: Pointer) -> None:
    """Update the regrets as `dcfr` does, and add the value of the node's strategy to its row.

    It first tries CFR+'s step, and finds what the new strategy would gain on the old. That is large where
    the regrets are small beside one iteration's, so that the strategy would lurch. `caution` times the gain
    goes to the regret of each action that either strategy plays, which shortens this step and the next ones.
    (Given to the others too, it would leave the nuts folding in lines that the opponent soon gives up.)
    `foresight` times the gain goes to the row, so that earlier decisions hear of it an iteration sooner.
    """
    if node.actions == 2:
        _learn_fixed(node, 2, step, paces)
    elif node.actions == 3:
        _learn_fixed(node, 3, step, paces)
    elif node.actions == 4:
        _learn_fixed(node, 4, step, paces)
    elif node.actions == 5:
        _learn_fixed(node, 5, step, paces)
    else:
        _learn(node, node.actions, node.can_fold, step, paces)


@inline_kernel
def _mix(node: Node, actions: int, learns: bool) -> None:
    values = local_vectors()
    for hand in range(0, node.width, LANES):
        total, weighted, weights = splat(0), splat(0), at(node.weights, hand * actions)
        for action in range(actions):
            is_fold = node.can_fold and not action
            values[action] = splat(0) if is_fold else load(node.rows, node.children[2 * action] + hand)
            share = load(weights, LANES * action) + splat(_EVEN_SHARE)
            total += share
            weighted += share * values[action]
        value = weighted / total
        for action in range(actions if learns else 0):
            store(
                weights,
                LANES * action,
                maximum(load(weights, LANES * action) + values[action] - value, splat(0)),
            )
        store(node.rows, node.row + hand, load(node.rows, node.row + hand) + value)


@inner_kernel
def mix_values(node: Node, learns: bool) -> None:
    """Add the value of playing in proportion to the weights to the row. If it `learns`, take CFR+'s step."""
    if node.actions == 2:
        _mix(node, 2, learns)
    elif node.actions == 3:
        _mix(node, 3, learns)
    elif node.actions == 4:
        _mix(node, 4, learns)
    else:
        _mix(node, node.actions, learns)


@inline_kernel
def best_values(node: Node) -> None:
    """Add each hand's best action value to the node's row."""
    for hand in range(0, node.width, LANES):
        best = splat(0) if node.can_fold else load(node.rows, node.children[0] + hand)
        for action in range(1, node.actions):
            best = maximum(best, load(node.rows, node.children[2 * action] + hand))
        store(node.rows, node.row + hand, load(node.rows, node.row + hand) + best)
