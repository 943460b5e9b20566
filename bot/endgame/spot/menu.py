"""The actions that a spot offers: each seat's sizes and limits, and the lines that are added or removed."""

import math
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from bot.errors import InputError
from bot.poker.betting import CALL, FOLD, Action, Betting, raise_to
from bot.poker.tree import Size, raise_totals

History = tuple[tuple[Action, ...], ...]
"""The actions on each street, as in `Betting.streets`."""


class Rules(NamedTuple):
    """One seat's bets and raises on one street."""

    bet: tuple[Size, ...] = ()
    raises: tuple[Size, ...] = ()
    donk: tuple[Size, ...] | None = None
    """Replaces `bet` for the first seat, where its call ended the street before."""
    max_raises: float = math.inf
    """By both seats, after the street's first bet."""
    all_in: float = math.inf
    """All-in is added where it is at most this many pots."""
    force_all_in: float = 0
    """A size gives way to all-in if its call would leave at most this many pots behind."""


@dataclass(frozen=True)
class Shape:
    """Where a spot's tree differs from one list of sizes for both seats, with all-in everywhere."""

    rules: Mapping[tuple[int, int], Rules] = field(default_factory=dict)
    """By street and seat."""
    added: Mapping[History, frozenset[int]] = field(default_factory=dict)
    """The totals of further raises. It has every decision on the way to one, too."""
    removed: Mapping[History, frozenset[int]] = field(default_factory=dict)
    """Like `added`."""

    @cached_property
    def treats_seats_alike(self) -> bool:
        return all(
            rules.donk is None and rules == self.rules.get((street, 1 - seat))
            for (street, seat), rules in self.rules.items()
        )


@dataclass(frozen=True, slots=True)
class SpotMenu:
    sizes: tuple[tuple[tuple[Size, ...], ...], ...]
    """By street, the bets and the raises of a seat that has no rules of its own."""
    dead_chips: int
    shape: Shape

    def __call__(self, betting: Betting) -> list[Action]:
        totals = set(self._totals(betting))
        if self._is_on_a_line(betting):
            totals.update(self.shape.added.get(betting.streets, ()))
            totals.difference_update(self.shape.removed.get(betting.streets, ()))
        return [*([FOLD] if betting.to_call else []), CALL, *map(raise_to, sorted(totals))]

    def rules(self, street: int, seat: int) -> Rules:
        if own := self.shape.rules.get((street, seat)):
            return own
        by_count = self.sizes[street] or ((),)
        return Rules(by_count[0], by_count[-1])

    def recall(self, betting: Betting) -> Hashable:
        """See `Recall`."""
        if self._is_on_a_line(betting):
            return betting.streets
        if self.shape.treats_seats_alike:
            return None
        return betting.to_act, self._donks(betting) is not None

    def _is_on_a_line(self, betting: Betting) -> bool:
        return any(betting.streets in lines for lines in (self.shape.added, self.shape.removed) if lines)

    def _donks(self, betting: Betting) -> tuple[Size, ...] | None:
        *_, before, current = betting.streets
        # The first seat acts first, so it is the one to end a street of an odd length: with a call.
        return self.rules(betting.street, 0).donk if len(before) % 2 and not current else None

    def _totals(self, betting: Betting) -> Iterator[int]:
        rules, stack = self.rules(betting.street, betting.actor), betting.game.effective_stack
        if betting.raises > rules.max_raises or max(betting.spent) == stack:
            return
        # The dealer's rules end a street after 64 actions, which would cut the tree short unseen.
        if betting.raise_range is None:
            raise InputError(
                f"the sizes allow over {betting.raises} raises in a row: use larger ones, or max_raises"
            )
        sizes = rules.raises if betting.to_call else self._donks(betting)
        for total in raise_totals(betting, rules.bet if sizes is None else sizes, self.dead_chips)[:-1]:
            yield stack if rules.force_all_in and self._is_within(rules.force_all_in, total, stack) else total
        if self._is_within(rules.all_in, betting.call_total, stack):
            yield stack

    def _is_within(self, pots: float, called: int, stack: int) -> bool:
        """Whether the chips left after a call to this total are at most so many pots, to the nearest chip."""
        return stack - called <= pots * (2 * called + self.dead_chips) + 0.5
