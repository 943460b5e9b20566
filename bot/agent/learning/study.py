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
from bot.poker.betting import Action
from bot.poker.game import BOARD_SIZES, PREFLOP
from bot.poker.hand import FinishedHand, Hand


class Studied(NamedTuple):
    seen: Seen
    pots: float
    """The size of its raise, if it made one."""
    losses: Array
    """What each hand loses by that kind of action, in big blinds, beside the bot's own play of it."""


def study(hand: FinishedHand, reasoner: Reasoner) -> list[Studied]:
    """The preflop is solved. Later streets are played as with no time, which takes milliseconds."""
    taken = {betting: action for betting, action in hand.betting.replay() if betting.actor != hand.seat}
    session = Session()
    for is_preflop in (True, False):
        if turns := [betting for betting in taken if (betting.street == PREFLOP) == is_preflop]:
            last = turns[-1]
            # A policy is for the whole range, so any cards will do.
            view = Hand(last, last.actor, hand.hole, hand.board[: BOARD_SIZES[last.street]])
            budget = Budget() if is_preflop else NO_TIME
            session = reasoner.go_on(session, Request(b"study", view), budget) or session
    return [_studied(each, taken[each.belief.betting]) for each in session.policies if len(each.actions) > 1]


def _studied(played: RangePolicy, action: Action) -> Studied:
    belief, kind = played.belief, KINDS.index(action.kind)
    betting = belief.betting
    expected = played.policy @ _kinds(played.actions)
    expected /= expected.sum(axis=1, keepdims=True)
    is_legal = betting.to_call > 0, betting.raise_range is not None
    strength = blends(strengths(belief.board, belief.place.blueprint))
    seen = Seen(betting.street, facing(bet_faced(betting)), strength, expected, is_legal, kind)

    coarse = belief.solution
    if not isinstance(coarse, ClassNode):
        coarse = solve_quickly(belief, betting.actor, None)
    values, kinds = coarse.solution.action_values(coarse.node), _kinds(coarse.actions)
    # A kind that the tree lacks is worth a call.
    best = np.column_stack(
        [values[:, each > 0 if each.any() else kinds[:, 1] > 0].max(axis=1) for each in kinds.T]
    )
    best = best[coarse.solution.classes.of_hands] / (betting.game.big_blind or betting.game.ante)
    return Studied(seen, betting.pot_fraction(action), (expected * best).sum(axis=1) - best[:, kind])


def _kinds(actions: Sequence[Action]) -> Array:
    return np.array([[action.kind == kind for kind in KINDS] for action in actions], float)
