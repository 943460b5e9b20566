"""A worker: it owns the tables of some public clusters, and plays the head's lines out in each of them."""

import time
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from bot.jit import Array
from offline.parallel.workers import Workers
from offline.training.core.export import strategy_arrays
from offline.training.core.mccfr import Walk
from offline.training.core.recipe import TrainingRecipe
from offline.training.core.scratch import Scratch
from offline.training.core.trainer import Trainer
from offline.training.distributed.duties import Duties
from offline.training.distributed.passes import LINE, continue_lines
from offline.training.distributed.shards import Piece, Sharding, put_cells, take_cells


class Values(NamedTuple):
    """A worker's answer to a batch."""

    sums: Array
    """For each line, its values in the worker's clusters, weighted by their chances."""
    core_seconds: float


class Worker:
    """For external sampling. RangeWorker brings its own kinds of batch, dealer and scratch."""

    hands_a_deal = 1

    def __init__(self, number: int, sharding: Sharding, settings: TrainingRecipe, duties: Duties) -> None:
        counts, self._threads = sharding.shard_counts(0), duties.threads[number]
        self.tables = {cluster: Trainer(sharding.tree, counts, settings) for cluster in duties.owned(number)}
        self._number, self._seed, self._repeats = number, settings.seed, duties.repeats
        self._layout, self._pool = self.tables[number].layout, Workers(self._threads)
        self._scratches = [self._new_scratch() for _ in range(self._threads)]
        self._unsettled = 0

    def take_dealer(self, dealer: Any) -> None:
        self._dealer = dealer

    def play(self, batch: Any) -> Values:
        """As in the paper, every thread takes the same lines and deals its own boards."""
        parts = self._pool.map(lambda part: self._play_on_thread(batch, part.start), self._threads, 1)
        self._unsettled += batch.deals * self.hands_a_deal * self._threads * self._repeats
        if self._unsettled >= max(2**16, self._layout.cell_count // 8):
            self.settle()
        return Values(np.sum([part.sums for part in parts], axis=0), sum(part.core_seconds for part in parts))

    def settle(self) -> None:
        for tables in self.tables.values():
            tables.settle()
        self._unsettled = 0

    def take(self, piece: Piece) -> Array:
        return take_cells(self.tables[piece.shard], piece.start, piece.size)

    def put(self, piece: Piece, cells: Array) -> None:
        put_cells(self.tables[piece.shard], piece.start, cells)

    def export(self, cluster: int, steps: Sequence[int]) -> Array:
        return strategy_arrays(self.tables[cluster], steps)["probabilities"]

    def _play_on_thread(self, batch: Any, thread: int) -> Values:
        began, scratch = time.thread_time(), self._scratches[thread]
        rng = np.random.default_rng([self._seed, batch.done, 1 + self._number, thread])
        scratch.random[0] = rng.integers(2**63)
        # Threads start in different clusters, so that they seldom write to the same cells.
        clusters = np.roll(list(self.tables), thread).repeat(self._repeats).tolist()
        return Values(self._play(batch, clusters, scratch, rng), time.thread_time() - began)

    def _new_scratch(self) -> Any:
        return Scratch.of(self._layout)

    def _play(self, batch: Any, clusters: list[int], scratch: Any, rng: np.random.Generator) -> Array:
        # numba knows a record type by its identity, and a message brings a new copy each time.
        lines, sums = batch.lines.view(LINE), np.zeros(len(batch.lines), np.float32)
        for cluster in clusters:
            deals, chances = self._dealer.boards(cluster, batch.holes, rng)
            chances /= self._threads * self._repeats
            walk = Walk(self._layout.nodes, self.tables[cluster].cells, batch.step, scratch)
            continue_lines(walk, self._layout, deals, chances, lines, sums)
        return sums
