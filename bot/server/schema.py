"""The request and the answer of `POST /v1/act`, and their translation to and from the bot's own types."""

from dataclasses import replace
from typing import Any, Literal, NamedTuple, Self

from pydantic import BaseModel, ConfigDict, Field

from bot.agent.decision import Decision, Source
from bot.agent.pacing import Bank
from bot.errors import InputError
from bot.formats.acpc import Holes, MatchState, action_text, seats_in
from bot.poker.betting import CALL, Action, Betting, raise_to
from bot.poker.cards import card_text, parse_cards
from bot.poker.game import BOARD_SIZES, MAX_SEATS, NO_LIMIT, Game
from bot.poker.hand import FinishedHand, Hand, Names
from bot.poker.lenient import skip_to, with_idle_turn
from bot.server.fields import (
    AnySeat,
    Bound,
    Cards,
    HandId,
    Milliseconds,
    MillisecondsLeft,
    Name,
    NameIfAny,
    Strict,
    Whole,
)
from bot.server.plain.game import Amounts, Rules, written_seat
from bot.server.plain.history import Move, read_action, replay, write_action
from bot.server.settings import MAX_HISTORY, MAX_MATCHSTATE

__all__ = ["ActAnswer", "ActRequest", "Amounts", "HandRequest", "Move", "Option", "Rules", "plain_form"]

_USUAL_RULES = Rules()


class _Told(NamedTuple):
    """What either form says, by position."""

    seat: int
    betting: Betting
    holes: Holes
    board: tuple[int, ...]
    hand_id: str | None


class HandRequest(Strict):
    """The two forms in which a hand comes."""

    seat: AnySeat | None = Field(
        default=None,
        description="The bot's seat: an index into a list of stacks, or a position's name. "
        "Heads-up, `sb` is the button.",
    )
    hole: Cards | None = None
    board: Cards | None = None
    history: list[Move] | None = Field(
        default=None,
        max_length=MAX_HISTORY,
        description="Every player's actions in order, without the blinds.",
    )
    matchstate: str | None = Field(
        default=None,
        max_length=MAX_MATCHSTATE,
        description="An ACPC state. Position 0 is on the button's left, and amounts are totals for the hand.",
    )
    game: Rules | None = None
    time_ms: Milliseconds | None = Field(
        default=None, description="From arrival to answer. Default: the server's."
    )
    hand_id: HandId | None = Field(
        default=None, description="A repeated request with this id gets the same action."
    )

    opponent: Name | None = Field(
        default=None, description="Whom the adaptive style learns about. Default: the unnamed opponent."
    )
    players: list[NameIfAny] | None = Field(
        default=None,
        max_length=MAX_SEATS,
        description="A name or null for each seat, in the order of a list of stacks, or else of positions.",
    )

    @property
    def _rules(self) -> Rules:
        return self.game or _USUAL_RULES

    def _names(self, game: Game) -> Names:
        return self._rules.by_position(self.players, game.seats, "players") if self.players else ()

    def _read(self) -> _Told:
        seats = seats_in(self.matchstate or "")
        game = self._rules.game(seats) if self.game or seats > 2 else NO_LIMIT
        try:
            return self._read_in(game)
        except InputError:
            # Rooms differ on whether a short big blind costs a full one, and the history may show which.
            has_short_blind = game.stacks[game.big_blind_seat] < game.ante + game.big_blind
            if game.rules == "cardroom" and has_short_blind:
                return self._read_in(replace(game, rules="lenient"))
            raise

    def _read_in(self, game: Game) -> _Told:
        if self.matchstate is not None:
            given = [key for key in ("hole", "board", "history") if getattr(self, key)]
            if both := ["seat"] * (self.seat is not None) + given:
                raise InputError(f"a matchstate holds the whole hand: leave out {', '.join(both)}")
            state = MatchState.parse(self.matchstate, game)
            hand_id = self.hand_id or str(state.hand_number)
            return _Told(state.seat, state.betting, state.holes, state.board, hand_id)
        if self.seat is None or self.hole is None:
            missing = "seat" if self.seat is None else "hole"
            raise InputError(f"{missing} is missing: give seat, hole, board and history, or a matchstate")
        seat, betting = self._rules.position(self.seat, game, "seat"), replay(self.history or (), game)
        holes = tuple(parse_cards(self.hole) if each == seat else () for each in range(game.seats))
        return _Told(seat, betting, holes, parse_cards(self.board or ""), self.hand_id)


def plain_form(hand: Hand | FinishedHand) -> dict[str, Any]:
    game = hand.betting.game
    return {
        "seat": written_seat(hand.seat, game),
        "hole": [card_text(card) for card in hand.hole],
        "board": [card_text(card) for card in hand.board],
        "history": [write_action(action, betting) for betting, action in hand.betting.replay()],
        "game": Rules.from_game(game),
        "hand_id": hand.hand_id,
        "opponent": hand.opponent,
        "players": hand.players if game.seats > 2 and hand.players else None,
    }


