"""Public clusters: flops that fill the base buckets alike (Brown et al. 2015, algorithms 2 and 3)."""

from operator import itemgetter

import numpy as np

from bot.jit import Array
from bot.poker.isomorphism import canonical_boards
from offline.abstraction import kmeans
from offline.abstraction.boards import live_mask, multiplicities

_STARTS = 8


def cluster_public(flop: Array, count: int, rng: np.random.Generator) -> Array:
    """Each suit-distinct flop's cluster, given the base buckets by flop and hand. None is empty."""
    return cluster_by_sum(flop_distances(flop), multiplicities(3), count, rng)


def flop_distances(flop: Array) -> Array:
    """For each two flops, how many of the 1,176 hands on one have no partner in their bucket on the other."""
    rows, buckets = zip(flop, canonical_boards(3), strict=True), int(flop.max()) + 1
    fills = [np.bincount(row[live_mask(bits)], minlength=buckets) for row, bits in rows]
    by_bucket = np.stack(fills, axis=1).astype(np.int16)
    shared = [np.minimum(by_bucket[own > 0], own[own > 0, None]).sum(axis=0) for own in by_bucket.T]
    return np.asarray(fills[0].sum() - np.array(shared))


def cluster_by_sum(distances: Array, weights: Array, count: int, rng: np.random.Generator) -> Array:
    """Labels under which the weighted distances within clusters have a low sum, which evens their sizes."""
    # Keeping equal points apart gives distinct seeds, and so no empty cluster.
    distances = np.maximum(distances, 1 - np.eye(len(distances), dtype=np.int64))
    return min((_descend(distances, weights, count, rng) for _ in range(_STARTS)), key=itemgetter(1))[0]


def _descend(distances: Array, weights: Array, count: int, rng: np.random.Generator) -> tuple[Array, int]:
    """Move each point to the cluster whose distances from it sum least. Gives the labels and the total.

    Points move one at a time: if they moved together, as in the paper, nearly all would join the smallest
    cluster. Each move lowers the total, so the loop ends.
    """
    labels = distances[kmeans.choose_seeds(distances.__getitem__, weights, count, rng)].argmin(axis=0)
    sums = np.array([weights[labels == label] @ distances[labels == label] for label in range(count)])
    has_moved = True
    while has_moved:
        has_moved = False
        for point, row in enumerate(distances):
            old, new = labels[point], sums[:, point].argmin()
            if sums[new, point] < sums[old, point]:
                sums[old] -= weights[point] * row
                sums[new] += weights[point] * row
                labels[point], has_moved = new, True
    return labels.astype(np.uint16), int(weights @ sums[labels, np.arange(len(labels))])
