"""The agents whose streets can be judged: those that tell every hand's policy at a supposed decision."""

from typing import Any, NamedTuple, Protocol

import numpy as np

from bot.agent.bot import Bot
from bot.agent.budget import NO_TIME
from bot.agent.decision import Player
from bot.agent.request import Request
from bot.agent.search.look_up import LookUp
from bot.agent.what_if import WhatIf
from bot.blueprint.library import SHIPPED
from bot.endgame.values.model import Models, load_models
from bot.errors import InputError
from bot.jit import Array
from bot.poker.betting import Action
from bot.poker.cards import HAND_COUNT, live_hands
from bot.poker.hand import Hand
from offline.evaluation.players.agents import Agent, BotAgent, PythonAgent
from offline.evaluation.players.baselines import BASELINES

_BLIND: list[object] = [BASELINES[name] for name in ("call", "raise", "fold")]


class Answer(NamedTuple):
    chance: float
    """That the agent's hidden draws lead to this answer."""
    policy: dict[Action, Array]
    memory: Any


class Subject(Protocol):
    """`memory` is that of its last answer in the hand, or None."""

    def answers(self, hand: Hand, memory: Any) -> list[Answer]: ...

    def reading(self, hand: Hand, memory: Any) -> Array:
        """The opponent's range as the agent reads it at the start of the hand's street."""
        ...


class BotSubject:
    def __init__(self, bot: Bot) -> None:
        self.bot = bot
        self._look_up = LookUp(bot.settings, Models(load_models(bot.settings.strategies or SHIPPED)))

    def answers(self, hand: Hand, memory: WhatIf | None) -> list[Answer]:
        return [Answer(each.chance, each.policy, each) for each in self.bot.suppose(hand, memory)]

    def reading(self, hand: Hand, memory: WhatIf) -> Array:
        # At most a call lies between, which needs no draw and so no key.
        request = Request(b"", hand)
        belief = self._look_up.after_own(memory.session.policies[-1], request, NO_TIME)
        if belief.betting.street < hand.betting.street:
            belief = self._look_up.after_opponent(belief, request, NO_TIME)
        return belief.ranges[1 - hand.seat]


class BlindSubject:
    """It looks at no cards, so its bets say nothing of them."""

    def __init__(self, player: Player) -> None:
        self._player = player

    def answers(self, hand: Hand, memory: None) -> list[Answer]:
        return [Answer(1.0, {self._player.act(hand).action: np.ones(HAND_COUNT)}, None)]

    def reading(self, hand: Hand, memory: None) -> Array:
        return live_hands(hand.board).astype(float)


def make_subject(agent: Agent) -> Subject:
    if isinstance(agent, BotAgent):
        bot = Bot(agent.settings.model_copy(update={"ponder": False}))
        bot.warm_up()
        return BotSubject(bot)
    if isinstance(agent, PythonAgent) and agent.make in _BLIND:
        return BlindSubject(agent.make())
    raise InputError(
        f"street loss needs the policy of every hand, which {agent.describe()} does not tell: "
        "give bot, blueprint, call, raise or fold"
    )
