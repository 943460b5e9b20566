"""The lossy GameShrink (Gilpin's thesis, 6.3): siblings merge when their subtrees match cheaply enough."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import cdist

from bot.jit import Array
from offline.lab.abstraction.signal_tree import SignalTree
from offline.lab.core.classes import Classes


def lossy_gameshrink(tree: SignalTree, thresholds: Sequence[float]) -> Classes:
    """Each round has a threshold, from 0 to 4: a mean squared difference between matched results."""
    groups = [np.zeros(1, np.int64)]
    for parents, distances, threshold in zip(tree.parents, _distances(tree), thresholds, strict=True):
        above = groups[-1][parents]
        groups.append(connected_components((distances <= threshold) & (above[:, None] == above))[1])
    return tree.classes.merged(tree.game, groups[1:])


def _distances(tree: SignalTree) -> list[Array]:
    """For each round, the mean cost of the cheapest perfect matching between two nodes' children."""
    # Among leaves, the cheapest matching pairs them in order.
    found = [cdist(tree.results, tree.results, "sqeuclidean") / tree.results.shape[1]]
    for at in reversed(range(tree.game.rounds - 1)):
        parents, count = tree.parents[at + 1], len(tree.parents[at])
        # Children are numbered in their parents' order.
        copies = tree.sizes[at + 1] // tree.sizes[at][parents]
        children, distances = (
            np.repeat(np.arange(len(parents)), copies).reshape(count, -1),
            np.zeros((count,) * 2),
        )
        for one, other in combinations(range(count), 2):
            costs = found[0][children[one, :, None], children[other]]
            distances[one, other] = distances[other, one] = costs[linear_sum_assignment(costs)].mean()
        found.insert(0, distances)
    return found
