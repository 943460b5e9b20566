"""A hand as one player sees it when it is their turn, and a whole deal as the dealer sees it."""

from collections.abc import Sequence
from dataclasses import dataclass

from bot.errors import InputError
from bot.poker.betting import Betting
from bot.poker.cards import require_distinct
from bot.poker.evaluator import evaluate
from bot.poker.game import BOARD_SIZES, STREET_NAMES, require_heads_up

LONGEST_NAME = 200

Names = tuple[str | None, ...]


@dataclass(frozen=True, slots=True)
class Hand:
    """All that a player may know at a decision. An impossible hand cannot be constructed."""

    betting: Betting
    seat: int
    hole: tuple[int, ...]
    board: tuple[int, ...]
    hand_id: str | None = None
    opponent: str | None = None
    """A name, for a player that learns. Heads-up, it is taken from `players` if it is left out."""
    players: Names = ()
    """A name or None for each seat, or empty if no name is known."""

    def __post_init__(self) -> None:
        _require_cards([self.hole], self.board)
        _check_seating(self)
        if self.betting.actor != self.seat:
            other = "the other" if self.betting.game.seats == 2 else "another"
            raise InputError(f"it is {other} player's turn: {_actor_name(self.betting)} is to act")
        require_board(self.betting, self.board)


@dataclass(frozen=True, slots=True)
class FinishedHand:
    """All that a player has seen of a hand that is over."""

    betting: Betting
    seat: int
    hole: tuple[int, ...]
    board: tuple[int, ...]
    shown: tuple[int, ...] | None = None
    """Heads-up, the opponent's cards. None at a showdown means that it lost, and did not show."""
    hand_id: str | None = None
    opponent: str | None = None
    players: Names = ()
    revealed: tuple[tuple[int, ...] | None, ...] = ()
    """Each seat's shown cards, or None. It is filled in from `shown`, and the other way round."""

    def __post_init__(self) -> None:
        betting, seats = self.betting, self.betting.game.seats
        if not betting.is_over:
            raise InputError(f"the hand is not over: {_actor_name(betting)} is to act")
        _check_seating(self)
        revealed = list(self.revealed or [None] * seats)
        if len(revealed) != seats:
            raise InputError(f"the shown cards are for {len(revealed)} seats, but the game has {seats}")
        if self.shown is not None:
            require_heads_up(betting.game, "`shown`, unlike `revealed`,")
            revealed[1 - self.seat] = self.shown
        revealed[self.seat] = None
        _require_cards([self.hole, *(hole for hole in revealed if hole is not None)], self.board)
        require_board(betting, self.board)
        if betting.folded is None and self.seat not in betting.out:
            revealed[self.seat] = self.hole
        object.__setattr__(self, "revealed", tuple(revealed))
        if seats == 2:
            object.__setattr__(self, "shown", revealed[1 - self.seat])

    @property
    def chips(self) -> float:
        """The player's net result. At a showdown, a hand that was not shown has lost."""
        return Deal(tuple(hole or () for hole in self.revealed), self.board).payoffs(self.betting)[self.seat]


def _actor_name(betting: Betting) -> str:
    return betting.game.seat_name(betting.actor)


def _check_seating(hand: Hand | FinishedHand) -> None:
    seats = hand.betting.game.seats
    if hand.seat not in range(seats):
        choice = "0 or 1" if seats == 2 else f"from 0 to {seats - 1}"
        raise InputError(f"the seat must be {choice}, not {hand.seat!r}")
    _require_name(hand.opponent)
    if hand.players:
        if len(hand.players) != seats:
            raise InputError(f"there are {len(hand.players)} players' names, but the game has {seats} seats")
        for name in hand.players:
            _require_name(name)
        object.__setattr__(hand, "players", tuple(hand.players))
        if seats == 2 and hand.opponent is None:
            object.__setattr__(hand, "opponent", hand.players[1 - hand.seat])


def _require_cards(holes: Sequence[tuple[int, ...]], board: tuple[int, ...]) -> None:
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
    """Each seat's hole cards (empty if unknown), and the board at least as far as the hand goes."""

    holes: tuple[tuple[int, ...], ...]
    board: tuple[int, ...]

    def board_at(self, betting: Betting) -> tuple[int, ...]:
        return self.board[: BOARD_SIZES[betting.street]]

    def view(
        self, betting: Betting, hand_id: str | None = None, opponent: str | None = None, players: Names = ()
    ) -> Hand:
        """What the player to act may see."""
        seat = betting.actor
        return Hand(betting, seat, self.holes[seat], self.board_at(betting), hand_id, opponent, players)

    def seen_by(
        self,
        seat: int,
        betting: Betting,
        hand_id: str | None = None,
        opponent: str | None = None,
        players: Names = (),
    ) -> FinishedHand:
        """What a player has seen once the betting is over: only the cards that reached a showdown."""
        showing = betting.in_hand if betting.folded is None else ()
        revealed = tuple(hole if hole and other in showing else None for other, hole in enumerate(self.holes))
        board = self.board_at(betting)
        return FinishedHand(
            betting, seat, self.holes[seat], board, None, hand_id, opponent, players, revealed
        )

    def payoffs(self, betting: Betting) -> tuple[float, ...]:
        """Each seat's net chips once the betting is over. They are whole unless a tie divides a chip."""
        ranks = [-1] * len(self.holes)
        if betting.folded is None:
            for seat, hole in enumerate(self.holes):
                if hole and seat not in betting.out:
                    ranks[seat] = evaluate(hole + self.board)
        if len(ranks) == 2:
            return betting.payoffs(None if ranks[0] == ranks[1] else int(ranks[1] > ranks[0]))
        return betting.settle(ranks)


def any_hand(betting: Betting) -> Hand:
    """For asking a player to whom the cards make no difference."""
    return Hand(betting, betting.actor, (0, 1), tuple(range(2, 2 + BOARD_SIZES[betting.street])))
