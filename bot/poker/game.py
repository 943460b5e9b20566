"""The definition of a game of two to nine seats.

Seats are numbered as at the ACPC, from the button's left, so the last is the button. With three or more,
seat 0 is the small blind and seat 1 the big blind. Heads-up, seat 0 is the big blind and seat 1 the small.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from functools import partial
from typing import Any, Literal, get_args

from bot.errors import InputError

BIG_BLIND, SMALL_BLIND = 0, 1
SEAT_NAMES = ("bb", "sb")
"""The seats of a heads-up game. `Game.seat_name` names those of any game."""

MAX_SEATS = 9

PREFLOP, FLOP, TURN, RIVER = range(4)
STREET_NAMES = ("preflop", "flop", "turn", "river")
BOARD_SIZES = (0, 3, 4, 5)

MAX_CHIPS = 2**31 - 1
"""The ACPC dealer's largest stack, which also stands for no stack limit."""

Rules = Literal["acpc", "cardroom", "lenient"]
"""`acpc`: any raise reopens the betting, and ties divide exactly. `cardroom`: a short all-in does not reopen
it, a short big blind costs the others a full one, and chips are whole. `lenient` is for following another
engine: it offers a card room's raises, but takes any raise above the bet, and any fold."""


def _stated_only_if_set(default: object) -> Any:
    """A field that `repr` and JSON leave out at its default: seeded draws and stored files rest on both."""
    return field(default=default, metadata={"exclude_if": lambda value: value == default})


