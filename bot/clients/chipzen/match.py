"""One match, over as many connections as it takes."""

from collections.abc import Container
from contextlib import suppress
from time import monotonic
from typing import Any, Literal

import httpx
from pydantic import BaseModel, Field, PositiveInt, ValidationError

from bot.clients.chipzen.hands import Hands, State
from bot.clients.chipzen.sockets import ClosedError, Message, Socket, open_socket
from bot.clients.clock import TurnClock
from bot.clients.events import Events, Notice, Offer, Outcome, Refused, Table, Turn
from bot.clients.failures import VenueError
from bot.clients.seat import logger
from bot.errors import InputError, describe_invalid
from bot.poker.betting import CALL, FOLD, Action
from bot.poker.hand import LONGEST_NAME, Hand

# A bad token, a match that is over or has no seat for us, or another version of the protocol.
_FINAL_CODES = (401, 4001, 4005, 4006, 4010, 4012, 4013)
_MOST_ANSWERS = 4
"""To one request. A fifth invalid action in a hand closes the socket."""


class _Seat(BaseModel):
    seat: int
    is_self: bool = False
    display_name: str | None = None
    score: int = 0


class _Config(BaseModel):
    variant: str = "nlhe"
    num_players: int = 2
    small_blind: PositiveInt | None = None
    big_blind: PositiveInt | None = None


class _Start(BaseModel):
    seats: list[_Seat] = []
    game_config: _Config = Field(default_factory=_Config)
    turn_timeout_ms: float | None = None


class _End(BaseModel):
    results: list[_Seat]


class _Request(BaseModel):
    request_id: Any = None
    seat: Literal[0, 1] | None = None
    timeout_ms: float | None = None
    valid_actions: list[str] = []
    state: Any = None


