"""Turn buckets: clusters of the distribution of river strength, under earth mover's distance.

On a line, that distance is exactly the L1 distance between sorted values, so a hand's features are its 46
river strengths in order.
"""

from functools import partial

import numpy as np

from bot.blueprint.distance import nearest
from bot.jit import Array
from bot.poker.isomorphism import canonical_boards
from offline.abstraction import kmeans
from offline.abstraction.boards import live_mask, next_card_values, sample_hands, tabulate
from offline.parallel.workers import Workers


def cluster_turn(
    strengths: Array, count: int, rng: np.random.Generator, workers: Workers
) -> tuple[Array, Array]:
    """Buckets by suit-distinct board and hand, and their centroids from the weakest to the strongest."""
    boards, rivers = canonical_boards(4), canonical_boards(5)
    sample = sample_hands(4, 25 * count, 48, rng)
    points = np.vstack([next_card_values(bits, rivers, strengths).T[hands] for bits, hands in sample])
    centroids = kmeans.fit(points, count, 25, rng, workers)
    centroids = centroids[np.argsort(centroids.sum(axis=1), kind="stable")]
    table = tabulate(partial(_buckets_on, strengths, centroids), boards, count, workers, 128, "Turn")
    return table, centroids


def _buckets_on(strengths: Array, centroids: Array, bits: int) -> Array:
    features = next_card_values(bits, canonical_boards(5), strengths)
    return np.asarray(nearest(features, centroids)[0] * live_mask(bits))
