"""A pot that two seats contest, seen as a heads-up game.

Chips that are dead play alike whoever put them in, so each of the two counts half of them as its own. Totals
then differ by a constant, and all else is as at the real table.
"""

from dataclasses import dataclass, replace
from functools import reduce
from itertools import chain

from bot.jit import Array
from bot.poker.betting import Action, Betting, raise_to
from bot.poker.game import FLOP, MAX_CHIPS, Game
from bot.poker.hand import Hand


def is_plain(game: Game) -> bool:
    """Whether the heads-up solvers and blueprints can take the game as it stands."""
    return game.seats == 2 and not game.bb_ante


def has_two_left(betting: Betting) -> bool:
    """A larger table's preflop stays with its own solver, which knows who is still to act after it."""
    return len(betting.in_hand) == 2 and (betting.street >= FLOP or betting.game.seats == 2)


@dataclass(frozen=True, slots=True, eq=False)
class HeadsUpPot:
    real: Betting
    """Where the two were left alone."""
    real_ranges: tuple[Array, ...]
    """Every seat's, there."""

    @property
    def seats(self) -> tuple[int, ...]:
        return self.real.in_hand

    @property
    def shift(self) -> int:
        return (self.real.pot - sum(self.real.staked[seat] for seat in self.seats)) // 2

    def start(self) -> Betting:
        real, game, shift = self.real, self.real.game, self.shift
        stacks = tuple(min(game.live_stacks[seat] + shift, MAX_CHIPS) for seat in self.seats)
        low, high = self.seats
        order = tuple(int(low < first <= high) for first in game.first_to_act)
        blinds = game.blinds if game.seats == 2 else (game.big_blind, game.big_blind // 2)
        pair = replace(game, blinds=blinds, stacks=stacks, first_to_act=order, bb_ante=0)
        spent = tuple(real.staked[seat] + shift for seat in self.seats)
        actor = self.seats.index(real.actor)
        return Betting(pair, real.streets, spent, real.street_start + shift, real.raise_step, actor)

    def view(self, hand: Hand) -> Hand | None:
        """None if the hand has not come this way."""
        before, actions = (list(chain(*betting.streets)) for betting in (self.real, hand.betting))
        if actions[: len(before)] != before:
            return None
        betting = reduce(Betting.after, map(self.inward, actions[len(before) :]), self.start())
        return Hand(betting, self.seats.index(hand.seat), hand.hole, hand.board, hand.hand_id)

    def real_betting(self, betting: Betting) -> Betting:
        since = list(chain(*betting.streets))[sum(map(len, self.real.streets)) :]
        return reduce(Betting.after, map(self.outward, since), self.real)

    def inward(self, action: Action) -> Action:
        return raise_to(min(action.total + self.shift, MAX_CHIPS)) if action.kind == "raise" else action

    def outward(self, action: Action) -> Action:
        return raise_to(action.total - self.shift) if action.kind == "raise" else action
