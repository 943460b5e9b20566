"""River buckets: clusters of equities against the groups of opposing hands."""

from collections.abc import Callable

import numpy as np

from bot.blueprint.distance import nearest
from bot.blueprint.river import river_equities
from bot.jit import Array
from bot.poker.cards import HAND_COUNT
from bot.poker.isomorphism import canonical_boards, cards_of
from offline.abstraction import kmeans
from offline.abstraction.boards import sample_hands
from offline.abstraction.workers import Workers


def fit_river(groups: Array, count: int, rng: np.random.Generator, workers: Workers) -> Array:
    """The centroids, from the weakest to the strongest."""
    sample = sample_hands(5, 40 * count, 32, rng)
    points = np.vstack([river_equities(cards_of(bits), groups)[0].T[hands] for bits, hands in sample])
    centroids = kmeans.fit(points, count, 30, rng, workers)
    return centroids[np.argsort(centroids.sum(axis=1), kind="stable")]


def river_buckets(groups: Array, centroids: Array, workers: Workers) -> Array:
    """Buckets by suit-distinct board and hand. At 178 MB, only the trainer keeps this table."""
    return _tabulate(lambda board: nearest(river_equities(board, groups)[0], centroids)[0], workers, "River")


def river_strengths(groups: Array, power: float, workers: Workers) -> Array:
    """Equity against a random hand, raised to `power`, as bytes by suit-distinct board and hand."""
    return _tabulate(lambda board: 255 * river_equities(board, groups)[1] ** power + 0.5, workers, "Equity")


def _tabulate(row_of: Callable[[Array], Array], workers: Workers, label: str) -> Array:
    boards = canonical_boards(5)
    table = np.empty((len(boards), HAND_COUNT), np.uint8)

    def fill(part: slice) -> None:
        table[part] = [row_of(cards_of(bits)) for bits in boards[part]]

    workers.map(fill, len(boards), 512, label)
    return table
