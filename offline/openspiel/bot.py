"""Our bot as a `pyspiel.Bot`."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import pyspiel

from bot.agent.decision import Player
from bot.clients.seat import Seat
from bot.errors import InputError
from offline.openspiel.games import nearest_legal, read_ending, read_game, read_hand


class OpenSpielBot(pyspiel.Bot):  # type: ignore[misc]
    def __init__(self, game: Any, player_id: int, player: Player | None = None) -> None:
        """Without a `player`, it starts a bot with the default settings."""
        super().__init__()
        self._game, self._player_id = read_game(game), player_id
        if player_id not in (0, 1):
            raise InputError(f"a heads-up game has players 0 and 1, not {player_id!r}")
        if player is None:
            from bot.agent.bot import Bot

            player = Bot()
            player.warm_up()
        settings = getattr(player, "settings", None)
        self._seat = Seat(player, repeatable=getattr(settings, "seed", None) is not None)
        self._hands = 0
        self._latest: tuple[object, list[int]] | None = None

    def player_id(self) -> int:
        return self._player_id

    def restart(self) -> None:
        self._latest = None

    def restart_at(self, state: Any) -> None:
        self.restart()

    def step(self, state: Any) -> int:
        if state.current_player() != self._player_id:
            raise InputError(f"it is not the turn of player {self._player_id}")
        hand = read_hand(state, self._game, self._hand_id(*_place(state)))
        action = nearest_legal(self._seat.decide(hand, None), state)
        self.inform_action(state, self._player_id, action)
        return action

    def inform_action(self, state: Any, player_id: int, action: int) -> None:
        """OpenSpiel does not announce the end of a hand, so each action and card is tried for it."""
        if not self._seat.learns or self._latest == _place(state, action):
            return
        with suppress(InputError):
            if hand := read_ending(state, action, self._game, self._player_id):
                self._seat.observe(replace(hand, hand_id=self._hand_id(*_place(state, action))))
                # There is no clock, and a seeded run must learn the same each time.
                self._seat.finish_observing()

    def _hand_id(self, number: int, history: list[int]) -> str:
        """The same throughout a hand, and new for the next, even if nobody calls `restart`."""
        if self._latest is None or self._latest != (number, history[:-1][: len(self._latest[1])]):
            self._hands += 1
        self._latest = number, history
        return f"{self._player_id}:{self._hands}"


def _place(state: Any, *further: int) -> tuple[int, list[int]]:
    """The hands that are over, and all the moves."""
    number = len(state.acpc_hand_histories()) if hasattr(state, "acpc_hand_histories") else 0
    return number, [*state.history(), *further]
