"""Earth mover's distance between a flop hand's turn buckets and a cluster's mean histogram.

The exact distance needs a transport problem. This is the greedy upper bound of Ganzfried and Sandholm
(2014): each pile of the hand fills its nearest hole, then each fills its second nearest, and so on.
"""

from typing import NamedTuple

import numpy as np

from bot.blueprint.distance import distances
from bot.jit import Array, hot_kernel, kernel

TURN_CARDS = 47


class Targets(NamedTuple):
    """The clusters, prepared for many comparisons."""

    masses: Array
    """[cluster, turn bucket]. Each row sums to TURN_CARDS."""
    holes: Array
    """[cluster, turn bucket]: the turn buckets in which the cluster has mass, nearest first."""
    hole_counts: Array
    ground: Array
    """The distances between turn buckets."""

    @classmethod
    def of(cls, masses: Array, ground: Array) -> "Targets":
        by_distance = np.argsort(ground, axis=1, kind="stable").astype(np.uint8)
        counts = np.count_nonzero(masses, axis=1)
        holes = np.zeros((*masses.shape, counts.max()), np.uint8)
        for cluster, row in enumerate(masses):
            holes[cluster, :, : counts[cluster]] = by_distance[(row > 0)[by_distance]].reshape(len(row), -1)
        return cls(masses.astype(np.float32), holes, counts, ground.astype(np.float32))


@hot_kernel
def greedy_distance(point: Array, targets: Targets, cluster: int, limit: float, scratch: Array) -> float:
    """The mean distance that a card moves, or any value from `limit` up if it is that far.

    `point` lists sorted turn buckets, and `scratch` is float32 [3, 256].
    """
    room, piles, sources = scratch[0], scratch[1], scratch[2]
    for bucket in range(len(targets.ground)):
        room[bucket] = targets.masses[cluster, bucket]
    count = 0
    for card in range(TURN_CARDS):
        is_new = card == 0 or point[card] != point[card - 1]
        count += is_new
        sources[count - 1] = point[card]
        piles[count - 1] = 1 if is_new else piles[count - 1] + 1
    cost = 0.0
    for rank in range(targets.hole_counts[cluster]):
        left, still_to_pay = 0, 0.0
        for pile in range(count):
            source = np.uint8(sources[pile])
            hole = targets.holes[cluster, source, rank]
            moved = min(piles[pile], room[hole])
            rest = piles[pile] - moved
            room[hole] -= moved
            cost += moved * targets.ground[source, hole]
            still_to_pay += rest * targets.ground[source, hole]
            piles[left], sources[left] = rest, source
            left += rest > 0
        count = left
        if count == 0 or cost + still_to_pay >= limit * TURN_CARDS:
            return (cost + still_to_pay) / TURN_CARDS
    return cost / TURN_CARDS


@kernel
def nearest_targets(points: Array, sketches: Array, targets: Targets, columns: Array) -> tuple[Array, Array]:
    """For each point, the nearest of the clusters that pass a screen, and the distance to it.

    `sketches` (a row for each point) and `columns` (one for each cluster) have two halves. The L1 distance
    within the first is a lower bound, up to rounding. Within the second it nearly always is, and is tighter.
    """
    labels, gaps = np.empty(len(points), np.uint16), np.empty(len(points))
    count, half = columns.shape[1], len(columns) // 2
    bounds, other_bounds = np.empty(count, np.uint16), np.empty(count, np.uint16)
    scratch = np.empty((3, 256), np.float32)
    for index in range(len(points)):
        distances(columns[:half], sketches[index, :half], bounds)
        distances(columns[half:], sketches[index, half:], other_bounds)
        best = 0
        for cluster in range(count):
            if bounds[cluster] + other_bounds[cluster] < bounds[best] + other_bounds[best]:
                best = cluster
        least = greedy_distance(points[index], targets, best, np.inf, scratch)
        for cluster in range(count):
            if max(bounds[cluster], other_bounds[cluster]) < least and cluster != best:
                found = greedy_distance(points[index], targets, cluster, least, scratch)
                if found < least:
                    best, least = cluster, found
        labels[index], gaps[index] = best, least
    return labels, gaps
