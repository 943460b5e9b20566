"""Bet sizes as people write them: 0.33, "33%", "2.5x", "40c" (chips), "e" (geometric) and "a" (all-in)."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from bot.errors import InputError
from bot.poker.betting import Betting
from bot.poker.tree import Size

MAX_SIZES = 256
"""In one list. A decision offers far fewer, but sizes that come to the same chips merge."""

_NUMBER = r"(\d{1,9}(?:\.\d*)?|\.\d+)"
_PERCENT = re.compile(rf"{_NUMBER} ?%(?: ?pot)?")
_MULTIPLE = re.compile(rf"{_NUMBER} ?[x\u00d7]")
_CHIPS = re.compile(r"([1-9]\d{0,9}) ?(?:c|chips?)")
_GEOMETRIC = re.compile(r"([1-4]?)(?:e|geo|geometric)")
_ALL_IN = re.compile(r"a|all[-_ ]?in")


@dataclass(frozen=True, slots=True)
class Multiple:
    """A raise to this many times the opponent's total on the street."""

    times: float

    def __call__(self, betting: Betting, dead_chips: int) -> float:
        faced = betting.call_total - betting.street_start
        return (math.floor(self.times * faced + 0.5) - faced) / (2 * betting.call_total + dead_chips)

    def __str__(self) -> str:
        return str(self.times).removesuffix(".0") + "x"


@dataclass(frozen=True, slots=True)
class Chips:
    """A bet of this many chips, or a raise of this many on top of the call."""

    count: int

    def __call__(self, betting: Betting, dead_chips: int) -> float:
        return self.count / (2 * betting.call_total + dead_chips)

    def __str__(self) -> str:
        return f"{self.count}c"


@dataclass(frozen=True, slots=True)
class Geometric:
    """The pot fraction that, bet and called on each of so many streets, ends all-in."""

    streets: int = 0
    """0 stands for all that are left, this one included. As in postflop-solver, each raise that has been
    made on this street takes the place of one."""

    def __call__(self, betting: Betting, dead_chips: int) -> float:
        game = betting.game
        growth = (2 * game.effective_stack + dead_chips) / (2 * betting.call_total + dead_chips)
        steps = (self.streets or game.streets - betting.street) - max(betting.raises - 1, 0)
        return (math.pow(growth, 1 / max(steps, 1)) - 1) / 2

    def __str__(self) -> str:
        return f"{self.streets or ''}e"


ALL_IN = Geometric(1)


def parse_size(text: str) -> Size | None:
    """The size that the text names, or None for all-in.

    >>> [parse_size(text) for text in ("33%", "2.5x", "2e", "a")]
    [0.33, Multiple(times=2.5), Geometric(streets=2), None]
    """
    word = " ".join(text.lower().split())
    if _ALL_IN.fullmatch(word):
        return None
    if match := _PERCENT.fullmatch(word):
        return float(f"{match[1]}e-2")  # Dividing by 100 can miss the fraction by its last bit.
    if match := _CHIPS.fullmatch(word):
        return Chips(int(match[1]))
    if match := _GEOMETRIC.fullmatch(word):
        return Geometric(int(match[1] or 0))
    if match := _MULTIPLE.fullmatch(word):
        if float(match[1]) <= 1:
            raise InputError(f"{text[:40]!r} is no raise: the multiple must exceed 1")
        return Multiple(float(match[1]))
    if (fraction := bare_number(word)) is not None:
        return fraction
    if re.search(r"\d,\d", word):
        raise InputError(f"{text[:40]!r} has a comma in a number: write decimals with a point")
    raise InputError(
        f'{text[:40]!r} is not a size: write 0.33, "33%", "2.5x", "40c", "e" (geometric) or "a" (all-in)'
    )


def bare_number(written: str | float) -> float | None:
    """The pot fraction, if a size was written without a unit."""
    try:
        return float(written)
    except ValueError:
        return None


def read_number(value: Any, wanted: str) -> float:
    """A number from a file, not negative, which may be a percentage. The error says to write `wanted`."""
    word = str(value).strip().lower()
    percent = _PERCENT.fullmatch(word)
    number = bare_number(f"{percent[1]}e-2" if percent else word)
    if number is None or not 0 <= number < math.inf:
        raise InputError(f"{str(value)[:40]!r} does not fit: write {wanted}")
    return number


def read_size(value: Any, check_fraction: Callable[[Any], float]) -> Size | None:
    """A size from a file. Whatever is not a rule or all-in must pass as a pot fraction."""
    if not isinstance(value, str):
        return check_fraction(value)
    size = parse_size(value)
    return check_fraction(size) if isinstance(size, float) else size


def require_few(sizes: Sequence[object]) -> None:
    if len(sizes) > MAX_SIZES:
        raise InputError(f"a list may have {MAX_SIZES} sizes, and this has {len(sizes):,}")


def without_all_in(sizes: Sequence[Size | None]) -> list[Size]:
    require_few(sizes)
    return [size for size in sizes if size is not None]


def require_bet_to_multiply(bets: Sequence[Size | None]) -> Sequence[Size | None]:
    """A street's first bets, or InputError if one of them is a multiple."""
    for size in bets:
        if isinstance(size, Multiple):
            raise InputError(f'"{size}" multiplies a bet, so only a raise can use it: write a bet as "75%"')
    return bets
