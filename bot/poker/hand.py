"""A hand as one player sees it when it is their turn, and a whole deal as the dealer sees it."""

from dataclasses import dataclass

from bot.errors import InputError
from bot.poker.betting import Betting
from bot.poker.cards import require_distinct
from bot.poker.evaluator import evaluate
from bot.poker.game import BOARD_SIZES, SEAT_NAMES, STREET_NAMES

LONGEST_NAME = 200


@dataclass(frozen=True, slots=True)
class Hand:
    """All that a player may know at a decision. An impossible hand cannot be constructed."""

    betting: Betting
    seat: int
    hole: tuple[int, ...]
    board: tuple[int, ...]
    hand_id: str | None = None
    opponent: str | None = None
    """A name, for a player that learns."""

    def __post_init__(self) -> None:
        _require_cards([self.hole], self.board)
        _require_name(self.opponent)
        if self.betting.actor != self.seat:
            raise InputError(f"it is the other player's turn: {SEAT_NAMES[self.betting.actor]} is to act")
        require_board(self.betting, self.board)


@dataclass(frozen=True, slots=True)
class FinishedHand:
    """All that a player has seen of a hand that is over."""

    betting: Betting
    seat: int
    hole: tuple[int, ...]
    board: tuple[int, ...]
    shown: tuple[int, ...] | None = None
    """The opponent's cards. None at a showdown means that it lost, and did not show."""
    hand_id: str | None = None
    opponent: str | None = None

    def __post_init__(self) -> None:
        if not self.betting.is_over:
            raise InputError(f"the hand is not over: {SEAT_NAMES[self.betting.actor]} is to act")
        if self.seat not in (0, 1):
            raise InputError(f"the seat must be 0 or 1, not {self.seat!r}")
        _require_cards([self.hole] if self.shown is None else [self.hole, self.shown], self.board)
        _require_name(self.opponent)
        require_board(self.betting, self.board)

    @property
    def chips(self) -> int:
        """The player's net result."""
        if self.shown is None:
            return self.betting.payoffs(self.seat)[self.seat]
        holes = (self.shown, self.hole) if self.seat else (self.hole, self.shown)
        return Deal(holes, self.board).payoffs(self.betting)[self.seat]


def _require_cards(holes: list[tuple[int, ...]], board: tuple[int, ...]) -> None:
    for hole in holes:
        if len(hole) != 2:
            raise InputError(f"a player holds 2 hole cards, not {len(hole)}")
    require_distinct(sum(holes, ()) + board)


def _require_name(name: str | None) -> None:
    if name is not None and not (isinstance(name, str) and 0 < len(name) <= LONGEST_NAME):
        raise InputError(f"an opponent's name must be text of 1 to {LONGEST_NAME} characters")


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

    def view(self, betting: Betting, hand_id: str | None = None, opponent: str | None = None) -> Hand:
        """What the player to act may see."""
        return Hand(
            betting, betting.actor, self.holes[betting.actor], self.board_at(betting), hand_id, opponent
        )

    def seen_by(
        self, seat: int, betting: Betting, hand_id: str | None = None, opponent: str | None = None
    ) -> FinishedHand:
        """What a player has seen once the betting is over: the other's cards only at a showdown."""
        shown = self.holes[1 - seat] if betting.folded is None else None
        return FinishedHand(betting, seat, self.holes[seat], self.board_at(betting), shown, hand_id, opponent)

    def payoffs(self, betting: Betting) -> tuple[int, int]:
        """Each seat's net chips once the betting is over."""
        if betting.folded is not None:
            return betting.payoffs()
        first, second = (evaluate(hole + self.board) for hole in self.holes)
        return betting.payoffs(None if first == second else int(second > first))


def any_hand(betting: Betting) -> Hand:
    """For asking a player to whom the cards make no difference."""
    return Hand(betting, betting.actor, (0, 1), tuple(range(2, 2 + BOARD_SIZES[betting.street])))
