"""One match, over as many connections as it takes."""

from collections.abc import Iterable
from time import monotonic
from typing import Any, Literal

import httpx
from pydantic import BaseModel, Field, PositiveInt, ValidationError

from bot.clients.chipzen.ending import Ending, MatchEnd
from bot.clients.chipzen.hands import Bookmark, Hands, State
from bot.clients.chipzen.sockets import ClosedError, Message, Socket, open_socket
from bot.clients.clock import TurnClock
from bot.clients.events import Events, Notice, Offer, Outcome, Refused, Table, Turn
from bot.clients.failures import VenueError
from bot.clients.seat import logger
from bot.errors import InputError, describe_invalid
from bot.poker.betting import CALL, FOLD, Action
from bot.poker.hand import LONGEST_NAME, Hand

# A bad token, a match that is over or has no seat for us, a refused return, or another protocol.
_FINAL_CODES = (401, 4001, 4003, 4005, 4006, 4010, 4011, 4012, 4013)
_NO_SUCH_MATCH = 4002
"""Not yet, or no longer."""
_MOST_ANSWERS = 4
"""To one request. A fifth invalid action in a hand closes the socket."""


class _Seat(BaseModel):
    seat: int
    is_self: bool = False
    display_name: str | None = None


class _Config(BaseModel):
    variant: str = "nlhe"
    num_players: int = 2
    small_blind: PositiveInt | None = None
    big_blind: PositiveInt | None = None


class _Start(BaseModel):
    seats: list[_Seat] = []
    game_config: _Config = Field(default_factory=_Config)
    turn_timeout_ms: float | None = None


class _Details(BaseModel):
    is_timeout: bool | None = None


class _Played(BaseModel):
    seat: int | None = None
    seq: int | None = None
    details: _Details = Field(default_factory=_Details)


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
        logged: Iterable[str | None] | None,
        bookmark: Bookmark | None = None,
    ) -> None:
        self.address, self._token, self._id, self._max_decision_ms = (
            address,
            token,
            match_id,
            max_decision_ms,
        )
        self._hands = Hands(match_id, logged, bookmark)
        # Opponents without a name are not all one player.
        self.opponent = self._hands.opponent or f"match {match_id}"[:LONGEST_NAME]
        self.ending = Ending(match_id, "unknown", None, None)
        self._timeout_ms = 2000.0
        self._answered: list[_Request] = []
        self.has_ended = self.has_failed = self._was_reached = False
        self.bookmark = bookmark
        """Where it was when it failed."""

    def events(self) -> Events:
        # The server asks again for an answer that it lacks, so only one connection's repeats are dropped.
        self._answered = []
        try:
            with open_socket(self.address, self._token, self._id) as socket:
                self._was_reached = True
                socket.send("hello", supported_versions=["1.0"], client_name="holdem-bot")
                while not self.has_ended:
                    if message := socket.receive():
                        yield from self._read(socket, message)
                    yield None
        except ClosedError as error:
            self._hands.lose_track()
            is_final = error.code in _FINAL_CODES or (error.code == _NO_SUCH_MATCH and self._was_reached)
            raise VenueError(str(error)) if is_final else error from None

    def leave(self, cause: str) -> list[Outcome]:
        self.has_failed = True
        self.bookmark = self._hands.bookmark()
        if not self.has_ended:
            self._hands.assume_dealt()
        return list(self._hands.settle(cause))

    def _read(self, socket: Socket, message: Message) -> Events:
        hands, fields = self._hands, message.fields
        try:
            match message.kind:
                case "match_start" | "reconnected":  # Only an older server sends the second.
                    yield from self._sit_down(socket, message)
                case "round_start":
                    hands.start(State.model_validate(fields.get("state")))
                case "phase_change":
                    hands.see(State.model_validate(fields.get("state")))
                case "turn_request":
                    yield from self._take_turn(socket, _Request.model_validate(fields), message.arrived_at)
                case "action_rejected":
                    yield from self._answer_again(socket, message)
                case "turn_result":
                    played = _Played.model_validate(fields)
                    if played.details.is_timeout and played.seat == hands.seat:
                        hands.hear_timeout(played.seq)
                        yield from self._count_timeouts(socket, State())
                case "round_result":
                    hands.end(result := State.model_validate(fields.get("result")))
                    yield from self._count_timeouts(socket, result)
                case "match_end":
                    yield from self._stand_up(socket, fields)
                case "error":
                    logger.warning(
                        "Chipzen says: %s", socket.quote(fields.get("code"), fields.get("message"))
                    )
        except (ValidationError, InputError) as error:
            _warn(socket, message.kind, error)
        if not self.has_ended:
            yield from self._bring_up_to_date()

    def _bring_up_to_date(self) -> Events:
        yield from self._hands.settle()
        yield from self._hands.open()

    def _count_timeouts(self, socket: Socket, state: State) -> Events:
        for _ in range(self._hands.new_timeouts(state)):
            yield Refused(
                f"a turn timed out in match {socket.quote(self._id)}, and Chipzen checked or folded"
            )

    def _sit_down(self, socket: Socket, message: Message) -> Events:
        start, hands = _Start.model_validate(message.fields), self._hands
        config = start.game_config
        if config.variant != "nlhe" or max(config.num_players, len(start.seats)) > 2:
            raise VenueError(
                f"left match {socket.quote(self._id)}: the Chipzen client plays only heads-up no-limit"
            )
        hands.seat = next(
            (each.seat for each in start.seats if each.is_self and each.seat in (0, 1)), hands.seat
        )
        self._timeout_ms = start.turn_timeout_ms or self._timeout_ms
        if config.big_blind and config.small_blind:
            hands.blinds = max(hands.blinds, (config.big_blind, config.small_blind))
        others = [each.display_name for each in start.seats if not each.is_self]
        if len(others) == 1 and others[0]:
            self.opponent = hands.opponent = others[0][:LONGEST_NAME]
        if message.kind == "match_start":
            hands.begin_match()
            name = socket.quote(*others)
            yield Notice(f"match {socket.quote(self._id)} has begun, against {name or 'an unnamed opponent'}")
        elif pending := message.fields.get("pending_request"):
            yield from self._take_turn(socket, _Request.model_validate(pending), message.arrived_at)
        else:
            hands.see(State.model_validate(message.fields.get("state") or {}))

    def _stand_up(self, socket: Socket, fields: dict[str, Any]) -> Events:
        hands = self._hands
        try:
            end = MatchEnd.model_validate(fields)
        except ValidationError as error:
            _warn(socket, "match_end", error)
            end = MatchEnd()
        if not end.results:
            hands.assume_dealt()
        hands.end_match(end.stacks, end.total_hands_played)
        yield from hands.settle("the match ended before its result came")
        yield from hands.withdraw()
        self.ending = end.ending(self._id, hands.seat)
        why = socket.quote(fields.get("forfeit_reason") or fields.get("reason"), fields.get("error_message"))
        yield Notice(f"match {socket.quote(self._id)} is over ({why}): {self.ending}")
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
        yield from self._bring_up_to_date()
        action = yield Turn(hand, TurnClock(ends_at - socket.latency_s, self._max_decision_ms), offer)
        # Once Chipzen has played the turn itself, our answer would be taken for the next turn's.
        if monotonic() <= ends_at or not socket.has_news:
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
