"""The agents that can be exploited, as the exploiter sees them."""

from typing import Protocol

import numpy as np

from bot.agent.decision import Decision, Player
from bot.errors import InputError
from bot.jit import Array
from bot.poker.betting import FOLD
from bot.poker.cards import HAND_COUNT
from bot.poker.hand import Hand
from offline.evaluation.agents import Agent, BotAgent, PythonAgent
from offline.evaluation.baselines import BASELINES
from offline.evaluation.lbr.open_bot import OpenBot
from offline.evaluation.policies import RangePolicy, range_policy


class Subject(Protocol):
    def play(self, hand: Hand) -> tuple[Decision, RangePolicy]:
        """A real decision, and the policy of every hand that it came from."""
        ...

    def folds(self, hand: Hand) -> Array:
        """How often each hand would fold to a bet that has not been made."""
        ...

    def end_hand(self) -> None: ...


class BotSubject:
    def __init__(self, bot: OpenBot) -> None:
        self._bot = bot

    def play(self, hand: Hand) -> tuple[Decision, RangePolicy]:
        decision, choice = self._bot.act(hand), self._bot.played
        return decision, RangePolicy.of(choice.actions, choice.policy)

    def folds(self, hand: Hand) -> Array:
        return self._bot.folds(hand)

    def end_hand(self) -> None:
        self._bot.forget()


class BaselineSubject:
    def __init__(self, player: Player) -> None:
        self._player = player

    def play(self, hand: Hand) -> tuple[Decision, RangePolicy]:
        decision, policy = self._player.act(hand), range_policy(self._player, hand)
        assert policy is not None
        return decision, policy

    def folds(self, hand: Hand) -> Array:
        return np.full(HAND_COUNT, dict(self._player.act(hand).policy).get(FOLD, 0.0))

    def end_hand(self) -> None:
        """A baseline remembers nothing."""


def require_known(agent: Agent) -> None:
    if not (
        isinstance(agent, BotAgent) or (isinstance(agent, PythonAgent) and agent.make in BASELINES.values())
    ):
        raise InputError(
            f"local best response needs the policy of every hand, which {agent.describe()} does not tell: "
            f"give bot, blueprint, {', '.join(BASELINES)}"
        )


def make_subject(agent: Agent, secret: str) -> Subject:
    """`secret` keys the draws of a bot that has no key of its own."""
    if isinstance(agent, PythonAgent):
        return BaselineSubject(agent.make())
    assert isinstance(agent, BotAgent)
    bot = OpenBot(agent.keyed(secret))
    bot.warm_up()
    return BotSubject(bot)
