"""Building the subgame at a belief, with or without the resolve gadget."""

import numpy as np

from bot.agent.tracking.belief import PublicBelief
from bot.endgame.endgame import Endgame, Gadget, Horizon
from bot.endgame.solver import Solver
from bot.endgame.values.depth import depth
from bot.endgame.values.model import ValueModel
from bot.endgame.values.run_outs import RunOuts
from bot.endgame.values.situations import Situations
from bot.jit import Array
from bot.poker.cards import HAND_COUNT, live_hands
from bot.poker.equity import equity
from bot.poker.game import FLOP, STREET_NAMES, TURN
from bot.poker.tree import CUT_OFF, Tree

# Shares of a uniform range. They keep every hand in the solve, and within half-precision range.
_OWN_FLOOR, _OPPONENT_FLOOR, _GADGET_FLOOR = 0.001, 0.01, 0.1
# The weight of the hands that a hedged solve guards against, beside 1 for the modelled range.
_HEDGE = 0.3


def point_of(root: PublicBelief) -> str:
    return "nested" if root.betting.streets[-1] else STREET_NAMES[root.betting.street]


def build_subgame(
    root: PublicBelief,
    seat: int,
    tree: Tree,
    payoffs: Array | None,
    hedged: bool = False,
    model: ValueModel | None = None,
) -> Endgame:
    """The endgame for `seat` to solve. With the opponent's values as `payoffs`, the solve is safe.

    If `hedged`, the modelled range must play, and only a uniform one beside it may take those payoffs.
    A flop needs the `model`.
    """
    pot, opponent = int(tree.spent[0].sum()), 1 - seat
    horizon = Horizon(model.flop, root.betting.game) if model and root.betting.street == FLOP else None
    if payoffs is None:
        return Endgame(tree, root.board, _floored(root, seat, _OPPONENT_FLOOR), pot, None, horizon)
    ranges, bound = _floored(root, seat, _HEDGE if hedged else _GADGET_FLOOR), np.zeros(HAND_COUNT)
    if hedged:
        np.divide(root.ranges[opponent], ranges[opponent], bound, where=ranges[opponent] > 0)
    return Endgame(tree, root.board, ranges, pot, Gadget(opponent, payoffs, bound), horizon)


def opponent_values(
    root: PublicBelief, seat: int, model: ValueModel | None = None, has_time: bool = True
) -> Array | None:
    """Each opposing hand's net chips, or None if nothing can tell.

    They are its best against the earlier solution. A flop's ends before the turn, so there they are what the
    blueprint wins, if it has the line and the solve `has_time`, and otherwise what the model says.
    """
    ranges, solved = _floored(root, seat, _OPPONENT_FLOOR), root.solver
    if solved and solved.tree.kind[solved.node] != CUT_OFF:
        return solved.solver.hand_values(1 - seat, solved.node, solved.dealt(root.board), ranges[seat], True)
    values = _blueprint_values(root, seat, ranges) if has_time and root.betting.street >= TURN else None
    if values is None and model and point_of(root) == STREET_NAMES[TURN]:
        return _modelled_values(root, seat, ranges, model)
    return values


def _modelled_values(root: PublicBelief, seat: int, ranges: tuple[Array, Array], model: ValueModel) -> Array:
    betting, run_outs = root.betting, RunOuts(root.board, live_hands(root.board))
    by_side = np.array([ranges[betting.actor], ranges[1 - betting.actor]])
    depths = np.array([depth(betting.game, betting.pot, betting.spent[0])])
    excess = Situations(run_outs, by_side[None], depths).excess(model.turn)[0, int(seat == betting.actor)]
    if not np.isfinite(excess).all():
        raise FloatingPointError("the value model gave a value that is not a number")
    shares = equity(root.board, ranges[seat], root.place.blueprint.preflop_equity)
    shares[run_outs.hands] += excess[run_outs.tables.classes]
    return np.asarray((shares - 0.5) * betting.pot)


def _blueprint_values(root: PublicBelief, seat: int, ranges: tuple[Array, Array]) -> Array | None:
    node, blueprint = root.place.node_at(root.betting), root.place.blueprint
    if node is None or blueprint.tree.seat[node] != root.betting.actor:
        return None
    tree, nodes = blueprint.tree.subtree(node)
    pot = int(tree.spent[0].sum())
    solver = Solver(Endgame(tree, root.board, ranges, pot))
    solver.adopt(blueprint.buckets, blueprint.probabilities, blueprint.offsets[nodes])
    return solver.hand_values(1 - seat, 0, (), ranges[seat], False) * (root.betting.pot / pot)


def _floored(root: PublicBelief, seat: int, opponent_floor: float) -> tuple[Array, Array]:
    live = live_hands(root.board)
    floors = (_OWN_FLOOR, opponent_floor) if seat == 0 else (opponent_floor, _OWN_FLOOR)
    first, second = (
        weights + floor * live / np.sum(live) for weights, floor in zip(root.ranges, floors, strict=True)
    )
    return first, second
