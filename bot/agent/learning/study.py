"""Going through a finished hand from the opponent's seat, to see what the bot would have done there."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bot.agent.budget import NO_TIME, Budget
from bot.agent.learning.biases import Seen
from bot.agent.reasoner import Reasoner
from bot.agent.request import Request
from bot.agent.search.quick_solver import solve_quickly
from bot.agent.session import Session
from bot.agent.tracking.range_policy import RangePolicy
from bot.agent.tracking.solutions import ClassNode
from bot.agent.tracking.spots import KINDS, bet_faced, blends, facing, strengths
from bot.jit import Array
from bot.poker.betting import CALL, Action
from bot.poker.cards import HAND_COUNT
from bot.poker.game import BOARD_SIZES, PREFLOP
from bot.poker.hand import FinishedHand, Hand

# For a larger table. A heads-up preflop is solved to the end.
_PREFLOP_ITERATIONS = 4


class Studied(NamedTuple):
    seen: Seen
    pots: float
    """The size of its raise, if it made one."""
    losses: Array
    """What each hand loses by that kind of action, in big blinds, beside the bot's own play of it."""


def study(hand: FinishedHand, reasoner: Reasoner, seat: int | None = None) -> list[Studied]:
    """One seat's decisions. The preflop is solved, and the rest is played as with no time."""
    seat = 1 - hand.seat if seat is None else seat
    taken = {betting: action for betting, action in hand.betting.replay() if betting.actor == seat}
    session = Session()
    for is_preflop in (True, False):
        if turns := [betting for betting in taken if (betting.street == PREFLOP) == is_preflop]:
            last = turns[-1]
            # A policy is for the whole range, so any cards will do.
            view = Hand(last, last.actor, hand.hole, hand.board[: BOARD_SIZES[last.street]])
            budget = Budget(iterations=_PREFLOP_ITERATIONS) if is_preflop else NO_TIME
            session = reasoner.go_on(session, Request(b"study", view), budget) or session
    policies = (each for each in session.policies if len(each.actions) > 1)
    return [_studied(each, taken[each.belief.real_betting]) for each in policies]


def _studied(played: RangePolicy, action: Action) -> Studied:
    belief, kind = played.belief, KINDS.index(action.kind)
    betting = belief.betting
    expected = played.policy @ _kinds(played.actions)
    expected /= expected.sum(axis=1, keepdims=True)
    is_legal = betting.to_call > 0, betting.raise_range is not None
    strength = blends(strengths(belief.board, belief.place.blueprint))
    seen = Seen(betting.street, facing(bet_faced(betting)), strength, expected, is_legal, kind)

    values, kinds = _action_values(played)
    # A kind that the tree lacks is worth a call.
    best = np.column_stack(
        [values[:, each > 0 if each.any() else kinds[:, 1] > 0].max(axis=1) for each in kinds.T]
    )
    best /= betting.game.big_blind or betting.game.ante
    return Studied(
        seen, belief.real_betting.pot_fraction(action), (expected * best).sum(axis=1) - best[:, kind]
    )


def _action_values(played: RangePolicy) -> tuple[Array, Array]:
    """By hand and action, and the kind of each action."""
    if len(played.belief.ranges) > 2:
        values = played.values or {CALL: np.zeros(HAND_COUNT)}
        # Where a solve offers no limp, that is taken to be as bad as its worst action.
        values = {CALL: np.min(list(values.values()), axis=0)} | values
        return np.column_stack(list(values.values())), _kinds(list(values))
    node = played.belief.solution
    if not isinstance(node, ClassNode):
        node = solve_quickly(played.belief, played.belief.betting.actor, None)
    return node.solution.action_values(node.node)[node.solution.classes.of_hands], _kinds(node.actions)


def _kinds(actions: Sequence[Action]) -> Array:
    return np.array([[action.kind == kind for kind in KINDS] for action in actions], float)