@dataclass(frozen=True, slots=True)
class Game:
    """`blinds` and `stacks` have an entry for each seat, and the other tuples one for each street."""

    betting: Literal["nolimit", "limit"] = "nolimit"
    blinds: tuple[int, ...] = (100, 50)
    stacks: tuple[int, ...] = (20_000, 20_000)
    ante: int = 0
    first_to_act: tuple[int, ...] = ()
    """If left out, the seat after the big blind opens the first of four streets, and seat 0 the others."""
    raise_sizes: tuple[int, ...] = ()
    """The fixed bets of a limit game."""
    max_raises: tuple[int, ...] = (255, 255, 255, 255)
    bb_ante: int = _stated_only_if_set(0)
    """An ante that the big blind alone posts, from what its blind leaves. It goes to the main pot."""
    rules: Rules = _stated_only_if_set("acpc")  # noqa: RUF009

    def __post_init__(self) -> None:
        require_seats(self.seats)
        if not self.first_to_act:
            object.__setattr__(self, "first_to_act", (SMALL_BLIND if self.seats == 2 else 2, 0, 0, 0))
        if len(self.blinds) != self.seats:
            raise InputError(f"the game has {self.seats} stacks, but {len(self.blinds)} blinds")
        if self.rules not in get_args(Rules):
            raise InputError(f"the rules must be acpc, cardroom or lenient, not {str(self.rules)[:30]!r}")
        if min(*self.blinds, self.ante, self.bb_ante) < 0:
            raise InputError("blinds and the ante cannot be negative")
        if self.big_blind + self.ante == 0:
            raise InputError("a game needs a blind or an ante")
        if min(self.stacks) <= 0:
            raise InputError("stacks must be positive")
        if max(*self.stacks, *self.blinds, self.ante, self.bb_ante, *self.raise_sizes) > MAX_CHIPS:
            raise InputError(f"stacks, blinds and bets cannot exceed {MAX_CHIPS:,} chips")
        if not set(self.first_to_act) <= set(range(self.seats)):
            raise InputError(f"the first player on a street must be one of the {self.seats} seats")
        if len(self.max_raises) < self.streets:
            raise InputError(f"the game needs a raise cap for each of its {self.streets} streets")
        if self.is_limit and (len(self.raise_sizes) < self.streets or min(self.raise_sizes) <= 0):
            raise InputError(f"a limit game needs a positive bet for each of its {self.streets} streets")

    def __repr__(self) -> str:
        values = ((each, getattr(self, each.name)) for each in fields(self))
        stated = (f"{each.name}={v!r}" for each, v in values if not each.metadata or v != each.default)
        return f"Game({', '.join(stated)})"

    @classmethod
    def table(
        cls,
        stacks: Sequence[int],
        small_blind: int = 50,
        big_blind: int = 100,
        ante: int = 0,
        bb_ante: int = 0,
        rules: Rules = "acpc",
        betting: Literal["nolimit", "limit"] = "nolimit",
    ) -> "Game":
        """The usual blinds and order of play for these stacks, of which the last is the button's.

        >>> Game.table([900, 400, 700]).blinds, Game.table([20_000] * 2) == Game()
        ((50, 100, 0), True)
        """
        others = (0,) * (len(stacks) - 2)
        blinds = (small_blind, big_blind, *others) if others else (big_blind, small_blind)
        make = cls.limit if betting == "limit" else partial(cls, betting)
        return replace(make(blinds, tuple(stacks), ante), bb_ante=bb_ante, rules=rules)

    @classmethod
    def usual(cls, seats: int = 2, betting: Literal["nolimit", "limit"] = "nolimit") -> "Game":
        """The ACPC's game for this many seats."""
        require_seats(seats)
        model = LIMIT if betting == "limit" else NO_LIMIT
        return cls.table(model.stacks[:1] * seats, min(model.blinds), model.big_blind, betting=betting)

    @classmethod
    def limit(
        cls,
        blinds: tuple[int, ...] = (10, 5),
        stacks: tuple[int, ...] = (MAX_CHIPS, MAX_CHIPS),
        ante: int = 0,
    ) -> "Game":
        """The ACPC's limit game, with bets of one big blind before the turn and two from it on."""
        bet = max(blinds) or ante
        sizes = (bet, bet, 2 * bet, 2 * bet)
        return cls("limit", blinds, stacks, ante, raise_sizes=sizes, max_raises=(3, 4, 4, 4))

    @property
    def is_limit(self) -> bool:
        return self.betting == "limit"

    @property
    def streets(self) -> int:
        return len(self.first_to_act)

    @property
    def big_blind(self) -> int:
        return max(self.blinds)

    @property
    def seats(self) -> int:
        return len(self.stacks)

    @property
    def big_blind_seat(self) -> int:
        return int(self.seats > 2 or self.blinds[1] > self.blinds[0])

    @property
    def dead_chips(self) -> int:
        """As much of the big-blind ante as its seat can pay."""
        seat = self.big_blind_seat
        return max(min(self.bb_ante, self.stacks[seat] - self.ante - self.blinds[seat]), 0)

    @property
    def live_stacks(self) -> tuple[int, ...]:
        """The most that each seat can stake: its stack, less a big-blind ante."""
        return self.less_dead_chips(self.stacks) if self.bb_ante else self.stacks

    @property
    def effective_stack(self) -> int:
        """The most that one seat can lose to another's bets: the second largest stack."""
        return sorted(self.live_stacks)[-2]

    def less_dead_chips(self, chips: tuple[int, ...]) -> tuple[int, ...]:
        seat = self.big_blind_seat
        return (*chips[:seat], chips[seat] - self.dead_chips, *chips[seat + 1 :])

    def seat_name(self, seat: int) -> str:
        """The usual short name of a position.

        >>> [Game.table([100] * 6).seat_name(seat) for seat in range(6)]
        ['sb', 'bb', 'utg', 'hj', 'co', 'btn']
        """
        if self.seats == 2:
            return SEAT_NAMES[seat]
        late = ("lj", "hj", "co", "btn")[-max(self.seats - 3, 1) :]
        early = ("sb", "bb", "utg", "utg+1", "utg+2")[: self.seats - len(late)]
        return (early + late)[seat]


def require_seats(seats: int) -> None:
    if not 2 <= seats <= MAX_SEATS:
        raise InputError(f"a table has 2 to {MAX_SEATS} players, not {seats}")


def require_heads_up(game: Game, what: str) -> None:
    """The gate before all that is made for two seats."""
    if game.seats != 2:
        raise InputError(f"{what} is heads-up only, and this game has {game.seats} seats")


NO_LIMIT = Game()
LIMIT = Game.limit()