class Match(Table):
    def __init__(
        self,
        address: httpx.URL,
        token: str,
        match_id: str,
        max_decision_ms: float,
        logged: Container[str | None] | None,
    ) -> None:
        self.address, self._token, self._id, self._max_decision_ms = (
            address,
            token,
            match_id,
            max_decision_ms,
        )
        self._hands = Hands(match_id, logged)
        # Opponents without a name are not all one player.
        self.opponent = f"match {match_id}"[:LONGEST_NAME]
        self._timeout_ms = 2000.0
        self._answered: list[_Request] = []
        self.has_ended = self.has_failed = False

    def events(self) -> Events:
        # The server asks again for an answer that it lacks, so only one connection's repeats are dropped.
        self._answered = []
        try:
            with open_socket(self.address, self._token, self._id) as socket:
                socket.send("hello", supported_versions=["1.0"], client_name="holdem-bot")
                while not self.has_ended:
                    if message := socket.receive():
                        yield from self._read(socket, message)
                    yield None
        except ClosedError as error:
            self._hands.lose_track()
            raise VenueError(str(error)) if error.code in _FINAL_CODES else error from None

    def leave(self, cause: str) -> list[Outcome]:
        self.has_failed = True
        return list(self._hands.settle(cause))

    def _read(self, socket: Socket, message: Message) -> Events:
        hands, fields = self._hands, message.fields
        try:
            match message.kind:
                case "match_start" | "reconnected":
                    yield from self._sit_down(socket, message)
                case "round_start":
                    hands.start(State.model_validate(fields.get("state")))
                case "phase_change":
                    hands.see(State.model_validate(fields.get("state")))
                case "turn_request":
                    yield from self._take_turn(socket, _Request.model_validate(fields), message.arrived_at)
                case "action_rejected":
                    yield from self._answer_again(socket, message)
                case "round_result":
                    hands.end(State.model_validate(fields.get("result")))
                case "match_end":
                    yield from self._stand_up(socket, fields)
                case "error":
                    logger.warning(
                        "Chipzen says: %s", socket.quote(fields.get("code"), fields.get("message"))
                    )
        except (ValidationError, InputError) as error:
            _warn(socket, message.kind, error)
        yield from hands.settle()

    def _sit_down(self, socket: Socket, message: Message) -> Events:
        start, hands = _Start.model_validate(message.fields), self._hands
        config = start.game_config
        if config.variant != "nlhe" or max(config.num_players, len(start.seats)) > 2:
            raise VenueError(f"left match {socket.quote(self._id)}, which is not heads-up no-limit hold'em")
        hands.seat = next(
            (each.seat for each in start.seats if each.is_self and each.seat in (0, 1)), hands.seat
        )
        self._timeout_ms = start.turn_timeout_ms or self._timeout_ms
        if config.big_blind and config.small_blind:
            hands.blinds = max(hands.blinds, (config.big_blind, config.small_blind))
        others = [each.display_name for each in start.seats if not each.is_self]
        if len(others) == 1 and others[0]:
            self.opponent = others[0][:LONGEST_NAME]
        if message.kind == "match_start":
            name = socket.quote(*others)
            yield Notice(f"match {socket.quote(self._id)} has begun, against {name or 'an unnamed opponent'}")
        elif pending := message.fields.get("pending_request"):
            yield from self._take_turn(socket, _Request.model_validate(pending), message.arrived_at)
        else:
            hands.see(State.model_validate(message.fields.get("state") or {}))

    def _stand_up(self, socket: Socket, fields: dict[str, Any]) -> Events:
        with suppress(ValidationError, KeyError):
            scores = {each.seat: each.score for each in _End.model_validate(fields).results}
            self._hands.end_match((scores[0], scores[1]))
        yield from self._hands.settle("the match ended before its result came")
        yield Notice(f"match {socket.quote(self._id)} is over ({socket.quote(fields.get('reason'))})")
        self.has_ended = True

    def _take_turn(self, socket: Socket, request: _Request, arrived_at: float) -> Events:
        # A second answer would be read as the answer to the next turn.
        if not any(
            (each.request_id, each.state) == (request.request_id, request.state) for each in self._answered
        ):
            self._answered = self._answered[-50:]
            if request.seat is not None:
                self._hands.seat = request.seat
            yield from self._answer(socket, request, arrived_at)

    def _answer_again(self, socket: Socket, message: Message) -> Events:
        fields = message.fields
        yield Refused(
            f"Chipzen refused an action: {socket.quote(fields.get('reason'), fields.get('message'))}"
        )
        last = self._answered[-1] if self._answered else None
        if last and fields.get("request_id") in (last.request_id, None):
            news = {"valid_actions": fields.get("valid_actions") or last.valid_actions}
            request = _Request.model_validate(vars(last) | news | {"timeout_ms": fields.get("remaining_ms")})
            if sum(each.state == last.state for each in self._answered) < _MOST_ANSWERS:
                yield from self._answer(socket, request, message.arrived_at)

    def _answer(self, socket: Socket, request: _Request, arrived_at: float) -> Events:
        self._answered.append(request)
        valid = request.valid_actions
        timeout_ms = self._timeout_ms if request.timeout_ms is None else request.timeout_ms
        ends_at = arrived_at + timeout_ms / 1000
        hand, offer = self._read_turn(socket, request)
        yield from self._hands.settle()
        action = yield Turn(hand, TurnClock(ends_at - socket.latency_s, self._max_decision_ms), offer)
        if monotonic() > ends_at and socket.has_news:
            logger.warning("a turn ran out, and Chipzen checked or folded for us")
        else:
            socket.send("turn_action", request_id=request.request_id, **_spelt(action, hand, valid))

    def _read_turn(self, socket: Socket, request: _Request) -> tuple[Hand | None, Offer]:
        valid = request.valid_actions
        may_call = bool({"check", "call", "all_in"} & set(valid))
        offer = Offer("fold" in valid and "check" not in valid, may_call, None)
        try:
            state = State.model_validate(request.state)
            betting = self._hands.betting(state)
            if betting.is_over:
                return None, offer._replace(may_fold=False)  # All that can be lost is in the pot.
            hand = self._hands.view(state, betting)
        except (ValidationError, InputError) as error:
            _warn(socket, "turn_request", error)
            return None, offer
        offer = offer._replace(may_fold=offer.may_fold and betting.to_call > 0)
        if betting.raise_range and "raise" in valid and state.max_raise:
            start = betting.street_start
            return hand, offer._replace(raise_range=(start + state.min_raise, start + state.max_raise))
        if betting.raise_range and "all_in" in valid:
            return hand, offer._replace(raise_range=(betting.raise_range[1],) * 2)
        return hand, offer


def _spelt(action: Action, hand: Hand | None, valid: list[str]) -> dict[str, Any]:
    """Only an older server offers `all_in`, and it is used only where no other word will do."""
    words = {FOLD: ["fold"], CALL: ["check", "call", "all_in"]}.get(action, ["raise", "all_in"])
    word = next((each for each in words if each in valid), words[0])
    params = {"amount": hand.betting.street_total(action)} if hand and word == "raise" else {}
    return {"action": word, "params": params}


def _warn(socket: Socket, kind: str, error: ValidationError | InputError) -> None:
    cause = describe_invalid(error) if isinstance(error, ValidationError) else error
    logger.warning("cannot make sense of a %s: %s", kind, socket.quote(cause))
