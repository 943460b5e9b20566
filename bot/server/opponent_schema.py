"""The requests and answers of the routes through which the bot learns."""

from typing import Self

from pydantic import BaseModel, Field

from bot.errors import InputError
from bot.poker.betting import CALL, Betting
from bot.poker.cards import card_text, parse_cards
from bot.poker.game import BOARD_SIZES, MAX_SEATS
from bot.poker.hand import FinishedHand
from bot.poker.lenient import skip_to
from bot.server.fields import Cards, HandId, Milliseconds
from bot.server.schema import HandRequest, plain_form


class ObserveRequest(HandRequest):
    """A finished hand: either `seat`, `hole`, `board`, `history` and any shown cards, or a `matchstate`."""

    shown: Cards | None = Field(
        default=None,
        description="The opponent's cards. Without them, it lost the showdown. Ignored after a fold.",
    )
    revealed: list[Cards | None] | None = Field(
        default=None,
        max_length=MAX_SEATS,
        description="For any table: each seat's shown cards or null, in the order of `players`.",
    )
    time_ms: Milliseconds | None = Field(
        default=None, description="How long to wait for a server that is not ready. Default: the server's."
    )
    hand_id: HandId | None = Field(
        default=None, description="With it, a hand counts once however late it recurs."
    )

    @classmethod
    def from_hand(cls, hand: FinishedHand) -> Self:
        """The plain form. Send it as `model_dump(mode="json", exclude_none=True)`."""
        holes = [[card_text(card) for card in hole] if hole else None for hole in hand.revealed]
        cards = {"shown": holes[1 - hand.seat]} if len(holes) == 2 else {"revealed": holes}
        return cls.model_validate(plain_form(hand) | cards)

    def hand(self) -> FinishedHand:
        """InputError if the hand is impossible, or not over."""
        if self.matchstate is not None and (self.shown or self.revealed):
            raise InputError("a matchstate holds the whole hand: leave out shown and revealed")
        seat, betting, holes, board, hand_id = self._read()
        if betting.is_last_check_idle and board:
            betting = betting.after(CALL)
        if betting.game.rules == "lenient" and len(board) == BOARD_SIZES[betting.game.streets - 1]:
            betting = skip_to(betting, betting.game.streets)
        hole, showing = holes[seat], betting.in_hand if betting.folded is None else ()
        if self.matchstate is None:
            holes = self._shown_holes(seat, betting)
            if holes[seat] and set(holes[seat]) != set(hole):
                raise InputError("revealed gives the bot's seat other cards than hole does")
        revealed = tuple(cards if cards and each in showing else None for each, cards in enumerate(holes))
        names = self._names(betting.game)
        return FinishedHand(betting, seat, hole, board, None, hand_id, self.opponent, names, revealed)

    def _shown_holes(self, seat: int, betting: Betting) -> tuple[tuple[int, ...], ...]:
        seats, others = betting.game.seats, [each for each in betting.in_hand if each != seat]
        if self.revealed:
            if self.shown:
                raise InputError("give shown or revealed, not both")
            texts = self._rules.by_position(self.revealed, seats, "revealed")
            return tuple(parse_cards(text or "") for text in texts)
        shown = parse_cards(self.shown or "")
        if shown and len(others) > 1:
            raise InputError("shown is for one opponent, but more are in the hand: give revealed, by seat")
        return tuple(shown if each in others else () for each in range(seats))


class Observed(BaseModel):
    counted: bool = Field(description="False if the hand has been counted before.")


class Opponents(BaseModel):
    learns: bool = Field(description="Whether the server's style acts on what it has observed.")
    opponents: list[str | None] = Field(description="The one met last comes last. Null is the unnamed one.")


class Frequencies(BaseModel):
    street: str
    facing: str = Field(description="The kind of bet that it faced.")
    decisions: float = Field(description="How many were seen. Old ones count for less.")
    seen: dict[str, float] = Field(description="Its shares of folds, calls and raises.")
    expected: dict[str, float] = Field(description="The same, as the bot would have played in its place.")


class Opponent(BaseModel):
    opponent: str | None
    hands: int
    notes: list[str] = Field(description="Its clearest leaks, as in 'folds too often'.")
    frequencies: list[Frequencies]
    given_bb: float = Field(description="An estimate of what its mistakes have been worth, in big blinds.")
    won_bb: float = Field(description="What the bot has won from it.")
    budget_bb: float = Field(description="What the bot may risk on its leaks.")


class Forgotten(BaseModel):
    forgotten: bool = Field(description="False if nothing was known of that opponent.")
