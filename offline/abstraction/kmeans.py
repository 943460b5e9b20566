"""k-means with k-means++ seeding, for byte vectors under the L1 distance."""

from collections.abc import Callable
from functools import partial

import numpy as np

from bot.blueprint.distance import distances, nearest
from bot.jit import Array
from offline.parallel.workers import Workers

_CHUNK = 8192
_SEEDING_POINTS = 40
"""For each cluster. Seeding makes a pass for every centroid, so it uses only part of the sample."""


def fit(points: Array, count: int, rounds: int, rng: np.random.Generator, workers: Workers) -> Array:
    """`count` centroids for the rows of `points`."""
    some = rng.permutation(points)[: _SEEDING_POINTS * max(count, 50)]
    centroids = _seed(some, np.ones(len(some)), count, rng)
    for _ in range(rounds):
        labels, gaps = assign(points, centroids, workers)
        centroids = np.rint(means(points, fill_empty(labels, gaps, count), count)).astype(np.uint8)
    return centroids


def fit_weighted(
    points: Array, weights: Array, count: int, rounds: int, rng: np.random.Generator
) -> tuple[Array, Array]:
    """Labels for a few points that each stand for many, and the `count` centroids."""
    columns = columns_of(points)

    def nearest_bytes(centroids: Array) -> tuple[Array, Array]:
        return nearest(columns, np.rint(centroids).astype(np.uint8))

    labels, centroids = lloyd(points, weights, _seed(points, weights, count, rng), rounds, nearest_bytes)
    return labels, np.rint(centroids).astype(np.uint8)


def lloyd(
    points: Array,
    weights: Array,
    centroids: Array,
    rounds: int,
    find_nearest: Callable[[Array], tuple[Array, Array]],
) -> tuple[Array, Array]:
    """Labels and their means, under any distance. `find_nearest` gives each point's centroid and its gap."""
    labels, count = np.full(len(points), -1), len(centroids)
    for _ in range(rounds):
        found, gaps = find_nearest(centroids)
        before, labels = labels, fill_empty(found, gaps * weights, count)
        if np.array_equal(before, labels):
            break
        centroids = means(points, labels, count, weights)
    return labels, centroids


def assign(points: Array, centroids: Array, workers: Workers) -> tuple[Array, Array]:
    """Each point's nearest centroid, and its distance from it."""
    found = workers.map(partial(_assign_part, points, centroids), len(points), _CHUNK)
    labels, gaps = map(np.concatenate, zip(*found, strict=True))
    return labels, gaps


def _assign_part(points: Array, centroids: Array, part: slice) -> tuple[Array, Array]:
    return nearest(columns_of(points[part]), centroids)


def fill_empty(labels: Array, gaps: Array, count: int) -> Array:
    """Labels in which the worst-fitting points have moved to the clusters that had none."""
    empty = np.flatnonzero(np.bincount(labels, minlength=count) == 0)
    labels = labels.copy()
    if len(empty):
        labels[np.argsort(gaps)[-len(empty) :]] = empty
    return labels


def means(points: Array, labels: Array, count: int, weights: Array | None = None) -> Array:
    labels, columns = labels.astype(np.intp), columns_of(points) if weights is None else points.T * weights
    sums = np.stack([np.bincount(labels, column, count) for column in columns], axis=1)
    return np.asarray(sums / np.maximum(np.bincount(labels, weights, count), 1)[:, None])


def columns_of(points: Array) -> Array:
    return np.ascontiguousarray(points.T)


def padded(points: Array) -> Array:
    """Rows as bytes, with zeros added up to a multiple of eight."""
    return np.pad(np.rint(points).astype(np.uint8), ((0, 0), (0, -points.shape[1] % 8)))


def choose_seeds(
    gaps_from: Callable[[int], Array], weights: Array, count: int, rng: np.random.Generator
) -> list[int]:
    """k-means++: the indices of points that lie far apart, given each point's distances from the others."""
    squares, chosen = np.full(len(weights), 2.0**32), []
    for _ in range(count):
        chances = squares * weights
        chosen.append(int(np.searchsorted(np.cumsum(chances), rng.random() * chances.sum())))
        squares = np.minimum(squares, gaps_from(chosen[-1]).astype(float) ** 2)
    return chosen


def _seed(points: Array, weights: Array, count: int, rng: np.random.Generator) -> Array:
    columns, gaps = columns_of(points), np.empty(len(points), np.uint16)

    def gaps_from(index: int) -> Array:
        distances(columns, points[index].copy(), gaps)
        return gaps

    return points[choose_seeds(gaps_from, weights, count, rng)]
