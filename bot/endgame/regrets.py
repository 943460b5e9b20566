"""What a pass does at one decision, for eight hands at a time.

Values are counted from what folding would bring, so a fold is worth 0 and has no row. Each kernel is
compiled again for the commonest decisions, with the action count as a constant.
"""

from bot.endgame.vector import (
    LANES,
    Pointer,
    Vector,
    any_above,
    is_zero,
    load,
    local_offsets,
    local_vectors,
    maximum,
    splat,
    store,
)
from bot.jit import inline_kernel, inner_kernel

# A line that no hand reaches more often than this is skipped.
_NEVER = 1e-12


@inline_kernel
def _match(weights: Pointer, start: int, count: int, stored: Pointer, positive: Pointer) -> Vector:
    """Regret matching: an action's share is (positive part + bonus) / total. Gives bonus and total."""
    total = splat(0)
    for action in range(count):
        stored[action] = load(weights, start + LANES * action)
        positive[action] = maximum(stored[action], splat(0))
        total = total + positive[action] if action else positive[action]
    bonus = is_zero(total)
    return bonus, total + bonus * splat(count)


@inline_kernel
def _split(
    count: int,
    can_fold: bool,
    weights: Pointer,
    sums: Pointer,
    width: int,
    rows: Pointer,
    source: int,
    children: Pointer,
    factors: tuple[float, float, float],
) -> int:
    weight, fold_gain, base_gain = factors
    stored, positive, highest, targets = local_vectors(), local_vectors(), local_vectors(), local_offsets()
    for action in range(count):
        targets[action] = children[2 * action]
        highest[action] = splat(0)
    for hand in range(0, width, LANES):
        bonus, total = _match(weights, hand * count, count, stored, positive)
        reach = load(rows, source + hand)
        scale = reach / total
        floor = bonus * scale
        for action in range(count):
            share = positive[action] * scale + floor
            if weight:
                place = hand * count + LANES * action
                store(sums, place, load(sums, place) + share * splat(weight))
            if can_fold and action == 0:
                share = share * splat(fold_gain) + reach * splat(base_gain)
            else:
                highest[action] = maximum(highest[action], share)
            store(rows, targets[action] + hand, share)
    reached = 0
    for action in range(count):
        reached |= any_above(highest[action], splat(_NEVER)) << action
    return reached


@inner_kernel
def split_reach(
    count: int,
    can_fold: bool,
    weights: Pointer,
    sums: Pointer,
    width: int,
    rows: Pointer,
    source: int,
    children: Pointer,
    factors: tuple[float, float, float],
) -> int:
    """Share the opponent's reach among its actions, and add the shares to `sums`.

    `factors` are the weight in the sums, and two gains: the fold's row gets the first times its share plus
    the second times the whole reach. Gives a bit for each action but the fold that some hand takes.
    """
    if can_fold and count == 2:
        return _split(2, True, weights, sums, width, rows, source, children, factors)
    if can_fold and count == 3:
        return _split(3, True, weights, sums, width, rows, source, children, factors)
    if can_fold and count == 4:
        return _split(4, True, weights, sums, width, rows, source, children, factors)
    return _split(count, can_fold, weights, sums, width, rows, source, children, factors)


@inline_kernel
def _mix(
    count: int,
    can_fold: bool,
    weights: Pointer,
    width: int,
    rows: Pointer,
    target: int,
    children: Pointer,
    update: tuple[bool, float, float],
) -> None:
    learn, keep_positive, keep_negative = update
    stored, positive, values, sources = local_vectors(), local_vectors(), local_vectors(), local_offsets()
    for action in range(count):
        sources[action] = children[2 * action]
    for hand in range(0, width, LANES):
        bonus, total = _match(weights, hand * count, count, stored, positive)
        value = splat(0)
        for action in range(count):
            if can_fold and action == 0:
                values[action] = splat(0)
            else:
                values[action] = load(rows, sources[action] + hand)
                value += values[action] * (positive[action] + bonus)
        value = value / total
        store(rows, target + hand, load(rows, target + hand) + value)
        if learn:
            for action in range(count):
                kept = values[action] + stored[action] * splat(keep_negative)
                kept += positive[action] * splat(keep_positive - keep_negative)
                store(weights, hand * count + LANES * action, kept - value)


@inner_kernel
def mix_values(
    count: int,
    can_fold: bool,
    weights: Pointer,
    width: int,
    rows: Pointer,
    target: int,
    children: Pointer,
    update: tuple[bool, float, float],
) -> None:
    """Add the value of the strategy in `weights` to the target row.

    `update` says whether to learn, and then what share of old positive and negative regrets to keep.
    """
    if can_fold and count == 2:
        _mix(2, True, weights, width, rows, target, children, update)
    elif can_fold and count == 3:
        _mix(3, True, weights, width, rows, target, children, update)
    elif can_fold and count == 4:
        _mix(4, True, weights, width, rows, target, children, update)
    else:
        _mix(count, can_fold, weights, width, rows, target, children, update)


@inner_kernel
def best_values(
    count: int, can_fold: bool, width: int, rows: Pointer, target: int, children: Pointer
) -> None:
    """Add each hand's best action value to the target row."""
    for hand in range(0, width, LANES):
        best = splat(0) if can_fold else load(rows, children[0] + hand)
        for action in range(1, count):
            best = maximum(best, load(rows, children[2 * action] + hand))
        store(rows, target + hand, load(rows, target + hand) + best)
