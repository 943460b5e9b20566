"""The requests and answers of the routes through which the bot learns."""

from typing import Self

from pydantic import BaseModel, Field

from bot.errors import InputError
from bot.poker.cards import card_text, parse_cards
from bot.poker.hand import FinishedHand
from bot.server.fields import Cards, HandId, Milliseconds
from bot.server.schema import HandRequest, plain_form


class ObserveRequest(HandRequest):
    """A finished hand: either `seat`, `hole`, `board`, `history` and `shown`, or a `matchstate`."""

    shown: Cards | None = Field(
        default=None,
        description="The opponent's cards. Without them, it lost the showdown. Ignored after a fold.",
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
        shown = [card_text(card) for card in hand.shown] if hand.shown else None
        return cls.model_validate(plain_form(hand) | {"shown": shown})

    def hand(self) -> FinishedHand:
        """InputError if the hand is impossible, or not over."""
        if self.matchstate is not None and self.shown:
            raise InputError("a matchstate holds the whole hand: leave out shown")
        seat, betting, holes, board, hand_id = self._read(parse_cards(self.shown or ""))
        shown = holes[1 - seat] if betting.folded is None else None
        return FinishedHand(betting, seat, holes[seat], board, shown or None, hand_id, self.opponent)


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
