"""One player's signal tree after GameShrink. The lossy abstractions all start from it."""

from typing import Any, NamedTuple

import numpy as np

from bot.jit import Array
from offline.lab.abstraction.gameshrink import gameshrink
from offline.lab.core.classes import Classes
from offline.lab.core.games import OrderedGame


class SignalTree(NamedTuple):
    game: OrderedGame
    classes: Classes
    """Its nodes."""
    parents: tuple[Array, ...]
    sizes: tuple[Array, ...]
    """For each round, the views that each node stands for."""
    results: Array
    """For each last-round node, its result against each opposing card, in rising order."""

    @classmethod
    def of(cls, game: OrderedGame) -> "SignalTree":
        classes, (possible, results) = gameshrink(game), game.showdowns()
        last, shape = game.rounds - 1, game.strength.shape
        hole, *board = np.unravel_index(classes.pick(last, np.arange(np.prod(shape)).reshape(shape)), shape)
        views: Any = (hole, slice(None), *board)
        ordered = np.sort(results[views][possible[views]].reshape(len(hole), -1))
        return cls(game, classes, classes.parents(), tuple(map(classes.sizes, range(game.rounds))), ordered)

    def strengths(self, at: int) -> Array:
        """Each node's chance to win a showdown, with half of its chance to tie."""
        if at == self.game.rounds - 1:
            return np.asarray((self.results.mean(axis=1) + 1) / 2)
        parents, sizes = self.parents[at + 1], self.sizes[at + 1]
        return np.bincount(parents, sizes * self.strengths(at + 1)) / np.bincount(parents, sizes)
