"""Going through a finished hand from the opponent's seat, to see what the bot would have done there."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bot.agent.learning.biases import Seen
from bot.agent.question import Question
from bot.agent.reasoner import Reasoner
from bot.agent.search.quick_solver import solve_quickly
from bot.agent.settings import MAX_TIME_MS
from bot.agent.tracking.range_policy import Choice
from bot.agent.tracking.spots import KINDS, bet_faced, blends, facing, strengths
from bot.jit import Array
from bot.jit.deadline import Deadline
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
    choices: list[Choice] = []
    for is_preflop in (True, False):
        if turns := [betting for betting in taken if (betting.street == PREFLOP) == is_preflop]:
            last = turns[-1]
            # A policy is for the whole range, so any cards will do.
            view = Hand(last, last.actor, hand.hole, hand.board[: BOARD_SIZES[last.street]])
            question = Question(b"study", view, Deadline(MAX_TIME_MS / 1000) if is_preflop else None)
            choices += reasoner.choices(question, choices[-1] if choices else None)
    return [_studied(choice, taken[choice.position.betting]) for choice in choices if len(choice.actions) > 1]


def _studied(choice: Choice, action: Action) -> Studied:
    position, kind = choice.position, KINDS.index(action.kind)
    betting = position.betting
    expected = choice.policy @ _kinds(choice.actions)
    expected /= expected.sum(axis=1, keepdims=True)
    is_legal = betting.to_call > 0, betting.raise_range is not None
    strength = blends(strengths(position.board, position.course.blueprint))
    seen = Seen(betting.street, facing(bet_faced(betting)), strength, expected, is_legal, kind)

    coarse = position.coarse or solve_quickly(position, betting.actor, None)
    values, kinds = coarse.solution.action_values(coarse.node), _kinds(coarse.tree.actions(coarse.node))
    # A kind that the tree lacks is worth a call.
    best = np.column_stack(
        [values[:, each > 0 if each.any() else kinds[:, 1] > 0].max(axis=1) for each in kinds.T]
    )
    best = best[coarse.solution.classes.of_hands] / (betting.game.big_blind or betting.game.ante)
    return Studied(seen, betting.pot_fraction(action), (expected * best).sum(axis=1) - best[:, kind])


def _kinds(actions: Sequence[Action]) -> Array:
    return np.array([[action.kind == kind for kind in KINDS] for action in actions], float)
