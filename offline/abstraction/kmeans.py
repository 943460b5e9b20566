"""k-means with k-means++ seeding, for byte vectors under the L1 distance."""

import numpy as np

from bot.blueprint.distance import nearest
from bot.jit import Array
from offline.abstraction.workers import Workers

_CHUNK = 1024
_SEEDING_POINTS = 40
"""For each cluster. Seeding makes a pass for every centroid, so it uses only part of the sample."""


def fit(points: Array, count: int, rounds: int, rng: np.random.Generator, workers: Workers) -> Array:
    """`count` centroids for the rows of `points`."""
    centroids = _seed(rng.permutation(points)[: _SEEDING_POINTS * max(count, 50)], count, rng)
    for _ in range(rounds):
        labels, gaps = assign(points, centroids, workers)
        centroids = np.rint(means(points, fill_empty(labels, gaps, count), count)).astype(np.uint8)
    return centroids


def assign(points: Array, centroids: Array, workers: Workers) -> tuple[Array, Array]:
    """Each point's nearest centroid, and its distance from it."""
    found = workers.map(lambda part: nearest(columns_of(points[part]), centroids), len(points), _CHUNK)
    labels, gaps = map(np.concatenate, zip(*found, strict=True))
    return labels, gaps


def fill_empty(labels: Array, gaps: Array, count: int) -> Array:
    """Labels in which the worst-fitting points have moved to the clusters that had none."""
    empty = np.flatnonzero(np.bincount(labels, minlength=count) == 0)
    labels = labels.copy()
    if len(empty):
        labels[np.argsort(gaps)[-len(empty) :]] = empty
    return labels


def means(points: Array, labels: Array, count: int) -> Array:
    sums = np.stack([np.bincount(labels, column, count) for column in columns_of(points)], axis=1)
    return np.asarray(sums / np.maximum(np.bincount(labels, minlength=count), 1)[:, None])


def columns_of(points: Array) -> Array:
    return np.ascontiguousarray(points.T)


def padded(points: Array) -> Array:
    """Rows as bytes, with zeros added up to a multiple of eight."""
    return np.pad(np.rint(points).astype(np.uint8), ((0, 0), (0, -points.shape[1] % 8)))


def _seed(points: Array, count: int, rng: np.random.Generator) -> Array:
    columns, chosen = columns_of(points), []
    weights = np.full(len(points), 2.0**32)
    for _ in range(count):
        chosen.append(int(np.searchsorted(np.cumsum(weights), rng.random() * weights.sum())))
        weights = np.minimum(weights, nearest(columns, points[chosen[-1:]])[1].astype(float) ** 2)
    return points[chosen]
