"""Expectation-based and potential-aware abstraction (Gilpin's thesis, 6.4 and 6.5).

Both go down the rounds, and split each bucket of the round before. They differ in what describes a node.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from bot.errors import InputError
from bot.jit import Array
from offline.lab.abstraction.allocation import Points, allocate
from offline.lab.abstraction.signal_tree import SignalTree
from offline.lab.core.classes import Classes

Describe = Callable[[int, Array], Array]
"""From a round and some of its nodes, to a row for each."""


def expectation_based(tree: SignalTree, buckets: Sequence[int], power: int = 1) -> Classes:
    """A node is its chance of winning, or a power of it."""
    strengths = [tree.strengths(at)[:, None] ** power for at in range(tree.game.rounds)]
    return _split_rounds(tree, buckets, lambda at, nodes: strengths[at][nodes], [])


def potential_aware(tree: SignalTree, buckets: Sequence[int], first_round: Array | None = None) -> Classes:
    """A node is its histogram over clusters of the next round, which are made anew for each parent bucket.

    `first_round` gives that round's buckets, if they are already chosen.
    """
    rng, last = np.random.default_rng(0), tree.game.rounds - 1
    strengths = tree.strengths(last)[:, None]

    def describe(at: int, nodes: Array, parent_buckets: int) -> Array:
        if at == last:
            return np.asarray(strengths[nodes])
        children = np.flatnonzero(np.isin(tree.parents[at + 1], nodes))
        sizes = tree.sizes[at + 1][children]
        # The thesis leaves this count open. It is what the children's round will have below one parent.
        count = -(-buckets[at + 1] // parent_buckets)
        labels = Points(describe(at + 1, children, parent_buckets), sizes).cluster(count, rng).labels
        histograms = np.zeros((len(nodes), labels.max() + 1))
        np.add.at(histograms, (np.searchsorted(nodes, tree.parents[at + 1][children]), labels), sizes)
        return np.asarray(histograms / histograms.sum(axis=1, keepdims=True))

    chosen = [] if first_round is None else [first_round]
    return _split_rounds(tree, buckets, lambda at, nodes: describe(at, nodes, (1, *buckets)[at]), chosen)


def check_buckets(tree: SignalTree, buckets: Sequence[int]) -> None:
    if len(buckets) != tree.game.rounds:
        raise InputError(f"{tree.game.name} needs a bucket count for each of its {tree.game.rounds} rounds")
    if any(later < earlier for earlier, later in pairwise((1, *buckets))):
        raise InputError("each round needs at least one bucket, and no fewer than the round before")


def _split_rounds(
    tree: SignalTree, buckets: Sequence[int], describe: Describe, chosen: list[Array]
) -> Classes:
    check_buckets(tree, buckets)
    rng, groups = np.random.default_rng(0), [np.zeros(1, np.int64), *chosen]
    for at in range(len(chosen), tree.game.rounds):
        above = groups[-1][tree.parents[at]]
        families = [np.flatnonzero(above == bucket) for bucket in np.unique(above)]
        most, options = buckets[at] - len(families) + 1, []
        for nodes in families:
            points = Points(describe(at, nodes), tree.sizes[at][nodes])
            options.append([points.cluster(count + 1, rng) for count in range(min(most, len(points)))])
        counts = allocate([[each.error for each in family] for family in options], buckets[at])
        groups.append(np.empty_like(above))
        for nodes, family, count, stop in zip(families, options, counts, np.cumsum(counts), strict=True):
            groups[-1][nodes] = stop - count + family[count - 1].labels
    return tree.classes.merged(tree.game, groups[1:])
