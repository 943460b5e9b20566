"""Runs MCCFR on many threads, for any game that has a tree and a dealer."""

import threading
import time
from collections.abc import Iterator, Sequence
from typing import Any, Protocol

import numpy as np

from bot.blueprint.manifest import Effort
from bot.jit import Array, hot_kernel
from bot.poker.tree import DECISION, Tree
from offline.parallel.workers import Workers
from offline.training.core.layout import Layout
from offline.training.core.mccfr import CELL, Step, iterate
from offline.training.core.recipe import TrainingRecipe
from offline.training.core.scratch import Scratch

BATCH = 2048


class Dealer(Protocol):
    def __call__(self, count: int, rng: np.random.Generator) -> Any:
        """Deals, or RangeDeals for a RangeTrainer."""


class Trainer:
    """Learns by external sampling."""

    def __init__(self, tree: Tree, bucket_counts: Sequence[int], settings: TrainingRecipe) -> None:
        self.tree, self.layout, self._settings = tree, Layout.of(tree, bucket_counts), settings
        self.floats = np.zeros(2 * (self.layout.cell_count + 1), np.float32)
        """The cells' memory, with the spare cell that range sampling needs."""
        self.cells = self.floats.view(CELL)[:-1]
        self.average = np.zeros(self.layout.cell_count)
        """What was played moves here before it grows so large that float32 would lose the next addition."""
        self.effort = Effort()
        self.batch = BATCH
        """How many iterations a thread takes on at once."""
        self._prune_below = -settings.prune_below * int(tree.spent.max())
        self._settled_at = 0
        self._lock = threading.Lock()
        self._spare: list[Any] = []

    def compile(self, dealer: Dealer) -> None:
        """Compile or load the kernels, so that it does not count as training."""
        self._iterate(dealer, 0, 0)

    def run(self, dealer: Dealer, iterations: int, workers: Workers) -> None:
        """With one thread, the same calls give the same result."""
        period = max(32 * self.batch, self.layout.cell_count // 8 * self.batch // BATCH)
        for done in range(0, iterations, period):
            self._run_round(dealer, min(period, iterations - done), workers)
            if self.effort.iterations - self._settled_at >= period:
                self.settle()

    def settle(self) -> None:
        _move_played(self.cells, self.average)
        self._settled_at = self.effort.iterations

    def strategy(self) -> Iterator[tuple[int, Array]]:
        """Each decision's node, and its average strategy [bucket, action].

        A row that was never played follows its regrets, and one without any checks or calls.
        """
        self.settle()
        for decision, node in enumerate(np.flatnonzero(self.tree.kind == DECISION).tolist()):
            rows = self.layout.table(self.average, decision).copy()
            empty = ~rows.any(axis=1)
            rows[empty] = self.layout.table(self.cells["regret"], decision)[empty].clip(0)
            rows[~rows.any(axis=1), self.layout.nodes["folds"][decision]] = 1
            yield node, rows / rows.sum(axis=1, keepdims=True)

    def _run_round(self, dealer: Dealer, iterations: int, workers: Workers) -> None:
        before, began = self.effort, time.perf_counter()

        def run_batch(part: slice) -> None:
            count, cpu = part.stop - part.start, time.thread_time()
            self._iterate(dealer, before.iterations + part.start, count)
            with self._lock:
                self.effort = Effort(
                    iterations=self.effort.iterations + count,
                    core_seconds=self.effort.core_seconds + time.thread_time() - cpu,
                    wall_seconds=before.wall_seconds + time.perf_counter() - began,
                )

        workers.map(run_batch, iterations, self.batch)

    def _iterate(self, dealer: Dealer, done: int, count: int) -> None:
        rng = np.random.default_rng([self._settings.seed, done])
        with self._lock:
            scratch = self._spare.pop() if self._spare else self._new_scratch()
        scratch.random[0] = rng.integers(2**63)
        self._learn(dealer(count, rng), done + count, scratch)
        self._spare.append(scratch)

    def _new_scratch(self) -> Any:
        return Scratch.of(self.layout)

    def _learn(self, deals: Any, iteration: int, scratch: Any) -> None:
        # Weighting iteration t by t equals Linear CFR's discounting, without a pass over the cells.
        weight = iteration / 1e6
        step = Step(*np.array([weight, weight * self._prune_below, self._settings.tremble], "f4"))
        iterate(self.layout, self.cells, deals, step, scratch)


@hot_kernel
def _move_played(cells: Array, average: Array) -> None:
    for cell in range(len(average)):
        average[cell] += cells[cell].played
        cells[cell].played = 0
