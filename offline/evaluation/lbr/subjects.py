"""The agents that can be exploited, as the exploiter sees them."""

from typing import Protocol

import numpy as np

from bot.agent.bot import Bot
from bot.agent.decision import Decision, Player, tell
from bot.agent.session import RECALLING_MB
from bot.agent.what_if import WhatIf
from bot.errors import InputError
from bot.jit import Array
from bot.poker.betting import FOLD
from bot.poker.cards import HAND_COUNT
from bot.poker.hand import FinishedHand, Hand
from offline.evaluation.players.agents import Agent, BotAgent, PythonAgent
from offline.evaluation.players.baselines import BASELINES
from offline.evaluation.players.policies import RangePolicy, range_policy

# An answer that no longer fits is worked out again when its bet is made.
_ROOM_FOR_ANSWERS = 500 * 10**6


class Subject(Protocol):
    def play(self, hand: Hand) -> tuple[Decision, RangePolicy]:
        """A real decision, and the policy of every hand that it came from."""
        ...

    def folds(self, hand: Hand) -> Array:
        """How often each hand would fold to a bet that has not been made."""
        ...

    def end_hand(self, seen: FinishedHand | None = None) -> None:
        """A subject that learns studies what it has `seen`."""
        ...


class BotSubject:
    """If a bet that was asked about is then made, the bot plays the answer that it has worked out."""

    def __init__(self, bot: Bot) -> None:
        self._bot = bot
        self._answers: dict[Hand, WhatIf] = {}

    def play(self, hand: Hand) -> tuple[Decision, RangePolicy]:
        if hand in self._answers:
            self._bot.adopt(self._answers[hand])
        self._answers.clear()
        decision, policy = self._bot.act(hand), range_policy(self._bot, hand)
        assert policy is not None
        return decision, policy

    def folds(self, hand: Hand) -> Array:
        """On average over the ways that the bet may be translated."""
        answers = self._bot.suppose(hand)
        kept = sum(each.size_bytes for each in (*answers, *self._answers.values()))
        if len(answers) == 1 and kept <= _ROOM_FOR_ANSWERS:
            self._answers[hand] = answers[0]
        folds = [each.policy.get(FOLD, np.zeros(HAND_COUNT)) for each in answers]
        return np.asarray(np.average(folds, axis=0, weights=[each.chance for each in answers]))

    def end_hand(self, seen: FinishedHand | None = None) -> None:
        if seen:
            tell(self._bot, seen)
        self._bot.forget()
        self._answers.clear()


class BaselineSubject:
    def __init__(self, player: Player) -> None:
        self._player = player

    def play(self, hand: Hand) -> tuple[Decision, RangePolicy]:
        decision, policy = self._player.act(hand), range_policy(self._player, hand)
        assert policy is not None
        return decision, policy

    def folds(self, hand: Hand) -> Array:
        return np.full(HAND_COUNT, dict(self._player.act(hand).policy).get(FOLD, 0.0))

    def end_hand(self, seen: FinishedHand | None = None) -> None:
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
    settings = agent.keyed(secret)
    # The exploiter's time to think is not the bot's.
    bot = Bot(settings.model_copy(update={"ponder": False, "cache_mb": max(settings.cache_mb, RECALLING_MB)}))
    bot.warm_up()
    return BotSubject(bot)
