"""Flop buckets, potential-aware: clusters of histograms over turn buckets, under earth mover's distance."""

from functools import partial

import numpy as np

from bot.blueprint.cards import FLOPS
from bot.jit import Array, kernel
from bot.poker.cards import HAND_COUNT
from bot.poker.isomorphism import canonical_boards
from offline.abstraction import kmeans
from offline.abstraction.boards import OUTCOMES, live_mask, next_card_values, sample_hands, tabulate
from offline.abstraction.emd import TURN_CARDS, Targets, nearest_targets
from offline.abstraction.merge import merge_turn
from offline.parallel.workers import Workers

_SKETCH_ROUNDS, _EMD_ROUNDS = 15, 3
_MAX_TURNS = 256
"""The most turn buckets that a histogram has. The search's memory grows with their square."""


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
    turn: Array,
    turn_centroids: Array,
    count: int,
    rng: np.random.Generator,
    workers: Workers,
    flops: Array | None = None,
) -> Array:
    """Buckets by suit-distinct flop (these, or all) and hand, numbered from the weakest to the strongest."""
    flops = np.arange(FLOPS) if flops is None else flops
    if len(turn_centroids) > _MAX_TURNS:
        merged, turn_centroids = merge_turn(turn, turn_centroids, flops, _MAX_TURNS, rng)
        turn = merged[turn]
    sample = sample_hands(3, 5 * count, 40, rng, flops)
    points = np.vstack([next_card_values(bits, canonical_boards(4), turn).T[hands] for bits, hands in sample])
    clusters = _fit(points, turn_centroids, count, rng, workers)
    strength = clusters.targets.masses @ turn_centroids.sum(axis=1)
    row_of = partial(_buckets_on, turn, clusters, np.argsort(np.argsort(strength)))
    return tabulate(row_of, canonical_boards(3)[flops], count, workers, 16, "Flop").astype(np.uint16)


def _buckets_on(turn: Array, clusters: FlopClusters, numbers: Array, bits: int) -> Array:
    live, buckets = live_mask(bits), np.zeros(HAND_COUNT, np.uint16)
    rows = np.ascontiguousarray(next_card_values(bits, canonical_boards(4), turn).T[live])
    # Most hands of a board differ only in suits that do not matter.
    _, first, copies = np.unique(rows.view(f"V{OUTCOMES}").ravel(), True, True)
    buckets[live] = numbers[clusters.nearest(rows[first])[0]][copies]
    return buckets


def _fit(
    points: Array, turn_centroids: Array, count: int, rng: np.random.Generator, workers: Workers
) -> FlopClusters:
    # Clustering the sketches is far cheaper, and leaves little for the true distance to correct.
    sketches = sketch(points, turn_centroids)
    labels, _ = kmeans.assign(sketches, kmeans.fit(sketches, count, _SKETCH_ROUNDS, rng, workers), workers)

    def refined(clusters: FlopClusters) -> FlopClusters:
        found = workers.map(partial(_assign_part, clusters, points), len(points), 1024)
        labels, gaps = map(np.concatenate, zip(*found, strict=True))
        return FlopClusters(points, kmeans.fill_empty(labels, gaps, count), count, turn_centroids)

    clusters = FlopClusters(points, labels, count, turn_centroids)
    for _ in workers.progress.track(range(_EMD_ROUNDS), description="Flop clusters"):
        clusters = refined(clusters)
    return clusters


def _assign_part(clusters: FlopClusters, points: Array, part: slice) -> tuple[Array, Array]:
    return clusters.nearest(points[part])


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
