"""Leduc poker in two unequal public clusters, where an exact best response can check the weighting."""

import numpy as np

from bot.blueprint.blueprint import ROW_TOTAL, table_offsets
from bot.jit import Array
from offline.training.core.mccfr import Deals
from offline.training.ranges.walk import RangeDeals
from offline.training.small_games import LeducRanges, SmallGame, leduc

CLUSTERS = 2
_BUCKETS = 6


class SplitLeduc:
    """A jack on the board is cluster 0, which two jacks in hand rule out. A queen or king is cluster 1."""

    shares = np.array([1, 2]) / 3

    def __init__(self) -> None:
        tree, _, (buckets, edges) = leduc()
        hole, board = buckets[:, :, 0], buckets[:, :, 1] % 3
        local = np.stack([hole, 2 * hole + board // 2], axis=2)
        cluster, self._local = board[:, 0] > 0, Deals(local, edges)
        whole = local + np.uint16(_BUCKETS) * np.outer(cluster, [False, True])[:, None]
        self.game = SmallGame(tree, (3, CLUSTERS * _BUCKETS), Deals(whole, edges))
        self._ranges = LeducRanges(self._local)
        same_holes = (hole[:, None] == hole).all(axis=2)
        fits = np.array([same_holes & (cluster == number) for number in range(CLUSTERS)])
        self._fitting, self._fitting_first = fits.sum(axis=2), np.argsort(~fits, axis=2, kind="stable")

    def holes(self, count: int, rng: np.random.Generator) -> tuple[Array, Deals]:
        chosen = rng.integers(len(self._local.edges), size=count)
        return chosen, self._deals(chosen)

    def boards(self, cluster: int, holes: Array, rng: np.random.Generator) -> tuple[Deals, Array]:
        fitting = self._fitting[cluster, holes]
        chosen = self._fitting_first[cluster, holes, (rng.random(len(holes)) * fitting).astype(int)]
        return self._deals(chosen), (fitting / self._fitting.sum(axis=0)[holes]).astype(np.float32)

    def ranges(self, cluster: int, count: int, rng: np.random.Generator) -> RangeDeals:
        order = rng.random((count, 6))
        order[range(count), rng.integers(2 * cluster, 2 + 4 * cluster, count)] = 1
        return self._ranges.read(np.argsort(order))

    def exploitability(self, exported: dict[str, Array]) -> float:
        """That of a strategy file's arrays, in antes a hand."""
        tree, counts, _ = self.game
        parts = np.split(exported["probabilities"] / ROW_TOTAL, table_offsets(tree, counts)[0][1:])
        tables = {node: part.reshape(counts[tree.street[node]], -1) for node, part in enumerate(parts)}
        return self.game.exploitability(tables)

    def _deals(self, chosen: Array) -> Deals:
        return Deals(self._local.buckets.take(chosen, axis=0), self._local.edges.take(chosen, axis=0))


class UnweightedLeduc(SplitLeduc):
    """The mistake that the weighting avoids: every cluster that has a board left counts alike."""

    shares = np.full(CLUSTERS, 1 / CLUSTERS)

    def boards(self, cluster: int, holes: Array, rng: np.random.Generator) -> tuple[Deals, Array]:
        deals, chances = super().boards(cluster, holes, rng)
        return deals, np.where((chances > 0) & (chances < 1), np.float32(1 / CLUSTERS), chances)
