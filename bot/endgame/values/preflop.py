"""What seeing a flop is worth to one preflop class against another, beyond its equity."""

from typing import NamedTuple

import numpy as np

from bot.endgame.values.depth import depth
from bot.jit import Array
from bot.poker.cards import CLASS_EXAMPLES, HAND_CARDS, PREFLOP_CLASS, live_hands
from bot.poker.game import FLOP, Game

_HOLES = HAND_CARDS[CLASS_EXAMPLES]
MEETS: Array = np.array([np.bincount(PREFLOP_CLASS, live_hands(hole)) for hole in _HOLES]) / np.bincount(
    PREFLOP_CLASS
)
"""For two classes, the share of their pairs of hands that have no card in common."""


class FlopValues(NamedTuple):
    depths: Array
    """In pots, and rising. With nothing left to bet, there is no excess."""
    excess: Array
    """By depth, class of the first to act, and the other's class: the first's extra share of the pot."""

    def at(self, pots: float) -> Array:
        parts = blend(self.depths, pots)
        used = np.flatnonzero(parts)
        return np.tensordot(parts[used].astype(np.float32), self.excess[used], 1)

    def edges(self, game: Game, stake: int) -> Array:
        """What the flop adds to seat 0's wins less its losses, where each seat has staked this much."""
        excess = self.at(depth(game, 2 * stake, stake))
        return -2 * excess.T if game.first_to_act[FLOP] else 2 * excess


def blend(depths: Array, pots: float) -> Array:
    """How much each of the known depths counts at this one."""
    knots = np.log1p([0, *depths])
    place = np.interp(np.log1p(pots), knots, np.arange(len(knots)))
    return np.asarray(np.maximum(0, 1 - np.abs(np.arange(1, len(knots)) - place)))
