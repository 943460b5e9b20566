"""Flop buckets, potential-aware: clusters of histograms over turn buckets, under earth mover's distance."""

import numpy as np

from bot.jit import Array, kernel
from bot.poker.cards import HAND_COUNT
from bot.poker.isomorphism import canonical_boards
from offline.abstraction import kmeans
from offline.abstraction.boards import OUTCOMES, live_mask, next_card_values, sample_hands
from offline.abstraction.emd import TURN_CARDS, Targets, nearest_targets
from offline.abstraction.workers import Workers

_SKETCH_ROUNDS, _EMD_ROUNDS = 15, 3


class FlopClusters:
    """Mean histograms of points that have been labelled, and the search for the nearest of them."""

    def __init__(self, points: Array, labels: Array, count: int, turn_centroids: Array) -> None:
        self._turn_centroids = turn_centroids
        turns = len(turn_centroids)
        cells = labels.astype(np.int64)[:, None] * turns + points[:, :TURN_CARDS]
        masses = np.bincount(cells.ravel(), minlength=count * turns).reshape(count, turns).astype(float)
        masses[masses.sum(axis=1) == 0, 0] = 1
        masses *= TURN_CARDS / masses.sum(axis=1, keepdims=True)
        ground = np.abs(turn_centroids[:, None].astype(int) - turn_centroids).sum(axis=2)
        self.targets = Targets.of(masses, ground)
        mean_sketches = kmeans.means(sketch(points, turn_centroids), labels, count)
        self._columns = kmeans.columns_of(kmeans.padded(mean_sketches))

    def nearest(self, points: Array) -> tuple[Array, Array]:
        return nearest_targets(points, sketch(points, self._turn_centroids), self.targets, self._columns)


def cluster_flop(
    turn: Array, turn_centroids: Array, count: int, rng: np.random.Generator, workers: Workers
) -> Array:
    """Buckets by suit-distinct board and hand, numbered from the weakest to the strongest."""
    boards, turns = canonical_boards(3), canonical_boards(4)
    sample = sample_hands(3, 5 * count, 40, rng)
    points = np.vstack([next_card_values(bits, turns, turn).T[hands] for bits, hands in sample])
    clusters = _fit(points, turn_centroids, count, rng, workers)
    strength = clusters.targets.masses @ turn_centroids.sum(axis=1)
    number = np.argsort(np.argsort(strength))
    table = np.zeros((len(boards), HAND_COUNT), np.uint16)

    def fill(part: slice) -> None:
        for index, bits in enumerate(boards[part], part.start):
            live = live_mask(bits)
            rows = np.ascontiguousarray(next_card_values(bits, turns, turn).T[live])
            # Most hands of a board differ only in suits that do not matter.
            _, first, copies = np.unique(rows.view(f"V{OUTCOMES}").ravel(), True, True)
            table[index, live] = number[clusters.nearest(rows[first])[0]][copies]

    workers.map(fill, len(boards), 16, "Flop")
    return table


def _fit(
    points: Array, turn_centroids: Array, count: int, rng: np.random.Generator, workers: Workers
) -> FlopClusters:
    # Clustering the sketches is far cheaper, and leaves little for the true distance to correct.
    sketches = sketch(points, turn_centroids)
    labels, _ = kmeans.assign(sketches, kmeans.fit(sketches, count, _SKETCH_ROUNDS, rng, workers), workers)

    def refined(clusters: FlopClusters) -> FlopClusters:
        found = workers.map(lambda part: clusters.nearest(points[part]), len(points), 1024)
        labels, gaps = map(np.concatenate, zip(*found, strict=True))
        return FlopClusters(points, kmeans.fill_empty(labels, gaps, count), count, turn_centroids)

    clusters = FlopClusters(points, labels, count, turn_centroids)
    for _ in workers.progress.track(range(_EMD_ROUNDS), description="Flop clusters"):
        clusters = refined(clusters)
    return clusters


@kernel
def sketch(points: Array, turn_centroids: Array) -> Array:
    """Two summaries of each point, side by side: its mean turn centroid, and its strength on each turn."""
    strength = np.zeros(len(turn_centroids), np.int32)
    for bucket in range(len(turn_centroids)):
        for place in range(OUTCOMES):
            strength[bucket] += turn_centroids[bucket, place]
    sketches, sums = np.zeros((len(points), 2 * OUTCOMES), np.uint8), np.zeros(OUTCOMES, np.int32)
    for index in range(len(points)):
        for card in range(TURN_CARDS):
            bucket = points[index, card]
            sketches[index, OUTCOMES + card] = (strength[bucket] + TURN_CARDS // 2) // TURN_CARDS
            for place in range(OUTCOMES):
                sums[place] += turn_centroids[bucket, place]
        for place in range(OUTCOMES):
            sketches[index, place] = (sums[place] + TURN_CARDS // 2) // TURN_CARDS
            sums[place] = 0
    return sketches
