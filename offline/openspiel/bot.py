"""Our bot as a `pyspiel.Bot`."""

from contextlib import suppress
from dataclasses import replace
from itertools import takewhile
from operator import eq
from typing import Any

import pyspiel

from bot.agent.decision import Player
from bot.clients.seat import Seat
from bot.errors import InputError
from offline.openspiel.games import nearest_legal, read_ending, read_game, read_hand, without_odds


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
        self._is_in_hand = False
        self._copy = without_odds(game).new_initial_state()
        """Follows the caller's state, and is read in its place."""
        self._stepped: Any = None

    def player_id(self) -> int:
        return self._player_id

    def restart(self) -> None:
        self._catch_up()
        self._is_in_hand = False

    def restart_at(self, state: Any) -> None:
        self.restart()

    def step(self, state: Any) -> int:
        if state.current_player() != self._player_id:
            raise InputError(f"it is not the turn of player {self._player_id}")
        self._catch_up()
        if not self._copy.history():
            self._skip_turns_of_another(state)
        self._follow(moves := state.history())
        hand = read_hand(self._copy, self._game, self._hand_id())
        action = nearest_legal(self._seat.decide(hand, None), self._copy)
        self._follow([*moves, action])
        self._stepped = state
        return action

    def inform_action(self, state: Any, player_id: int, action: int) -> None:
        if self._seat.learns:
            self._catch_up()
            self._follow([*state.history(), action])

    def _catch_up(self) -> None:
        """A caller that only steps the bot has since played on in the state that it showed."""
        state, self._stepped = self._stepped, None
        if state is not None and self._seat.learns:
            known, moves = self._copy.history(), state.history()
            if moves[: len(known)] == known:
                self._follow(moves)

    def _skip_turns_of_another(self, state: Any) -> None:
        """A bot that joins late leaves earlier hands to whichever played them, which may share its player."""
        moves = state.full_history()
        count = max((n for n, move in enumerate(moves, 1) if move.player == self._player_id), default=0)
        for move in moves[:count]:
            self._copy.apply_action(move.action)

    def _follow(self, moves: list[int]) -> None:
        """Bring the copy to these moves. No hand's end is announced, so each new move is tried for it."""
        known = self._copy.history()
        shared = len(known)
        if moves[:shared] != known:
            shared = len(list(takewhile(bool, map(eq, moves, known))))
            self._copy, self._is_in_hand = self._copy.get_game().new_initial_state(), False
            for move in moves[:shared]:
                self._copy.apply_action(move)
        for move in moves[shared:]:
            if self._seat.learns:
                self._study_if_it_ends(move)
            before = _hands_over(self._copy)
            self._copy.apply_action(move)
            self._is_in_hand &= _hands_over(self._copy) == before

    def _study_if_it_ends(self, move: int) -> None:
        with suppress(InputError):
            if hand := read_ending(self._copy, move, self._game, self._player_id):
                self._seat.observe(replace(hand, hand_id=self._hand_id()))
                # There is no clock, and a seeded run must learn the same each time.
                self._seat.finish_observing()

    def _hand_id(self) -> str:
        """The same throughout a hand, and new for the next, even if nobody calls `restart`."""
        self._hands += not self._is_in_hand
        self._is_in_hand = True
        return f"{self._player_id}:{self._hands}"


def _hands_over(state: Any) -> int:
    return len(state.acpc_hand_histories()) if hasattr(state, "acpc_hand_histories") else 0
