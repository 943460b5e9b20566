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
    """The hand may be unfinished, and cards may be unknown. Pairs are in seat order."""

    number: int
    betting: Betting
    deal: Deal
    names: tuple[str, str]
    seat: int | None = None
    """Whose view of the hand this is."""
    stated: tuple[float, float] | None = None
    """The result that the text gives, in chips."""
    conceded: int | None = None
    """A seat that mucked, or that folded when checking was free, which `Betting` has no action for."""
    scale: int = 1
    """Chips to one unit of the text's amounts, because chips are whole: 100 for dollars and cents."""
    is_game_assumed: bool = False
    """Neither the text nor the caller states the blinds and stacks, so they are the ACPC's."""

    def payoffs(self) -> tuple[int, int] | None:
        """Each seat's net chips, or None if the record does not settle them."""
        if self.conceded is not None:
            return self.betting.payoffs(1 - self.conceded)
        is_shown = self.betting.is_over and all(self.deal.holes) and len(self.deal.board) == 5
        return self.deal.payoffs(self.betting) if is_shown or self.betting.folded is not None else None


class OtherGameError(InputError):
    """A sound hand of a game that is not ours. A file may hold such hands among the others."""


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
    """Told why a hand of another game is passed over."""
    is_game_assumed: bool = False
    """Nothing states the blinds and stacks of the latest hand."""
    totals: defaultdict[str, float] = field(default_factory=lambda: defaultdict(float))
    """What the SCORE lines give each name."""
    real_names: dict[str, str] = field(default_factory=dict)
    """The dealer's output names its seats only at the end."""
    rake: float = 0

    @contextmanager
    def at_line(self, number: int) -> Iterator[None]:
        try:
            yield
        except OtherGameError as error:
            self.leave_out(f"line {number}: {error}")
        except InputError as error:
            raise InputError(f"line {number}: {error}") from None
