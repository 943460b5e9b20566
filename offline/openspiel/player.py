"""An OpenSpiel agent as a player in our matches."""

import pkgutil
import random
import runpy
import secrets
from collections.abc import Callable
from functools import cache
from numbers import Integral
from typing import Any

import pyspiel

from bot.agent.decision import Decision
from bot.errors import InputError
from bot.poker.game import BOARD_SIZES, Game
from bot.poker.hand import Hand
from offline.failures import AgentError, IllegalAnswerError
from offline.openspiel.games import action_number, load_game, read_action

Maker = Callable[[Any, int], Any]
"""From a game and a player's number to a bot, a policy or a learning agent."""


@cache
def find_maker(text: str) -> Maker:
    """`random`, MODULE:NAME or FILE.py:NAME."""
    if text == "random":
        return lambda _, player: pyspiel.make_uniform_random_bot(player, secrets.randbits(31))
    place, _, name = text.rpartition(":")
    if not (place and name):
        raise InputError("write openspiel:random, openspiel:FILE.py:FUNCTION or openspiel:MODULE:FUNCTION")
    try:
        maker: Maker | None = (
            runpy.run_path(place).get(name) if place.endswith(".py") else pkgutil.resolve_name(text)
        )
    except Exception as error:
        raise InputError(f"cannot load {text}: {type(error).__name__}: {error}") from None
    if not callable(maker):
        raise InputError(f"{place} has no function or class {name!r}")
    return maker


class OpenSpielPlayer:
    def __init__(self, make: Maker | str) -> None:
        self._make = find_maker(make) if isinstance(make, str) else make
        self._seats: dict[tuple[Game, int], _Seated] = {}

    def act(self, hand: Hand, time_ms: float | None = None) -> Decision:
        key = hand.betting.game, hand.seat
        try:
            if key not in self._seats:
                game = load_game(hand.betting.game)
                self._seats[key] = _Seated(game, hand.seat, self._make(game, hand.seat))
            number = self._seats[key].step(hand)
        except InputError:
            raise
        except Exception as error:
            raise AgentError(f"the OpenSpiel agent failed: {type(error).__name__}: {error}") from error
        if not isinstance(number, Integral):
            raise IllegalAnswerError(f"{repr(number)[:80]} is not the number of an action")
        return Decision(read_action(int(number), hand.betting))


class _Seated:
    """An agent in one seat, and the moves that it knows of."""

    def __init__(self, game: Any, seat: int, agent: Any) -> None:
        self._game, self._seat, self._agent = game, seat, agent
        self._hand_id: str | None = None
        self._known: list[int] = []
        if not any(hasattr(agent, method) for method in ("step", "action_probabilities")):
            raise AgentError(f"{repr(agent)[:80]} is not a bot, a policy or a learning agent")

    def step(self, hand: Hand) -> object:
        agent, moves = self._agent, _moves(hand)
        is_bot = isinstance(agent, pyspiel.Bot)
        if hand.hand_id != self._hand_id or moves[: len(self._known)] != self._known or not self._known:
            self._hand_id, self._known = hand.hand_id, []
            if is_bot:
                agent.restart()
        state = self._game.new_initial_state()
        for count, move in enumerate(moves):
            if is_bot and count >= len(self._known):
                agent.inform_action(state, state.current_player(), move)
            state.apply_action(move)
        number = agent.step(state) if is_bot else self._ask(state, hand)
        self._known = [*moves, number]
        return number

    def _ask(self, state: Any, hand: Hand) -> Any:
        from open_spiel.python import rl_agent

        if hasattr(self._agent, "action_probabilities"):
            policy = self._agent.action_probabilities(state)
            draws = random.Random(hand.hand_id and f"{hand.hand_id}:{state.move_number()}")
            return draws.choices(list(policy), list(policy.values()))[0]
        if isinstance(self._agent, rl_agent.AbstractAgent):
            from open_spiel.python import rl_environment

            environment = rl_environment.Environment(self._game)
            environment.set_state(state)
            return self._agent.step(environment.get_time_step(), is_evaluation=True).action
        return self._agent.step(state)


def _moves(hand: Hand) -> list[int]:
    """Cards and actions in OpenSpiel's order. It needs the opponent's cards, so those are made up."""
    deck = random.Random(hand.hand_id).sample(range(52), 9)
    made_up = [card for card in deck if card not in hand.hole + hand.board][:2]
    moves = [*made_up, *hand.hole] if hand.seat else [*hand.hole, *made_up]
    for street, actions in enumerate(hand.betting.streets):
        moves += hand.board[BOARD_SIZES[max(street - 1, 0)] : BOARD_SIZES[street]]
        moves += [action_number(action, hand.betting.game) for action in actions]
    return moves
