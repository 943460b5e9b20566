"""A card room's hand as its text tells it, before it is checked against the rules."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from bot.formats.records.record import LineError


class Move(NamedTuple):
    line: int
    text: str
    """As the user wrote it."""
    kind: Literal["fold", "call", "raise", "board", "hole", "show", "muck"]
    seat: int = 0
    amount: float | None = None
    """A raise's total on this street, or what a call adds, if the text says."""
    cards: str = ""
    """A card that is not known is "??"."""

    def error(self, cause: object) -> LineError:
        return LineError(self.line, f"{self.text[:80]!r}: {cause}")


@dataclass(slots=True)
class History:
    """Amounts are in the text's own unit. The lists are by seat, from the button's left."""

    number: int
    names: list[str]
    stacks: list[float]
    """Infinite where they are unknown."""
    antes: list[float]
    """All that is posted and counts for no bet, so dead blinds too."""
    blinds: list[float]
    """All that is posted as a bet, so straddles and the blinds of new players too."""
    big_blind: float
    moves: list[Move]
    min_bet: float = 0
    """If it is not the big blind."""
    limit_bets: tuple[float, float] | None = None
    is_money: bool = False
    seat: int | None = None
    """Whose history it is."""
    collected: list[float] | None = None
    """What each seat took from the pot, after the rake."""
    finishing_stacks: list[float] | None = None
    fees: dict[str, float] | None = None
    """What the house took, by name, if the text says."""
    has_more_boards: bool = False
    side_payments: list[tuple[str, int | None, float]] = field(default_factory=list)
    """Money that passed between the house and a seat, or the pot: what happened, the seat and the amount."""
