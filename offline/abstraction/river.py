"""River buckets: clusters of equities against the groups of opposing hands."""

from functools import partial

import numpy as np

from bot.blueprint.distance import nearest
from bot.blueprint.river import river_equities
from bot.jit import Array
from bot.poker.isomorphism import canonical_boards, cards_of
from offline.abstraction import kmeans
from offline.abstraction.boards import sample_hands, tabulate
from offline.parallel.workers import Workers


def fit_river(groups: Array, count: int, rng: np.random.Generator, workers: Workers) -> Array:
    """The centroids, from the weakest to the strongest."""
    sample = sample_hands(5, 40 * count, 32, rng)
    points = np.vstack([river_equities(cards_of(bits), groups)[0].T[hands] for bits, hands in sample])
    centroids = kmeans.fit(points, count, 30, rng, workers)
    return centroids[np.argsort(centroids.sum(axis=1), kind="stable")]


def buckets_on(groups: Array, centroids: Array, bits: int) -> Array:
    return nearest(river_equities(cards_of(bits), groups)[0], centroids)[0]


def river_buckets(groups: Array, centroids: Array, workers: Workers) -> Array:
    """Buckets by suit-distinct board and hand. Only the trainer keeps this table of 178 million."""
    row_of = partial(buckets_on, groups, centroids)
    return tabulate(row_of, canonical_boards(5), len(centroids), workers, 512, "River")


def river_strengths(groups: Array, power: float, workers: Workers) -> Array:
    """Equity against a random hand, raised to `power`, as bytes by suit-distinct board and hand."""
    return tabulate(partial(_strengths_on, groups, power), canonical_boards(5), 256, workers, 512, "Equity")


def _strengths_on(groups: Array, power: float, bits: int) -> Array:
    return 255 * river_equities(cards_of(bits), groups)[1] ** power + 0.5
