"""A hand as a file or a paste gives it, and what a reader is told and finds out besides."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from bot.errors import InputError
from bot.poker.betting import Betting
from bot.poker.game import Game
from bot.poker.hand import Deal

Lines = Iterable[tuple[int, str]]
"""Lines with their numbers and their endings."""


class Record(NamedTuple):
    """The hand may be unfinished, and cards may be unknown. Tuples are in seat order."""

    number: int
    betting: Betting
    deal: Deal
    """The board stops at the first card that is unknown."""
    names: tuple[str, ...]
    seat: int | None = None
    """Whose view of the hand this is."""
    stated: tuple[float, ...] | None = None
    """The result that the text gives, in chips."""
    conceded: int | None = None
    """Of two seats, one that lost unseen or folded when checking was free, which `Betting` cannot say."""
    scale: int = 1
    """Chips to one unit of the text's amounts, because chips are whole: 100 for dollars and cents."""
    is_game_assumed: bool = False
    """Neither the text nor the caller states the blinds and stacks, so they are the ACPC's."""
    settled: tuple[float, ...] | None = None
    """The result, where the fields above do not give it: with dead blinds, say, or a second board."""
    big_blind: int | None = None
    """Where it is not the game's largest blind, as under a straddle."""

    def payoffs(self) -> tuple[float, ...] | None:
        """Each seat's net chips, or None if the record does not settle them."""
        betting, deal = self.betting, self.deal
        if self.settled is not None:
            return self.settled
        if self.conceded is not None:
            return betting.payoffs(1 - self.conceded)
        if betting.folded is None and not (
            betting.is_over and len(deal.board) == 5 and all(deal.holes[seat] for seat in betting.in_hand)
        ):
            return None
        return deal.payoffs(betting)


class OtherGameError(InputError):
    """A hand that is sound, but none that we can follow. The message is the same for all of its kind."""


class OtherFormatError(InputError):
    """A text in none of our formats."""


class LineError(InputError):
    """An error at a later line than the hand's first."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(f"line {line}: {cause}")
        self.line = line


@dataclass(slots=True)
class Omission:
    """The hands that one cause has left out."""

    first: str
    count: int = 0


def _refuse(cause: str) -> None:
    raise InputError(cause)


@dataclass(slots=True)
class Reading:
    """The reading of one text."""

    game: Game | None = None
    """Wins over a log's header."""
    folder: Path | None = None
    """Where to look for a `.game` file that a header names. None: read no file."""
    warn: Callable[[str], None] = lambda _: None
    leave_out: Callable[[str], None] = _refuse
    """Told why a hand is passed over."""
    is_game_assumed: bool = False
    """Nothing states the blinds and stacks of the latest hand."""
    totals: defaultdict[str, float] = field(default_factory=lambda: defaultdict(float))
    """What the SCORE lines give each name."""
    real_names: dict[str, str] = field(default_factory=dict)
    """The dealer's output names its seats only at the end."""
    rake: float = 0
    fees: defaultdict[str, float] = field(default_factory=lambda: defaultdict(float))
    """What the house took besides the rake, by name."""
    units: set[str] = field(default_factory=set)
    """The signs of the currencies that hands state. Chips have an empty one."""
    omissions: dict[str, Omission] = field(default_factory=dict)
    """By cause."""
    resize: Callable[[int], Game] | None = None
    """Gives `game` for another number of seats, if it leaves that open."""
    is_heads_up_only: bool = True
    """Larger hands are left out, unless the caller is ready for them."""

    def given_game(self, seats: int) -> Game | None:
        return self.resize(seats) if self.resize and self.game and self.game.seats != seats else self.game

    def omit(self, cause: str, detail: str) -> None:
        self.omissions.setdefault(cause, Omission(detail)).count += 1
        self.leave_out(detail)

    @contextmanager
    def at_line(self, number: int) -> Iterator[None]:
        """For a program's log, where a bad line casts doubt on all the others."""
        try:
            yield
        except InputError as error:
            raise LineError(number, str(error)) from None

    @contextmanager
    def at_hand(self, number: int) -> Iterator[None]:
        """For a history's hand that starts on this line, and costs only itself."""
        try:
            yield
        except OtherGameError as error:
            self.omit(str(error), f"line {number}: {error}")
        except InputError as error:
            self.omit("damaged", str(error) if isinstance(error, LineError) else f"line {number}: {error}")
