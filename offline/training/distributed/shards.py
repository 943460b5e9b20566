"""How the trainer's cells divide into shards: one for the first street, and one for each public cluster."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from bot.jit import Array
from bot.poker.tree import Tree
from offline.training.core.layout import Layout
from offline.training.core.trainer import Trainer

HEAD = -1
"""The first street's shard. The others have their cluster's number."""

SAVED_CELL = np.dtype([("regret", "<f4"), ("average", "<f8")])
PIECE_CELLS = 2**22
"""The most that moves between a worker and the disk at once."""


class Piece(NamedTuple):
    """A run of cells that is unbroken both in its shard and in a trainer that holds everything."""

    shard: int
    start: int
    whole_start: int
    size: int


class Sharding(NamedTuple):
    tree: Tree
    counts: tuple[int, ...]
    """Each street's buckets, over all clusters."""
    clusters: int
    widths: tuple[int, ...]
    """As in Layout."""

    @classmethod
    def of(cls, tree: Tree, counts: Sequence[int], clusters: int) -> "Sharding":
        widths = Layout.of(tree, [0] * len(counts)).widths
        return cls(tree, tuple(counts), clusters, tuple(widths.tolist()))

    @property
    def shards(self) -> range:
        return range(HEAD, self.clusters)

    def shard_counts(self, shard: int) -> tuple[int, ...]:
        """The buckets that a shard holds on each street."""
        first, *later = self.counts
        if shard == HEAD:
            return first, *(0 for _ in later)
        return 0, *(count // self.clusters for count in later)

    def cell_count(self, shard: int) -> int:
        return int(np.repeat(self.shard_counts(shard), 2) @ self.widths)

    def pieces(self, shard: int) -> Iterator[Piece]:
        """All of a shard's cells, in order."""
        counts, start, block_start = self.shard_counts(shard), 0, 0
        for block, width in enumerate(self.widths):
            size = counts[block // 2] * width
            for done in range(0, size, PIECE_CELLS):
                whole_start = block_start + max(shard, 0) * size + done
                yield Piece(shard, start + done, whole_start, min(PIECE_CELLS, size - done))
            start, block_start = start + size, block_start + self.counts[block // 2] * width


def take_cells(tables: Trainer, start: int, size: int) -> Array:
    """A copy of some cells of settled tables, as they are saved."""
    cells, part = np.empty(size, SAVED_CELL), slice(start, start + size)
    cells["regret"], cells["average"] = tables.cells["regret"][part], tables.average[part]
    return cells


def put_cells(tables: Trainer, start: int, cells: Array) -> None:
    part = slice(start, start + len(cells))
    tables.cells["regret"][part], tables.average[part] = cells["regret"], cells["average"]
