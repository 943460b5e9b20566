"""The definition of a heads-up game.

Seats are numbered as at the ACPC: seat 0 is the big blind, and seat 1 the small blind, on the button.
"""

from dataclasses import dataclass
from typing import Literal

from bot.errors import InputError

BIG_BLIND, SMALL_BLIND = 0, 1
SEAT_NAMES = ("bb", "sb")

PREFLOP, FLOP, TURN, RIVER = range(4)
STREET_NAMES = ("preflop", "flop", "turn", "river")
BOARD_SIZES = (0, 3, 4, 5)

MAX_CHIPS = 2**31 - 1
"""The ACPC dealer's largest stack, which also stands for no stack limit."""


@dataclass(frozen=True, slots=True)
class Game:
    """Pairs are in seat order, and the longer tuples have an entry for each street."""

    betting: Literal["nolimit", "limit"] = "nolimit"
    blinds: tuple[int, int] = (100, 50)
    stacks: tuple[int, int] = (20_000, 20_000)
    ante: int = 0
    first_to_act: tuple[int, ...] = (SMALL_BLIND, BIG_BLIND, BIG_BLIND, BIG_BLIND)
    raise_sizes: tuple[int, ...] = ()
    """The fixed bets of a limit game."""
    max_raises: tuple[int, ...] = (255, 255, 255, 255)

    def __post_init__(self) -> None:
        if min(*self.blinds, self.ante) < 0:
            raise InputError("blinds and the ante cannot be negative")
        if self.big_blind + self.ante == 0:
            raise InputError("a game needs a blind or an ante")
        if min(self.stacks) <= 0:
            raise InputError("stacks must be positive")
        if max(*self.stacks, *self.blinds, self.ante, *self.raise_sizes) > MAX_CHIPS:
            raise InputError(f"stacks, blinds and bets cannot exceed {MAX_CHIPS:,} chips")
        if not set(self.first_to_act) <= {0, 1}:
            raise InputError("the first player on a street must be one of the two seats")
        if len(self.max_raises) < self.streets:
            raise InputError(f"the game needs a raise cap for each of its {self.streets} streets")
        if self.is_limit and (len(self.raise_sizes) < self.streets or min(self.raise_sizes) <= 0):
            raise InputError(f"a limit game needs a positive bet for each of its {self.streets} streets")

    @classmethod
    def limit(
        cls,
        blinds: tuple[int, int] = (10, 5),
        stacks: tuple[int, int] = (MAX_CHIPS, MAX_CHIPS),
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
    def effective_stack(self) -> int:
        return min(self.stacks)


NO_LIMIT = Game()
LIMIT = Game.limit()
