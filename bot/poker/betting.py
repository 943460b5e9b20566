"""The betting rules for two to nine seats: the ACPC dealer's, and a card room's where `Game.rules` says."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple, cast

from bot.errors import InputError
from bot.poker.game import Game, require_heads_up
from bot.poker.pots import Pot, layer_pots, share_out

# The dealer keeps this many actions a street, and allows a raise only if every answer to it would fit.
_ACTIONS_A_STREET = 64


class Action(NamedTuple):
    """A check is a call of nothing, and a bet is a raise."""

    kind: Literal["fold", "call", "raise"]
    total: int = 0
    """All that a raiser will have put in during the whole hand, ante and blind included.

    A big-blind ante is left out, as nobody has to match it. So a total means the same from every seat.
    """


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
    spent: tuple[int, ...]
    """All that each seat has in the pot, with every kind of ante."""
    street_start: int
    """What each seat that can still act had staked before this street; before the flop, the ante."""
    raise_step: int
    """The least that a no-limit raise adds to `highest`."""
    to_act: int | None
    """None once the hand is over."""
    folded: int | None = None
    """The seat whose fold ended the hand. None at a showdown, and until the hand is over."""
    out: tuple[int, ...] = ()
    """The seats that folded while the hand went on, in the order that they did."""

    @classmethod
    def start(cls, game: Game) -> "Betting":
        spent = [min(game.ante + blind, stack) for blind, stack in zip(game.blinds, game.stacks, strict=True)]
        spent[game.big_blind_seat] += game.dead_chips
        first = _next_with_chips(game.first_to_act[0] - 1, spent, game.stacks, (), game.seats)
        state = cls(game, ((),), tuple(spent), game.ante, max(game.big_blind, 1), first)
        return state._next_street() if first is None else state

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
        return sum(self.spent)

    @property
    def staked(self) -> tuple[int, ...]:
        """`spent` without a big-blind ante: the amounts that `highest` and a raise's total compare with."""
        return self.game.less_dead_chips(self.spent) if self.game.bb_ante else self.spent

    @property
    def in_hand(self) -> tuple[int, ...]:
        """The seats that have not folded."""
        return tuple(seat for seat in range(len(self.spent)) if seat not in self.out and seat != self.folded)

    @property
    def highest(self) -> int:
        """The total to match."""
        game = self.game
        highest = max(self.staked if game.bb_ante else self.spent)
        if game.rules == "cardroom" and highest < game.ante + game.big_blind and len(self._with_chips()) > 1:
            return game.ante + game.big_blind
        return highest

    @property
    def waiting(self) -> tuple[int, ...]:
        """The seats still to act on this street if nobody raises, in order, from the actor on."""
        state, seats = self, []
        while state.to_act is not None and state.street == self.street:
            seats.append(state.to_act)
            state = state.after(CALL)
        return tuple(seats)

    @property
    def call_total(self) -> int:
        """The actor's total for the hand after a call."""
        return min(self.highest, self.game.live_stacks[self.actor])

    @property
    def to_call(self) -> int:
        seat = self.actor
        return min(self.highest - self.staked[seat], self.game.stacks[seat] - self.spent[seat])

    @property
    def is_last_check_idle(self) -> bool:
        """The actor owes nothing and has nobody to bet against. The dealer still asks; most rooms do not."""
        return self.to_act is not None and not self.to_call and self._with_chips() == [self.to_act]

    @property
    def raises(self) -> int:
        """Bets and raises so far on this street. Blinds do not count."""
        return [action.kind for action in self.streets[-1]].count("raise")

    @property
    def raise_range(self) -> tuple[int, int] | None:
        """The smallest and largest totals that the actor may raise to, or None if no raise is legal."""
        game, seat, highest = self.game, self.actor, self.highest
        stack = game.live_stacks[seat]
        if self._why_no_raise(seat, highest, stack):
            return None
        if game.betting == "limit":
            total = min(highest + game.raise_sizes[self.street], stack)
            return total, total
        return min(highest + self.raise_step, stack), stack

    def is_all_in(self, seat: int) -> bool:
        return self.spent[seat] == self.game.stacks[seat]

    def is_legal(self, action: Action) -> bool:
        """Whether a player may choose this action. Under lenient rules `after` takes others too."""
        return not self.is_over and not self._why_illegal(action)

    def street_total(self, action: Action) -> int:
        """A raise as the raiser's total on this street, which is how people and most venues state it."""
        return action.total - self.street_start

    def verb(self, action: Action) -> Literal["fold", "check", "call", "raise"]:
        return "check" if action.kind == "call" and not self.to_call else action.kind

    def pot_fraction(self, action: Action) -> float:
        """What a raise adds to a call, in pots after that call. Chips that nobody can match are idle."""
        if action.kind != "raise":
            return 0.0
        seat, stacks, called = self.actor, self.game.live_stacks, self.call_total
        deepest = max(
            [stack for other, stack in enumerate(stacks) if other != seat and other not in self.out]
        )
        added = min(action.total, stacks[seat], max(deepest, called)) - called
        if len(stacks) == 2:  # A small blind that is yet to act counts as made up, as in stored trees.
            return added / (2 * called + self.game.dead_chips)
        return added / (self.pot + called - self.staked[seat])

    def after(self, action: Action) -> "Betting":
        """The state after a legal action. An illegal one raises InputError."""
        game, streets, spent, start, step, _, _, out = self
        seat, kind = self.actor, action.kind
        if kind != "call" and (cause := self._why_illegal(action)) and not self._is_let_pass(action):
            raise InputError(cause)
        streets = (*streets[:-1], (*streets[-1], action))
        if kind == "fold":
            if len(out) + 2 == len(spent):
                return Betting(game, streets, spent, start, step, None, seat, out)
            out = (*out, seat)
        else:
            highest = total = self.highest
            if kind == "raise":
                total = action.total
                # The dealer keeps the least total of the next raise, and a card room its least size.
                step = max(step - (total - highest) if game.rules == "acpc" else step, total - highest)
            if game.bb_ante and seat == game.big_blind_seat:
                total += game.dead_chips
            spent = (*spent[:seat], min(total, game.stacks[seat]), *spent[seat + 1 :])
        following = _next_with_chips(seat, spent, game.stacks, out, len(spent) - 1)
        state = Betting(game, streets, spent, start, step, following, None, out)
        if following is not None and (kind == "raise" or state._has_turn(following, seat)):
            return state
        return state._next_street()

    def replay(self) -> Iterator[tuple["Betting", Action]]:
        """Every action so far, with the state that it was taken in."""
        state = Betting.start(self.game)
        for street in self.streets:
            for action in street:
                yield state, action
                state = state.after(action)

    def pots(self) -> list[Pot]:
        """The main pot, then each side pot. A bet that nobody could call is a pot with one seat."""
        return layer_pots(self.staked, self.game.live_stacks, self.in_hand, self.game.dead_chips)

    def settle(self, ranks: Sequence[float]) -> tuple[float, ...]:
        """Each seat's net chips in a finished hand. The higher rank wins, and those of folded seats are idle.

        The ACPC's rules divide a tie exactly. The others give odd chips out from the button's left.
        """
        won = share_out(self.pots(), ranks, is_exact=self.game.rules == "acpc")
        nets = (chips - spent for chips, spent in zip(won, self.spent, strict=True))
        return tuple(int(net) if net.denominator == 1 else float(net) for net in nets)

    def payoffs(self, winner: int | None = None) -> tuple[int, int]:
        """`settle` for two seats. `winner` holds the better cards, or is None for a tie."""
        require_heads_up(self.game, "Betting.payoffs")
        if self.game.bb_ante:
            return cast("tuple[int, int]", self.settle((winner == 0, winner == 1)))
        if self.folded is not None:
            winner = 1 - self.folded
        stake = 0 if winner is None else min(self.spent)
        return (stake, -stake) if winner == 0 else (-stake, stake)

    def _with_chips(self) -> list[int]:
        return [seat for seat in self.in_hand if not self.is_all_in(seat)]

    def _has_turn(self, seat: int, last: int) -> bool:
        """Whether the seat after `last` owes chips, or has yet to speak on a street without a raise."""
        if self.staked[seat] < self.highest:
            return True
        first, seats = self.game.first_to_act[len(self.streets) - 1], len(self.spent)
        return (seat - first) % seats > (last - first) % seats and not self.raises

    def _next_street(self) -> "Betting":
        game, streets, spent, start, step, _, _, out = self
        left, seats = len(game.first_to_act) - len(streets), len(spent)
        if left:
            first = _next_with_chips(game.first_to_act[-left] - 1, spent, game.stacks, out, seats)
            if first is not None and _next_with_chips(first, spent, game.stacks, out, seats - 1) is not None:
                start, step = self.staked[first], max(game.big_blind, 1)
                return Betting(game, (*streets, ()), spent, start, step, first, None, out)
        return Betting(game, streets + ((),) * left, spent, start, step, None, None, out)

    def _why_no_raise(self, seat: int, highest: int, stack: int) -> str | None:
        game, actions, seats = self.game, self.streets[-1], len(self.spent)
        if _next_with_chips(seat, self.spent, game.stacks, self.out, seats - 1) is None:
            return "the opponent is all-in" if seats == 2 else "all the others have folded or are all-in"
        if stack <= highest:
            return "a call takes the whole stack"
        cap = game.max_raises[len(self.streets) - 1]
        if (len(actions) >= cap and self.raises >= cap) or len(actions) + seats > _ACTIONS_A_STREET:
            return "this street has reached its cap on raises"
        if game.rules == "acpc" or seats == 2:
            return None
        if all(game.live_stacks[other] <= highest for other in self.in_hand if other != seat):
            return "nobody else has the chips to call a raise"
        full_raise = game.raise_sizes[self.street] if game.is_limit else self.raise_step
        if highest - self.staked[seat] < full_raise and self._has_gone_round():
            return "an all-in for less than a full raise does not reopen the betting"
        return None

    def _has_gone_round(self) -> bool:
        """Whether every seat that began this street with chips has acted on it."""
        game, actions = self.game, self.streets[-1]
        blinds = (0,) * game.seats if self.street else game.blinds
        began = sum(game.live_stacks[seat] > self.street_start + blinds[seat] for seat in self.in_hand)
        return len(actions) - actions.count(FOLD) >= began

    def _is_let_pass(self, action: Action) -> bool:
        is_possible = action == FOLD or self.highest < action.total <= self.game.live_stacks[self.actor]
        return self.game.rules == "lenient" and is_possible

    def _why_illegal(self, action: Action) -> str | None:
        if action.kind == "call":
            return None
        if action.kind == "fold":
            return None if self.to_call else "cannot fold when checking is free"
        bounds = self.raise_range
        if bounds is None:
            seat = self.actor
            return f"cannot raise: {self._why_no_raise(seat, self.highest, self.game.live_stacks[seat])}"
        if action.total < bounds[0]:
            minimum = self._amount(bounds[0])
            return f"raise to {self._amount(action.total)} is too small: the minimum is {minimum}"
        if action.total > bounds[1]:
            limit = "the limit" if self.game.is_limit else "all-in, the whole stack,"
            return f"raise to {self._amount(action.total)} is too large: {limit} is {self._amount(bounds[1])}"
        return None

    def _amount(self, total: int) -> str:
        if not 0 < self.street_start < total:
            return str(total)
        return f"{total - self.street_start} on this street ({total} for the hand)"


def _next_with_chips(
    seat: int, spent: Sequence[int], stacks: Sequence[int], out: Sequence[int], reach: int
) -> int | None:
    """The first of the `reach` seats after this one that has neither folded nor gone all-in."""
    while reach:
        seat, reach = (seat + 1) % len(spent), reach - 1
        if spent[seat] < stacks[seat] and seat not in out:
            return seat
    return None
