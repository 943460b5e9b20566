"""What each class takes from a pot where the preflop ends: its equity, and what the later streets add."""

import numpy as np

from bot.endgame.values.depth import DEEPEST
from bot.endgame.values.preflop import MEETS, FlopValues
from bot.jit import Array
from bot.multiway.solver import Leaves
from bot.multiway.tree import StreetTree
from bot.poker.cards import PREFLOP_CLASS
from bot.poker.game import FLOP, TURN

# Depths share a table within this step of log(1 + pots).
_STEP = 0.25
_LEVELS = round(np.log1p(DEEPEST) / _STEP) + 1
# Luce's rule. Of the ways to fold pairwise shares together, it errs least before the flop.
_CORRELATION = 1.0

HANDS_IN_CLASS: Array = np.bincount(PREFLOP_CLASS)


class PotShares:
    def __init__(self, equity: Array, flop_values: FlopValues | None) -> None:
        """Without `flop_values`, every hand is checked down."""
        equity = equity.astype(np.float32)
        self.tables = [equity, equity]
        """Two for each depth: for the seat that acts first on the flop, and for the other."""
        for level in range(1, _LEVELS if flop_values else 1):
            assert flop_values
            excess = flop_values.at(float(np.expm1(level * _STEP)))
            self.tables += [equity + excess, equity - excess.T]
        self.ranks = _ranks(equity)
        """By class: the share of all hands that are weaker."""

    def leaves(self, tree: StreetTree) -> Leaves:
        game, spent = tree.states[0].game, tree.nodes.spent[tree.pots.node]
        behind = np.array(game.stacks) - spent
        if game.streets <= TURN:
            behind *= 0
        elif game.is_limit:
            behind = np.minimum(behind, 4 * game.raise_sizes[TURN])
        levels = np.rint(np.log1p(behind / spent.sum(axis=1, keepdims=True)) / _STEP).astype(np.int32)
        levels = np.minimum(levels, len(self.tables) // 2 - 1)
        order = (np.arange(game.seats) - game.first_to_act[min(FLOP, game.streets - 1)]) % game.seats
        places = 2 * np.minimum(levels[:, :, None], levels[:, None]) + (order[:, None] > order)
        contested = tree.pots.contested_by
        places *= contested[:, :, None] & contested[:, None] & ~np.eye(game.seats, dtype=bool)
        is_used = np.bincount(places.ravel()) > 0
        tables = [self.tables[place] for place in np.flatnonzero(is_used)]
        return Leaves(MEETS, tables, (np.cumsum(is_used) - 1)[places], _CORRELATION)


def by_class(ranges: Array) -> Array:
    """By seat and class, from a weight for each seat and hand."""
    return np.array([np.bincount(PREFLOP_CLASS, weights) for weights in ranges])


def ranks_within(ranges: Array, strengths: Array) -> Array:
    """By class: the share of a range that is weaker, with half of the class's own weight."""
    order = np.argsort(strengths)
    weights = (ranges / ranges.sum(axis=-1, keepdims=True))[..., order]
    weaker = np.cumsum(weights, axis=-1) - weights / 2
    return np.asarray(np.clip(weaker, 1e-6, 1 - 1e-6)[..., np.argsort(order)])


def _ranks(equity: Array) -> Array:
    """By equity against the better hands, since those are the ones that play."""
    against = HANDS_IN_CLASS * (equity @ HANDS_IN_CLASS / len(PREFLOP_CLASS)) ** 8
    return ranks_within(HANDS_IN_CLASS, equity @ against)
