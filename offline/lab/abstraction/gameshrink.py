"""GameShrink (Gilpin and Sandholm 2006; thesis, 5.5): merge the sibling views whose subtrees are isomorphic.

Two nodes of the signal tree have a perfect matching of isomorphic children exactly when their children's
kinds are the same multiset. So a node's kind is a sum of random 64-bit words, one for each child's kind, and
no matching has to be searched for.
"""

import numpy as np

from bot.jit import Array
from offline.lab.core.classes import Classes
from offline.lab.core.games import OrderedGame


def gameshrink(game: OrderedGame) -> Classes:
    """The paper's classes, in which a leaf is known by its result alone.

    That is not quite lossless: it merges views that beat equally many hands, though different ones.
    """
    return Classes.of(game, kinds_of_views(game, np.zeros_like(game.strength)))


def lossless(game: OrderedGame) -> Classes:
    """GameShrink again and again, with each leaf also known by the opponent's class, until nothing splits.

    Then all views of a class meet each opposing class equally often and with the same results, so a best
    response gains nothing by telling them apart.
    """
    classes = gameshrink(game)
    while (finer := Classes.of(game, kinds_of_views(game, classes.labels[-1]))).counts != classes.counts:
        classes = finer
    return classes


def kinds_of_views(game: OrderedGame, opposing: Array) -> list[Array]:
    """For each round, keys that are equal for isomorphic views. `opposing` is what tells opponents apart."""
    possible, results = game.showdowns()
    leaves = _words(3 * (opposing.max() + 2))[3 * (opposing[None] + 1) + results + 1]
    kinds = [leaves.sum(axis=1, where=possible)]
    for cards in range(game.rounds, 1, -1):
        numbers = np.unique(kinds[0], return_inverse=True)[1].reshape(kinds[0].shape)
        kinds.insert(0, _words(numbers.size)[numbers].sum(axis=-1, where=game.possible(cards)))
    return kinds


def _words(count: int) -> Array:
    return np.random.default_rng(0).integers(2**64, size=count, dtype=np.uint64)
