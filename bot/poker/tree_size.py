"""Refusing a tree that is too large without building it first."""

import math
from collections.abc import Hashable

from bot.errors import InputError
from bot.poker.betting import Betting
from bot.poker.game import RIVER
from bot.poker.tree import MAX_NODES, Choices, Recall, Tree, build_tree, forget, too_many_nodes

# Amounts within about a twelfth of each other count as alike.
_STEPS_PER_LOG = 12
# The estimate refuses only what is beyond its error. The builder's exact count decides the rest.
_MARGIN = 1.1


def build_bounded_tree(
    root: Betting, choices: Choices, last_street: int = RIVER, recall: Recall = forget
) -> Tree:
    """`build_tree` for sizes that a user chose."""
    if estimate_nodes(root, choices, _MARGIN * MAX_NODES, last_street, recall) > _MARGIN * MAX_NODES:
        raise too_many_nodes(MAX_NODES)
    try:
        return build_tree(root, choices, MAX_NODES, last_street, reuse_streets=True, recall=recall)
    except MemoryError:
        raise InputError("the betting tree does not fit in memory: use fewer or larger sizes") from None


def estimate_nodes(
    root: Betting, choices: Choices, enough: float, last_street: int = RIVER, recall: Recall = forget
) -> int:
    """About how many nodes the tree has, or any count above `enough` if it has more.

    Decisions with nearly the same chips have nearly the same subtree, so only the first of them is walked.
    """
    stack, total = root.game.effective_stack, 1
    below: dict[Hashable, int] = {}

    def walk(state: Betting) -> None:
        nonlocal total
        if state.is_over or state.street > last_street:
            return
        bet = max(state.spent)
        amounts = bet, state.to_call, max(stack - bet, 0)
        scale = (round(_STEPS_PER_LOG * math.log1p(chips)) for chips in amounts)
        # Only the first action of a street cannot close it.
        likeness = (state.street, state.raises, not state.streets[-1], recall(state), *scale)
        if likeness in below:
            total += below[likeness]
            return
        before, actions = total, choices(state)
        total += len(actions)
        for action in reversed(actions):
            if total <= enough:
                walk(state.after(action))
        below[likeness] = total - before

    walk(root)
    return total
