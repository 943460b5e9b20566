"""Fewer turn or river buckets, made by merging base buckets to suit the hands that follow some flops."""

from collections.abc import Callable

import numpy as np

from bot.jit import Array
from bot.poker.isomorphism import canonical_boards
from offline.abstraction import kmeans
from offline.abstraction.boards import live_mask, sample_run_outs
from offline.abstraction.river import buckets_on

_ROUNDS = 30
_BOARDS, _FEWEST_BOARDS = 20, 200
"""The run-outs sampled for each merged bucket, and for all of them together."""


def merge_turn(
    turn: Array, centroids: Array, flops: Array, count: int, rng: np.random.Generator
) -> tuple[Array, Array]:
    """Each base bucket's new bucket, and the new centroids. `flops` are indices of suit-distinct ones."""
    return merge(centroids, _usage(turn.__getitem__, 4, len(centroids), flops, count, rng), count, rng)


def merge_river(groups: Array, centroids: Array, flops: Array, count: int, rng: np.random.Generator) -> Array:
    def row_of(board: int) -> Array:
        return buckets_on(groups, centroids, canonical_boards(5)[board])

    return merge(centroids, _usage(row_of, 5, len(centroids), flops, count, rng), count, rng)[0]


def merge(points: Array, weights: Array, count: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """Weighted k-means: each point's label, and the centroids from the weakest to the strongest."""
    labels, centroids = kmeans.fit_weighted(points, weights, count, _ROUNDS, rng)
    order = np.argsort(centroids.sum(axis=1), kind="stable")
    return np.argsort(order)[labels].astype(np.min_scalar_type(count - 1)), centroids[order]


def _usage(
    row_of: Callable[[int], Array], size: int, base: int, flops: Array, count: int, rng: np.random.Generator
) -> Array:
    """How many hands each base bucket gets on sampled boards, plus one so that each has some weight."""
    usage, boards = np.ones(base, np.int64), canonical_boards(size)
    for board in sample_run_outs(flops, size, max(_BOARDS * count, _FEWEST_BOARDS), rng):
        usage += np.bincount(row_of(board)[live_mask(boards[board])], minlength=base)
    return usage
