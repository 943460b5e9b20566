"""What a habit does to a pass. Regrets and sums are those of the free share of the strategy alone."""

from typing import NamedTuple

from bot.endgame.kernels.regrets import NEVER, Node
from bot.jit import inner_kernel
from bot.jit.vector import LANES, Pointer, any_above, at, load, maximum, never_inline, splat, store


class Mix(NamedTuple):
    """A habit on one board: see State.habits."""

    table: Pointer
    step: int


@inner_kernel
def follow_down(node: Node, mix: Mix, fold_gain: float, base_gain: float) -> int:
    """Turn the rows that `split_reach` gave into those of the strategy as played. Gives its bits anew."""
    never_inline()
    reached, reaches = 0, at(node.rows, node.row)
    for action in range(node.actions):
        row, highest, is_fold = (
            at(node.rows, node.children[2 * action]),
            splat(0),
            node.can_fold and not action,
        )
        gain, base = splat(fold_gain if is_fold else 1), splat(base_gain if is_fold else 0)
        for hand in range(0, node.width, LANES):
            shares = at(mix.table, hand * mix.step)
            given, free = load(shares, LANES * action), load(shares, LANES * node.actions)
            played = load(row, hand) * free + load(reaches, hand) * (given * gain + (splat(1) - free) * base)
            store(row, hand, played)
            highest = maximum(highest, played)
        reached |= any_above(highest, splat(NEVER)) << action
    return reached


@inner_kernel
def follow_up(node: Node, mix: Mix) -> None:
    """Add the given share's value to the node's row, and leave the free share of each action's values."""
    never_inline()
    total = at(node.rows, node.row)
    for action in range(node.can_fold, node.actions):
        row = at(node.rows, node.children[2 * action])
        for hand in range(0, node.width, LANES):
            shares, value = at(mix.table, hand * mix.step), load(row, hand)
            store(total, hand, load(total, hand) + value * load(shares, LANES * action))
            store(row, hand, value * load(shares, LANES * node.actions))
