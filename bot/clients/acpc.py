"""A client for the ACPC dealer, protocol 2.0.0."""

import re
import socket
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain, islice
from time import monotonic

from bot.clients.clock import PooledClock
from bot.clients.events import (
    Abandoned,
    Begun,
    Events,
    Notice,
    Outcome,
    Refused,
    Result,
    Shown,
    Table,
    Turn,
    named_by_place,
)
from bot.clients.failures import VenueError
from bot.clients.handlog import HandLog
from bot.clients.loop import Loop
from bot.clients.seat import Seat
from bot.errors import InputError
from bot.formats.acpc import MatchState, action_text, parse_betting, seats_in
from bot.poker.betting import Betting
from bot.poker.evaluator import evaluate
from bot.poker.game import Game
from bot.poker.hand import Deal

OPPONENT = "Opponent"

GameForSeats = Callable[[int], Game]

_MAX_LINE_BYTES = 4096
_CONNECT_TIMEOUT_S = 30


def connect(host: str, port: int) -> socket.socket:
    evaluate(range(7))  # Compiled now, and not at the first showdown with the next hand's clock running.
    try:
        dealer = socket.create_connection((host, port), _CONNECT_TIMEOUT_S)
    except (OSError, UnicodeError) as error:
        raise InputError(f"cannot reach a dealer at {host!r}, port {port}: {error}") from None
    # The opponent may think for ten minutes, or connect an hour late.
    dealer.settimeout(None)
    dealer.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
    dealer.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return dealer


def play(
    dealer: socket.socket,
    game: Game | GameForSeats,
    seat: Seat,
    clock: PooledClock,
    log: HandLog | None = None,
) -> Iterator[float]:
    """Play until the dealer hangs up, yielding the chips won in each hand.

    The game may be left to depend on the number of seats, which the first state shows.
    """
    loop = Loop(seat, log)
    loop.abandon_left_open()
    return loop.play(_Match(dealer, game, clock))


class _Match(Table):
    def __init__(self, dealer: socket.socket, game: Game | GameForSeats, clock: PooledClock) -> None:
        self._dealer, self._game, self._clock = dealer, game, clock
        self._has_begun = self._in_hand = False

    def events(self) -> Events:
        try:
            self._dealer.sendall(b"VERSION:2.0.0\r\n")
            yield Notice("waiting for the dealer, which starts once every player has connected")
            yield from self._hands()
        except OSError as error:
            raise VenueError(f"lost the connection to the dealer: {error}") from None
        if self._in_hand or not self._has_begun:
            when = "in the middle of a hand" if self._in_hand else "before the first hand"
            raise VenueError(f"the dealer hung up {when}; its own output says why")

    def leave(self, cause: str) -> list[Outcome]:
        return [Abandoned(cause)] if self._in_hand else []

    def _hands(self) -> Events:
        dealer, clock, lines = self._dealer, self._clock, _lines(self._dealer)
        if (first := next(lines, None)) is None:
            return
        game = self._game if isinstance(self._game, Game) else self._game(seats_in(first))
        asked_at = 0.0
        expected: Betting | None = None
        for line in _settle_short_raises(chain([first], lines), dealer, game):
            arrived_at = monotonic()
            state = _parse(line, game)
            if expected is not None:
                # The dealer answers an action with a state at once. From state to state is therefore
                # what it has charged us: the thinking, and the network both ways.
                clock.charge(1000 * (arrived_at - asked_at))
                if state.betting != expected:
                    yield Refused(f"the dealer changed an action in hand {state.hand_number}: check --game")
                expected = None
            if not self._has_begun:
                self._has_begun = True
                yield Notice("the match has begun")
            if not self._in_hand:
                self._in_hand = True
                clock.start_hand()
                yield Begun()
            players = named_by_place(state.seat, game.seats, OPPONENT) if game.seats > 2 else ()
            if state.betting.is_over:
                self._in_hand = False
                shown = Shown(state.seat, state.betting, Deal(state.holes, state.board))
                yield Result(
                    shown.deal.payoffs(state.betting)[state.seat], game.big_blind, shown, players=players
                )
            elif state.betting.to_act == state.seat:
                clock.betting = state.betting
                action = yield Turn(replace(state.hand(), players=players), clock)
                dealer.sendall(f"{line}:{action_text(action, game)}\r\n".encode())
                asked_at, expected = arrived_at, state.betting.after(action)


def _lines(dealer: socket.socket) -> Iterator[str]:
    """Whole lines without comments, however the network has cut them up."""
    with dealer.makefile("rb") as stream:
        while data := stream.readline(_MAX_LINE_BYTES):
            if not data.endswith(b"\n"):
                fault = (
                    "a line that is too long" if len(data) == _MAX_LINE_BYTES else "half a line, and hung up"
                )
                raise VenueError(f"the dealer sent {fault}: {data[:60]!r}")
            line = data.decode(errors="replace").strip()
            if line and line[0] not in "#;":
                yield line


def _settle_short_raises(lines: Iterator[str], dealer: socket.socket, game: Game) -> Iterator[str]:
    """In limit, the dealer lets a player who cannot cover a bet "raise" all-in, and then asks the bettor.

    That costs the bettor nothing, so we agree at once, and read the pair of actions as the call that it is.
    """
    for line in lines:
        if game.is_limit and game.seats == 2 and _ends_in_short_raise(line, game):
            dealer.sendall(f"{line}:c\r\n".encode())
            yield from (re.sub(r"rc(/*:)", r"c\1", showdown) for showdown in islice(lines, 1))
        else:
            yield line


def _ends_in_short_raise(line: str, game: Game) -> bool:
    match = re.search(r":([rc/]*)r:", line)
    try:
        before = parse_betting(match[1], game) if match else None
        return before is not None and game.stacks[before.actor] <= max(before.spent)
    except InputError:
        return False


def _parse(line: str, game: Game) -> MatchState:
    try:
        state = MatchState.parse(line, game)
        is_showdown = state.betting.is_over and state.betting.folded is None
        if is_showdown and not (state.board and all(state.holes[each] for each in state.betting.in_hand)):
            raise InputError("a showdown needs the board and its players' cards")
    except InputError as error:
        raise InputError(f"the dealer sent {line[:200]!r}: {error}. Is --game the dealer's game?") from None
    return state
