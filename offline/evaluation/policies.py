"""What a player would do with every hand, for the players whose policy is known."""

from typing import NamedTuple

import numpy as np

from bot.agent.bot import Bot
from bot.agent.decision import Player
from bot.jit import Array
from bot.poker.betting import Action
from bot.poker.cards import HAND_COUNT
from bot.poker.hand import Hand
from offline.evaluation.baselines import BASELINES, RandomPlayer


class RangePolicy(NamedTuple):
    actions: tuple[Action, ...]
    probabilities: Array
    """A row for each of the 1,326 hands, and a column for each action."""

    @classmethod
    def of(cls, actions: tuple[Action, ...], policy: Array) -> "RangePolicy":
        """A bot keeps its rows in single precision, and rescales its own before it draws."""
        return cls(actions, policy / policy.sum(axis=1, keepdims=True, dtype=np.float64))


def range_policy(player: Player, hand: Hand) -> RangePolicy | None:
    """Every hand's policy at this decision, or None if unknown. After `player.act(hand)`, the one played.

    It takes as given the player's earlier draws that say nothing of its cards: how a bot translated a bet,
    and the size that `random` has in mind.
    """
    if isinstance(player, Bot):
        review = player.review(hand)
        return RangePolicy.of(review.actions, review.policy)
    # A subclass may look at its cards, and without an id `random` draws its size afresh each time.
    if type(player) not in BASELINES.values() or (isinstance(player, RandomPlayer) and hand.hand_id is None):
        return None
    actions, shares = zip(*player.act(hand).policy, strict=True)
    return RangePolicy(actions, np.tile(shares, (HAND_COUNT, 1)))