class Legal(Strict):
    """The caller's own bounds on a raise, as totals on this street. Both are kept by the answer.

    A `max_to` that is not above the bet, such as 0 or -1, allows no raise. Any other that is below
    `min_to` allows only an all-in.
    """

    min_to: Bound | None = None
    max_to: Bound | None = None

    def nearest(self, action: Action, betting: Betting) -> Action:
        """The action itself, unless it is a raise out of bounds. A call, if no raise is within them."""
        if action.kind != "raise":
            return action
        start, stack = betting.street_start, betting.game.live_stacks[betting.actor]
        low = start + (self.min_to or 0)
        high = stack if self.max_to is None else start + self.max_to
        moved = raise_to(min(max(action.total, low), high, stack))
        is_within = low <= moved.total or moved.total == stack == high
        is_taken = betting.is_legal(moved) or (
            betting.game.rules == "lenient" and moved.total > betting.highest
        )
        return moved if is_within and is_taken else CALL


class ActRequest(HandRequest):
    """The whole hand so far: either `seat`, `hole`, `board` and `history`, or a `matchstate`.

    Cards may be "AsKd", ["As", "Kd"], "as kd", "10h" or "A♠", and whole chips 300, 300.0 or "300". Words take
    any letter case, and also "button", "btn", "small blind", "big blind", "all-in" and "no-limit".
    """

    legal: Legal | None = None
    bank_ms: MillisecondsLeft | None = Field(
        default=None,
        description="The time left for the whole match. The bot paces itself, within any `time_ms`.",
    )
    hands_left: Whole | None = Field(
        default=None, description="With `bank_ms`: the hands left in the match, this one included."
    )

    @classmethod
    def from_hand(cls, hand: Hand, time_ms: float | None = None) -> Self:
        """The plain form. Send it as `model_dump(mode="json", exclude_none=True)`."""
        return cls.model_validate(plain_form(hand) | {"time_ms": time_ms})

    def hand(self) -> Hand:
        """The decision that is asked for. InputError if the hand is impossible, over, or not at our turn."""
        seat, betting, holes, board, hand_id = self._read()
        if betting.game.rules == "lenient" and len(board) in BOARD_SIZES:
            street = BOARD_SIZES.index(len(board))
            betting = with_idle_turn(skip_to(betting, street), seat, street)
        return Hand(betting, seat, holes[seat], board, hand_id, self.opponent, self._names(betting.game))

    def bank(self) -> Bank | None:
        return Bank.given(self.bank_ms, self.hands_left)

    def within_bounds(self, decision: Decision, betting: Betting) -> Decision:
        """The decision with each raise of its action and policy brought within `legal`."""
        if self.legal is None:
            return decision
        policy: dict[Action, float] = {}
        for action, probability in decision.policy:
            moved = self.legal.nearest(action, betting)
            policy[moved] = policy.get(moved, 0.0) + probability
        action = self.legal.nearest(decision.action, betting)
        return replace(decision, action=action, policy=tuple(policy.items()))


class _Choice(BaseModel):
    action: Literal["fold", "check", "call", "raise"]
    to: int | None = Field(default=None, description="With a raise: the bot's total on this street.")


class Option(_Choice):
    probability: float


class ActAnswer(_Choice):
    # We always send these. The defaults are for reading other people's servers.
    model_config = ConfigDict(
        json_schema_extra={"required": ["action", "acpc", "source", "elapsed_ms", "policy", "degraded"]}
    )

    acpc: str | None = Field(
        default=None, description="The action in ACPC notation, with a total for the hand."
    )
    source: Source | None = None
    elapsed_ms: float | None = Field(default=None, description="Since the request arrived.")
    policy: list[Option] = Field(
        default=[], description="What the action was drawn from, after post-processing."
    )
    degraded: bool = Field(default=False, description="There was no time to solve, so the blueprint decided.")
    iterations: int | None = Field(default=None, description="Of the solve that decided.")
    exploitability_pct: float | None = Field(
        default=None, description="Of that solve, in percent of the pot. On the flop, of the cut-off game."
    )

    @classmethod
    def from_decision(cls, decision: Decision, betting: Betting, elapsed_ms: float) -> Self:
        policy = decision.policy or ((decision.action, 1.0),)
        return cls(
            **write_action(decision.action, betting),
            acpc=action_text(decision.action, betting.game),
            source=decision.source,
            elapsed_ms=round(elapsed_ms, 2),
            policy=[Option(**write_action(action, betting), probability=p) for action, p in policy],
            degraded=decision.degraded,
            iterations=decision.iterations,
            exploitability_pct=decision.exploitability_pct,
        )

    def decision(self, betting: Betting) -> Decision:
        """InputError for a check that faces a bet, or a raise of no size. Other legality is not checked."""
        policy = tuple((read_action(each.action, each.to, betting), each.probability) for each in self.policy)
        action = read_action(self.action, self.to, betting)
        return Decision(action, policy, self.source, self.iterations, self.exploitability_pct, self.degraded)
