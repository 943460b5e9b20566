"""What a venue's protocol tells the loop. These are all that the two share."""

from abc import ABC, abstractmethod
from collections.abc import Generator, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from bot.clients.clock import Clock
from bot.errors import InputError
from bot.poker.betting import CALL, FOLD, Action, Betting, raise_to
from bot.poker.hand import Deal, FinishedHand, Hand, Names


class Offer(NamedTuple):
    """What a venue says is legal, which may be less than the rules allow."""

    may_fold: bool
    may_call: bool
    raise_range: tuple[int, int] | None
    """Totals for the hand."""

    def nearest(self, action: Action) -> Action:
        if action.kind == "raise" and self.raise_range:
            return raise_to(min(max(action.total, self.raise_range[0]), self.raise_range[1]))
        return FOLD if not self.may_call or (action == FOLD and self.may_fold) else CALL


class Turn(NamedTuple):
    """The loop answers with the action to send."""

    hand: Hand | None
    """None if the venue's state cannot be read. The offer then decides between a check and a fold."""
    clock: Clock | None = None
    offer: Offer | None = None


class Refused(NamedTuple):
    """The venue refused or changed the last action."""

    cause: str


class Begun(NamedTuple):
    """A hand that is under way, or about to be dealt. It is logged at once, in case this process dies.

    It may come again, with newer facts.
    """

    hand_id: str | None = None
    """A venue that plays one hand at a time needs none."""
    forfeit: int | None = None
    """What abandoning it would cost."""
    bookmark: Mapping[str, Any] = {}
    """What a later run needs to take up the match from here."""


class Undealt(NamedTuple):
    """A hand that was about to be dealt, and was not."""

    hand_id: str | None = None


class Shown(NamedTuple):
    seat: int
    betting: Betting
    deal: Deal


def with_last_fold(betting: Betting, seat: int, chips: float | None) -> Betting:
    """A venue may leave out the fold that ended a hand. It is put back if it gives `seat` these chips."""
    if betting.is_legal(FOLD) and betting.after(FOLD).payoffs()[seat] == chips:
        return betting.after(FOLD)
    return betting


def named_by_place(seat: int, seats: int, name: str) -> Names:
    """For a venue that names nobody. Positions rotate, but each player stays as far to the left of `seat`.

    >>> named_by_place(1, 3, "Opponent")
    ('Opponent 2', None, 'Opponent 1')
    """
    names = [None, name] if seats == 2 else [None, *(f"{name} {place}" for place in range(1, seats))]
    return tuple(names[(other - seat) % seats] for other in range(seats))


class Result(NamedTuple):
    chips: float
    big_blind: int
    shown: Shown | None = None
    """The betting and the cards, as far as the venue told them."""
    hand_id: str | None = None
    scores: Mapping[str, float] = {}
    """The venue's own measures of the hand, in chips."""
    is_telling: bool = True
    """False if the venue chose an action for the opponent, which then shows nothing of its style."""
    players: Names = ()
    """A name for each other seat, where there are several."""

    def seen(self, hand_id: str | None, opponent: str | None) -> FinishedHand | None:
        """Without the cards that a venue reveals after a fold. None if too little of the hand is known."""
        if self.shown is None or not self.is_telling:
            return None
        seat, betting, deal = self.shown
        with suppress(InputError):
            if betting.folded is not None or all(deal.holes[each] for each in betting.in_hand):
                return deal.seen_by(seat, betting, hand_id, opponent, self.players)
            if self.chips > 0:  # Only a loser may keep its cards hidden.
                return FinishedHand(betting, seat, deal.holes[seat], deal.board, None, hand_id, opponent)
        return None


class Abandoned(NamedTuple):
    """A hand that began, and whose result is unknown."""

    cause: str
    hand_id: str | None = None
    forfeit: int | None = None
    """The chips that it costs, at a venue that charges for it."""


class Notice(NamedTuple):
    """News for the user. It also shows that the venue can be reached again."""

    text: str


Outcome = Result | Abandoned
Event = Turn | Refused | Begun | Undealt | Outcome | Notice


class Table(ABC):
    """One stream of hands, in a venue's protocol."""

    opponent: str | None = None
    """Its name, where the venue gives one."""

    @abstractmethod
    def events(self) -> "Events":
        """Ends when play does. After it raises a SetbackError it is called again, and must find its place."""

    def leave(self, cause: str) -> list[Outcome]:
        """Play stops early. Returns what becomes of the hands that are under way."""
        return []


Events = Generator[Event | Table | None, Any, None]
"""A Table is played beside this one. None only gives the loop a chance to stop a long wait."""
