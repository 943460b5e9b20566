"""The endgame that a position poses, with or without the resolve gadget."""

from typing import Literal

import numpy as np

from bot.agent.position import Position
from bot.endgame.endgame import Endgame, Gadget
from bot.endgame.solver import Solver
from bot.jit import Array
from bot.poker.cards import HAND_COUNT, live_hands
from bot.poker.game import TURN
from bot.poker.tree import Tree

Point = Literal["turn", "river", "nested"]

# Shares of a uniform range. They keep every hand in the solve, and within half-precision range.
_OWN_FLOOR, _OPPONENT_FLOOR, _GADGET_FLOOR = 0.001, 0.01, 0.1
# The weight of the hands that a hedged solve guards against, beside 1 for the modelled range.
_HEDGE = 0.3


def point_of(root: Position) -> Point:
    if root.betting.streets[-1]:
        return "nested"
    return "turn" if root.betting.street == TURN else "river"


def pose(root: Position, seat: int, tree: Tree, payoffs: Array | None, hedged: bool = False) -> Endgame:
    """The endgame for `seat` to solve. With the opponent's values as `payoffs`, the solve is safe.

    If `hedged`, the modelled range must play, and only a uniform one beside it may take those payoffs.
    """
    pot, opponent = int(tree.spent[0].sum()), 1 - seat
    if payoffs is None:
        return Endgame(tree, root.board, _floored(root, seat, _OPPONENT_FLOOR), pot)
    ranges, bound = _floored(root, seat, _HEDGE if hedged else _GADGET_FLOOR), np.zeros(HAND_COUNT)
    if hedged:
        np.divide(root.ranges[opponent], ranges[opponent], bound, where=ranges[opponent] > 0)
    return Endgame(tree, root.board, ranges, pot, Gadget(opponent, payoffs, bound))


def opponent_values(root: Position, seat: int) -> Array | None:
    """Each opposing hand's net chips: at best against the earlier solution, or as the blueprint plays.

    None where neither has this position.
    """
    ranges = _floored(root, seat, _OPPONENT_FLOOR)
    if solved := root.solved:
        return solved.solver.hand_values(1 - seat, solved.node, solved.dealt(root.board), ranges[seat], True)
    node, blueprint = root.course.node_at(root.betting), root.course.blueprint
    if node is None or blueprint.tree.seat[node] != root.betting.actor:
        return None
    tree, nodes = blueprint.tree.subtree(node)
    pot = int(tree.spent[0].sum())
    solver = Solver(Endgame(tree, root.board, ranges, pot))
    solver.adopt(blueprint.buckets, blueprint.probabilities, blueprint.offsets[nodes])
    return solver.hand_values(1 - seat, 0, (), ranges[seat], False) * (root.betting.pot / pot)


def _floored(root: Position, seat: int, opponent_floor: float) -> tuple[Array, Array]:
    live = live_hands(root.board)
    floors = (_OWN_FLOOR, opponent_floor) if seat == 0 else (opponent_floor, _OWN_FLOOR)
    first, second = (
        weights + floor * live / np.sum(live) for weights, floor in zip(root.ranges, floors, strict=True)
    )
    return first, second
