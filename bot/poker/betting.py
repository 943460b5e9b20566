"""The betting rules, as the ACPC dealer applies them."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from bot.errors import InputError
from bot.poker.game import Game

# The dealer keeps 64 actions a street, and the last is reserved for the answer to a raise.
_LAST_RAISE_SLOT = 62


class Action(NamedTuple):
    """A check is a call of nothing, and a bet is a raise."""

    kind: Literal["fold", "call", "raise"]
    total: int = 0
    """All that a raiser will have put in during the whole hand, ante and blind included."""


FOLD = Action("fold")
CALL = Action("call")


def raise_to(total: int) -> Action:
    return Action("raise", total)


class Betting(NamedTuple):
    """The public state of a hand's betting. It is immutable: `after` gives the next state.

    >>> betting = Betting.start(Game()).after(raise_to(300))
    >>> betting.to_call, betting.raise_range
    (200, (500, 20000))
    """

    game: Game
    streets: tuple[tuple[Action, ...], ...]
    """The actions on each street reached. A called all-in reaches every street."""
    spent: tuple[int, int]
    """Each seat's total for the hand."""
    street_start: int
    """What each seat had put in before this street; before the flop, the ante."""
    raise_step: int
    to_act: int | None
    """None once the hand is over."""
    folded: int | None = None

    @classmethod
    def start(cls, game: Game) -> "Betting":
        big, small = (min(game.ante + game.blinds[seat], game.stacks[seat]) for seat in (0, 1))
        first = game.first_to_act[0]
        state = cls(game, ((),), (big, small), game.ante, max(game.big_blind, 1), first)
        if not state.is_all_in(first):
            return state
        return state._next_street() if state.is_all_in(1 - first) else state._replace(to_act=1 - first)

    @property
    def street(self) -> int:
        return len(self.streets) - 1

    @property
    def is_over(self) -> bool:
        return self.to_act is None

    @property
    def actor(self) -> int:
        """The seat to act, for callers that know the hand is not over."""
        if self.to_act is None:
            raise InputError("the hand is already over")
        return self.to_act

    @property
    def pot(self) -> int:
        return self.spent[0] + self.spent[1]

    @property
    def call_total(self) -> int:
        """The actor's total for the hand after a call."""
        return min(max(self.spent), self.game.stacks[self.actor])

    @property
    def to_call(self) -> int:
        return self.call_total - self.spent[self.actor]

    @property
    def raises(self) -> int:
        """Bets and raises so far on this street. Blinds do not count."""
        return sum(action.kind == "raise" for action in self.streets[-1])

    @property
    def raise_range(self) -> tuple[int, int] | None:
        """The smallest and largest totals that the actor may raise to, or None if no raise is legal."""
        if self._why_no_raise():
            return None
        game, stack = self.game, self.game.stacks[self.actor]
        step = game.raise_sizes[self.street] if game.is_limit else self.raise_step
        smallest = min(max(self.spent) + step, stack)
        return smallest, smallest if game.is_limit else stack

    def is_all_in(self, seat: int) -> bool:
        return self.spent[seat] == self.game.stacks[seat]

    def is_legal(self, action: Action) -> bool:
        return not self.is_over and not self._why_illegal(action)

    def street_total(self, action: Action) -> int:
        """A raise as the raiser's total on this street, which is how people and most venues state it."""
        return action.total - self.street_start

    def verb(self, action: Action) -> Literal["fold", "check", "call", "raise"]:
        return "check" if action.kind == "call" and not self.to_call else action.kind

    def pot_fraction(self, action: Action) -> float:
        """What a raise adds to a call, in pots after that call. Chips beyond the shorter stack are idle."""
        if action.kind != "raise":
            return 0.0
        return (min(action.total, self.game.effective_stack) - self.call_total) / (2 * self.call_total)

    def after(self, action: Action) -> "Betting":
        """The state after a legal action. An illegal one raises InputError."""
        seat = self.actor
        if cause := self._why_illegal(action):
            raise InputError(cause)
        streets = (*self.streets[:-1], (*self.streets[-1], action))
        if action.kind == "fold":
            return self._replace(streets=streets, to_act=None, folded=seat)
        total = action.total if action.kind == "raise" else self.call_total
        spent = (total, self.spent[1]) if seat == 0 else (self.spent[0], total)
        step = max(self.raise_step, total - max(self.spent))
        state = Betting(self.game, streets, spent, self.street_start, step, 1 - seat)
        closes = action.kind == "call" and (len(streets[-1]) > 1 or state.is_all_in(1 - seat))
        return state._next_street() if closes else state

    def replay(self) -> Iterator[tuple["Betting", Action]]:
        """Every action so far, with the state that it was taken in."""
        state = Betting.start(self.game)
        for street in self.streets:
            for action in street:
                yield state, action
                state = state.after(action)

    def payoffs(self, winner: int | None = None) -> tuple[int, int]:
        """Each seat's net chips in a finished hand. `winner` holds the better cards, or is None for a tie."""
        if self.folded is not None:
            winner = 1 - self.folded
        stake = 0 if winner is None else min(self.spent)
        return (stake, -stake) if winner == 0 else (-stake, stake)

    def _next_street(self) -> "Betting":
        game = self.game
        left = game.streets - len(self.streets)
        if left == 0 or self.is_all_in(0) or self.is_all_in(1):
            return self._replace(streets=self.streets + ((),) * left, to_act=None)
        first = game.first_to_act[self.street + 1]
        return Betting(game, (*self.streets, ()), self.spent, self.spent[0], max(game.big_blind, 1), first)

    def _why_no_raise(self) -> str | None:
        if self.is_all_in(1 - self.actor):
            return "the opponent is all-in"
        if self.game.stacks[self.actor] <= max(self.spent):
            return "a call takes the whole stack"
        if self.raises >= self.game.max_raises[self.street] or len(self.streets[-1]) > _LAST_RAISE_SLOT:
            return "this street has reached its cap on raises"
        return None

    def _why_illegal(self, action: Action) -> str | None:
        if action.kind == "call":
            return None
        if action.kind == "fold":
            return None if self.to_call else "cannot fold when checking is free"
        bounds = self.raise_range
        if bounds is None:
            return f"cannot raise: {self._why_no_raise()}"
        if action.total < bounds[0]:
            minimum = self._amount(bounds[0])
            return f"raise to {self._amount(action.total)} is too small: the minimum is {minimum}"
        if action.total > bounds[1]:
            limit = "the limit" if self.game.is_limit else "all-in, the whole stack,"
            return f"raise to {self._amount(action.total)} is too large: {limit} is {self._amount(bounds[1])}"
        return None

    def _amount(self, total: int) -> str:
        if not self.street_start:
            return str(total)
        return f"{total - self.street_start} on this street ({total} for the hand)"
