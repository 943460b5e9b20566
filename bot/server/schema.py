"""The request and the answer of `POST /v1/act`, and their translation to and from the bot's own types."""

from dataclasses import replace
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from bot.agent.decision import Decision, Source
from bot.errors import InputError
from bot.formats.acpc import Holes, MatchState, action_text, parse_action
from bot.poker.betting import CALL, FOLD, Action, Betting, raise_to
from bot.poker.cards import card_text, parse_cards
from bot.poker.game import LIMIT, NO_LIMIT, SEAT_NAMES, Game
from bot.poker.hand import FinishedHand, Hand
from bot.server.fields import Cards, Chips, HandId, Milliseconds, Name, Seat, Structure, Verb, Whole, by_seat
from bot.server.settings import MAX_HISTORY, MAX_MATCHSTATE


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid")


class Amounts(_Strict):
    sb: Chips
    bb: Chips


_BySeat = Annotated[Amounts, BeforeValidator(by_seat)]


class Rules(_Strict):
    """What is left out is as in the ACPC's game with that kind of betting.

    No-limit has blinds of 50 and 100, stacks of 20,000, and no cap on raises but the dealer's 64 actions.
    Limit has blinds of 5 and 10, no stacks, bets of 1, 1, 2 and 2 big blinds, and 3, 4, 4 and 4 raises.
    In both, `sb` is first to act before the flop, and `bb` after it.
    """

    betting: Structure = "nolimit"
    blinds: _BySeat | None = None
    stacks: _BySeat | None = Field(default=None, description="At the start of the hand.")
    ante: Chips = Field(default=0, description="From each player.")
    first_to_act: list[Seat] | None = Field(
        default=None, min_length=1, max_length=4, description="By street."
    )
    raise_sizes: list[Chips] | None = Field(default=None, max_length=4, description="By street, in limit.")
    max_raises: list[Whole] | None = Field(default=None, max_length=4, description="By street.")

    @classmethod
    def from_game(cls, game: Game) -> Self:
        blinds, stacks = (Amounts(bb=pair[0], sb=pair[1]) for pair in (game.blinds, game.stacks))
        rules: dict[str, Any] = dict(betting=game.betting, blinds=blinds, stacks=stacks, ante=game.ante)  # noqa: C408
        usual = cls(**rules).game()
        # Only an unusual game needs more, and other people's servers may not know these keys.
        if game.first_to_act != usual.first_to_act:
            rules["first_to_act"] = [SEAT_NAMES[seat] for seat in game.first_to_act]
        if game.is_limit and game.raise_sizes != usual.raise_sizes:
            rules["raise_sizes"] = game.raise_sizes
        if game.max_raises != usual.max_raises:
            rules["max_raises"] = game.max_raises
        return cls(**rules)

    def game(self) -> Game:
        usual = LIMIT if self.betting == "limit" else NO_LIMIT
        if self.raise_sizes and not usual.is_limit:
            raise InputError("raise_sizes belongs to a limit game")
        blinds = (self.blinds.bb, self.blinds.sb) if self.blinds else usual.blinds
        stacks = (self.stacks.bb, self.stacks.sb) if self.stacks else usual.stacks
        game = (
            Game.limit(blinds, stacks, self.ante)
            if usual.is_limit
            else Game("nolimit", blinds, stacks, self.ante)
        )
        return replace(
            game,
            first_to_act=tuple(map(SEAT_NAMES.index, self.first_to_act or ())) or game.first_to_act,
            raise_sizes=tuple(self.raise_sizes or game.raise_sizes),
            max_raises=tuple(self.max_raises or game.max_raises),
        )


class Move(_Strict):
    """A no-limit raise or bet needs `to`. On any other action it is optional, and is checked.

    `all_in` is a call where no raise is possible. A call of nothing is a check, but not the other way round.
    """

    action: Verb
    to: Chips | None = Field(
        default=None, description="The player's total on this street, with any blind and without the ante."
    )

    def play(self, betting: Betting) -> Betting:
        action = _read_action(self.action, self.to, betting)
        after = betting.after(action)
        total = after.spent[betting.actor] - betting.street_start
        is_idle = self.to == 0 and betting.verb(action) in ("fold", "check")
        if self.to not in (None, total) and not is_idle:
            raise InputError(
                f"{self.action} leaves the player's total on this street at {total}, not {self.to}"
            )
        return after


