"""A restricted response: a solve holds the opponent to a small perturbation, and to its learned leaks."""

from collections.abc import Sequence

import numpy as np

from bot.agent.tracking.belief import PublicBelief
from bot.agent.tracking.leaks import by_hand
from bot.agent.tracking.spots import strengths
from bot.endgame.coarse import Classes
from bot.endgame.endgame import Habit
from bot.jit import Array
from bot.poker.betting import Action
from bot.poker.tree import DECISION, Tree, effective


def restrictions(
    root: PublicBelief, seat: int, tree: Tree, line: Sequence[Action], tremble: float
) -> tuple[Habit, ...]:
    """For the bot in `seat`, where the real actions from the root are `line`."""
    nodes = np.flatnonzero((tree.kind == DECISION) & (tree.seat != seat)).tolist()
    leaks, found = _leaks(root, seat, tree, line), []
    for node in nodes if tremble or leaks else ():
        count = int(tree.child_count[node])
        forced = leaks.get(node, np.zeros((1, count)))
        forced = forced + (1 - forced.sum(axis=1, keepdims=True)) * min(tremble, 1 / count)
        if tree.street[node] > root.betting.street or node not in leaks:
            # A hand's strength on a later street is not known, so there only what all hands do counts.
            forced = forced.min(axis=0)
        else:
            forced = by_hand(forced, strengths(root.board, root.place.blueprint))
        if (share := forced.sum(axis=-1)).any():
            found.append(Habit(node, forced / np.maximum(share, 1e-12)[..., None], share))
    return tuple(found)


def class_restrictions(
    root: PublicBelief, seat: int, tree: Tree, action: Action | None, classes: Classes
) -> Array:
    """The leaks for a coarse solve, whose root has only the `action` if one was taken."""
    forced = np.zeros((tree.size, len(classes.meets)))
    if not root.leaks:
        return forced
    totals = classes.totals(strengths(root.board, root.place.blueprint))
    strength = totals / np.maximum(classes.totals(np.ones(len(classes.of_hands))), 1)
    for node, shares in _leaks(root, seat, tree, (), skips_root=bool(action)).items():
        forced[tree.children(node)] = by_hand(shares, strength).T
    if action and root.betting.actor != seat:
        kinds = by_hand(root.leaks.at(root.betting), strength)
        forced[0], forced[1] = kinds.sum(axis=1), kinds[:, 2 if action.kind == "raise" else 1]
    return forced


def _leaks(
    root: PublicBelief, seat: int, tree: Tree, line: Sequence[Action], skips_root: bool = False
) -> dict[int, Array]:
    if not root.leaks:
        return {}
    betting, real = root.betting, [0]
    for action in line:
        real.append(tree.follow([effective(betting, action)], real[-1]) or 0)
        betting = betting.after(action)
    nodes = np.flatnonzero((tree.kind == DECISION) & (tree.seat != seat)).tolist()
    return {
        node: root.leaks.at_node(tree, node, bool(tree.move[node] > 0 if node else root.betting.raises), real)
        for node in nodes
        if node or not skips_root
    }
