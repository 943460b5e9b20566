"""What a player would do with every hand, for the players whose policy is known."""

import random
from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from bot.agent.bot import Bot
from bot.agent.decision import Decision, Player
from bot.jit import Array
from bot.poker.betting import Action
from bot.poker.cards import HAND_COUNT, hand_index
from bot.poker.hand import Hand
from offline.evaluation.players.baselines import BASELINES, RandomPlayer


class RangePolicy(NamedTuple):
    actions: tuple[Action, ...]
    probabilities: Array
    """A row for each of the 1,326 hands, and a column for each action."""

    @classmethod
    def of(cls, actions: tuple[Action, ...], policy: Array) -> "RangePolicy":
        """A bot keeps its rows in single precision, and rescales its own before it draws."""
        return cls(actions, policy / policy.sum(axis=1, keepdims=True, dtype=np.float64))


class RangePlayer(ABC):
    """A player that states every hand's policy, and draws its action from that."""

    @abstractmethod
    def range_policy(self, hand: Hand) -> RangePolicy:
        """It must not look at `hand.hole`."""

    def forecast(self, hand: Hand) -> RangePolicy:
        """A guess at the policy, which must not depend on whether this decision ever comes."""
        return self.range_policy(hand)

    def act(self, hand: Hand, time_ms: float | None = None) -> Decision:
        actions, probabilities = self.range_policy(hand)
        row, depth = probabilities[hand_index(hand.hole)].tolist(), sum(map(len, hand.betting.streets))
        draws = random.Random(None if hand.hand_id is None else f"{hand.hand_id}:{depth}")
        return Decision(draws.choices(actions, row)[0], tuple(zip(actions, row, strict=True)))


def range_policy(player: Player, hand: Hand) -> RangePolicy | None:
    """Every hand's policy at this decision, or None if unknown. After `player.act(hand)`, the one played.

    It takes as given the player's earlier draws that say nothing of its cards: how a bot translated a bet,
    and the size that `random` has in mind.
    """
    if isinstance(player, RangePlayer):
        return player.range_policy(hand)
    if isinstance(player, Bot):
        review = player.review(hand)
        return RangePolicy.of(review.actions, review.policy)
    # A subclass may look at its cards, and without an id `random` draws its size afresh each time.
    if type(player) not in BASELINES.values() or (isinstance(player, RandomPlayer) and hand.hand_id is None):
        return None
    actions, shares = zip(*player.act(hand).policy, strict=True)
    return RangePolicy(actions, np.tile(shares, (HAND_COUNT, 1)))
