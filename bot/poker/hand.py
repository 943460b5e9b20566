"""A hand as one player sees it when it is their turn, and a whole deal as the dealer sees it."""

from dataclasses import dataclass

from bot.errors import InputError
from bot.poker.betting import Betting
from bot.poker.cards import require_distinct
from bot.poker.evaluator import evaluate
from bot.poker.game import BOARD_SIZES, SEAT_NAMES, STREET_NAMES


@dataclass(frozen=True, slots=True)
class Hand:
    """All that a player may know at a decision. An impossible hand cannot be constructed."""

    betting: Betting
    seat: int
    hole: tuple[int, ...]
    board: tuple[int, ...]
    hand_id: str | None = None

    def __post_init__(self) -> None:
        if len(self.hole) != 2:
            raise InputError(f"a player holds 2 hole cards, not {len(self.hole)}")
        require_distinct(self.hole + self.board)
        if self.betting.actor != self.seat:
            raise InputError(f"it is the other player's turn: {SEAT_NAMES[self.betting.actor]} is to act")
        require_board(self.betting, self.board)


def require_board(betting: Betting, board: tuple[int, ...]) -> None:
    """Refuse a board that does not match the street."""
    size = BOARD_SIZES[betting.street]
    if len(board) != size:
        raise InputError(
            f"the board has {len(board)} cards, but the betting is on the "
            f"{STREET_NAMES[betting.street]} street, which has {size}"
        )


@dataclass(frozen=True, slots=True)
class Deal:
    """Both seats' hole cards, and the board at least as far as the hand goes."""

    holes: tuple[tuple[int, ...], tuple[int, ...]]
    board: tuple[int, ...]

    def board_at(self, betting: Betting) -> tuple[int, ...]:
        return self.board[: BOARD_SIZES[betting.street]]

    def view(self, betting: Betting, hand_id: str | None = None) -> Hand:
        """What the player to act may see."""
        return Hand(betting, betting.actor, self.holes[betting.actor], self.board_at(betting), hand_id)

    def payoffs(self, betting: Betting) -> tuple[int, int]:
        """Each seat's net chips once the betting is over."""
        if betting.folded is not None:
            return betting.payoffs()
        first, second = (evaluate(hole + self.board) for hole in self.holes)
        return betting.payoffs(None if first == second else int(second > first))
