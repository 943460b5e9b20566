"""What a pass does at one decision, for eight hands at a time.

Values are counted from what folding would bring, so a fold is worth 0 and has no row. Each kernel is
compiled again for the commonest decisions, with the action count as a constant. The loops start on
the next eight hands while they finish the last, which hides the division's latency, so they read (and
ignore) one vector past the end of each row and table.
"""

from typing import NamedTuple

from bot.endgame.vector import (
    LANES,
    Pointer,
    Vector,
    any_above,
    load,
    local_offsets,
    local_vectors,
    maximum,
    splat,
    store,
    where_below,
)
from bot.jit import inline_kernel, inner_kernel

# A line that no hand reaches more often than this is skipped.
NEVER = 1e-12
# Dividing by less than this could overflow.
_NO_REGRET = 1e-30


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
    shares = local_vectors()
    total, even = _match(node, actions, hand, shares)
    plain = load(node.rows, sources[actions - 1] + hand)
    weighted = plain * shares[actions - 1]
    for action in range(can_fold, actions - 1):
        value = load(node.rows, sources[action] + hand)
        weighted += value * shares[action]
        plain += value
    return weighted / total + plain * even


@inline_kernel
def _mix(node: Node, actions: int, can_fold: bool, keep: float) -> None:
    sources = local_offsets()
    for action in range(actions):
        sources[action] = node.children[2 * action]
    upcoming = _mean_value(node, actions, can_fold, 0, sources)
    for hand in range(0, node.width, LANES):
        value, upcoming = upcoming, _mean_value(node, actions, can_fold, hand + LANES, sources)
        if keep:
            for action in range(actions):
                place = hand * actions + LANES * action
                regret = load(node.weights, place) * splat(keep) - value
                if action or not can_fold:
                    regret += load(node.rows, sources[action] + hand)
                store(node.weights, place, maximum(regret, splat(0)))
        store(node.rows, node.row + hand, load(node.rows, node.row + hand) + value)


@inline_kernel
def _mix_fixed(node: Node, actions: int, keep: float) -> None:
    if node.can_fold:
        _mix(node, actions, True, keep)
    else:
        _mix(node, actions, False, keep)


@inner_kernel
def mix_values(node: Node, keep: float) -> None:
    """Add the value of the node's strategy to its row.

    Unless `keep` is 0, update the regrets as CFR+ does, keeping that share of the old ones.
    """
    if node.actions == 2:
        _mix_fixed(node, 2, keep)
    elif node.actions == 3:
        _mix_fixed(node, 3, keep)
    elif node.actions == 4:
        _mix_fixed(node, 4, keep)
    elif node.actions == 5:
        _mix_fixed(node, 5, keep)
    else:
        _mix(node, node.actions, node.can_fold, keep)


@inline_kernel
def best_values(node: Node) -> None:
    """Add each hand's best action value to the node's row."""
    for hand in range(0, node.width, LANES):
        best = splat(0) if node.can_fold else load(node.rows, node.children[0] + hand)
        for action in range(1, node.actions):
            best = maximum(best, load(node.rows, node.children[2 * action] + hand))
        store(node.rows, node.row + hand, load(node.rows, node.row + hand) + best)