class HandRequest(_Strict):
    """The two forms in which a hand comes."""

    seat: Seat | None = Field(default=None, description="The bot's seat. The small blind is on the button.")
    hole: Cards | None = None
    board: Cards | None = None
    history: list[Move] | None = Field(
        default=None,
        max_length=MAX_HISTORY,
        description="Both players' actions in order, without the blinds.",
    )
    matchstate: str | None = Field(
        default=None,
        max_length=MAX_MATCHSTATE,
        description="An ACPC state. Position 0 is the big blind, and amounts are totals for the hand.",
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

    def _read(
        self, other_hole: tuple[int, ...] = ()
    ) -> tuple[int, Betting, Holes, tuple[int, ...], str | None]:
        """The bot's seat, the betting, both holes, the board and the hand's id."""
        game = self.game.game() if self.game else NO_LIMIT
        if self.matchstate is not None:
            if both := [key for key in ("seat", "hole", "board", "history") if getattr(self, key)]:
                raise InputError(f"a matchstate holds the whole hand: leave out {', '.join(both)}")
            state = MatchState.parse(self.matchstate, game)
            return state.seat, state.betting, state.holes, state.board, self.hand_id or str(state.hand_number)
        if self.seat is None or self.hole is None:
            missing = "seat" if self.seat is None else "hole"
            raise InputError(f"{missing} is missing: give seat, hole, board and history, or a matchstate")
        betting = Betting.start(game)
        for index, move in enumerate(self.history or ()):
            try:
                betting = move.play(betting)
            except InputError as error:
                raise InputError(f"history.{index}: {error}") from None
        seat, hole = SEAT_NAMES.index(self.seat), parse_cards(self.hole)
        holes = (other_hole, hole) if seat else (hole, other_hole)
        return seat, betting, holes, parse_cards(self.board or ""), self.hand_id


def plain_form(hand: Hand | FinishedHand) -> dict[str, Any]:
    return {
        "seat": SEAT_NAMES[hand.seat],
        "hole": [card_text(card) for card in hand.hole],
        "board": [card_text(card) for card in hand.board],
        "history": [_write_action(action, betting) for betting, action in hand.betting.replay()],
        "game": Rules.from_game(hand.betting.game),
        "hand_id": hand.hand_id,
        "opponent": hand.opponent,
    }


class ActRequest(HandRequest):
    """The whole hand so far: either `seat`, `hole`, `board` and `history`, or a `matchstate`.

    Cards may be "AsKd", ["As", "Kd"], "as kd", "10h" or "A♠", and whole chips 300, 300.0 or "300". Words take
    any letter case, and also "button", "btn", "small blind", "big blind", "all-in" and "no-limit".
    """

    @classmethod
    def from_hand(cls, hand: Hand, time_ms: float | None = None) -> Self:
        """The plain form. Send it as `model_dump(mode="json", exclude_none=True)`."""
        return cls.model_validate(plain_form(hand) | {"time_ms": time_ms})

    def hand(self) -> Hand:
        """The decision that is asked for. InputError if the hand is impossible, over, or not at our turn."""
        seat, betting, holes, board, hand_id = self._read()
        return Hand(betting, seat, holes[seat], board, hand_id, self.opponent)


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
            **_write_action(decision.action, betting),
            acpc=action_text(decision.action, betting.game),
            source=decision.source,
            elapsed_ms=round(elapsed_ms, 2),
            policy=[Option(**_write_action(action, betting), probability=p) for action, p in policy],
            degraded=decision.degraded,
            iterations=decision.iterations,
            exploitability_pct=decision.exploitability_pct,
        )

    def decision(self, betting: Betting) -> Decision:
        """InputError for a check that faces a bet, or a raise of no size. Other legality is not checked."""
        policy = tuple(
            (_read_action(each.action, each.to, betting), each.probability) for each in self.policy
        )
        action = _read_action(self.action, self.to, betting)
        return Decision(action, policy, self.source, self.iterations, self.exploitability_pct, self.degraded)


def _write_action(action: Action, betting: Betting) -> dict[str, Any]:
    amount = {"to": betting.street_total(action)} if action.kind == "raise" else {}
    return {"action": betting.verb(action), **amount}


def _read_action(verb: str, to: int | None, betting: Betting) -> Action:
    if verb == "fold":
        return FOLD
    if verb == "check" and betting.to_call:
        raise InputError(f"cannot check when there is {betting.to_call} to call")
    if verb in ("check", "call"):
        return CALL
    if verb == "all_in":
        stack = betting.game.stacks[betting.actor]
        return (
            CALL if betting.call_total == stack or betting.is_all_in(1 - betting.actor) else raise_to(stack)
        )
    if to is not None:
        return raise_to(betting.street_start + to)
    if betting.game.is_limit:
        return parse_action("r", betting)
    raise InputError(f"a no-limit {verb} needs 'to', the player's total on this street")
