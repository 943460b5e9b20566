"""Range sampling across machines, with the tables shared out as in algorithm 4.

A walk with whole ranges is too wide to send. So the head sends its tables, each worker walks whole hands on
boards of its own clusters, and the head adds up the changes that those walks ask of the first street.
"""

import math
from typing import NamedTuple, Protocol

import numpy as np

from bot.jit import Array
from bot.poker.isomorphism import canonical_boards
from offline.training.core.dealer import HoldemDealer
from offline.training.core.recipe import TrainingRecipe
from offline.training.core.trainer import Trainer
from offline.training.distributed.dealers import Flops
from offline.training.distributed.duties import Duties
from offline.training.distributed.shards import HEAD, Sharding
from offline.training.distributed.worker import Worker
from offline.training.ranges.dealer import RangeDealer
from offline.training.ranges.trainer import range_step
from offline.training.ranges.walk import HANDS, Memory, RangeDeals, RangeScratch, RangeStep, iterate_ranges

_STALENESS = 0.1
_ROUND_BOARDS = 128
"""A thread's boards for one message. They take a few tenths of a second."""


class ClusterRanges(Protocol):
    shares: Array
    """Each cluster's share of all flops."""

    def ranges(self, cluster: int, count: int, rng: np.random.Generator) -> RangeDeals:
        """Deals on boards of the cluster. Later buckets count from the cluster's first."""


class HoldemClusterRanges:
    def __init__(self, dealer: HoldemDealer, clusters: int, shard_counts: tuple[int, ...]) -> None:
        self._dealer, self._block_counts = RangeDealer(dealer), np.repeat(shard_counts, 2).astype(np.uint16)
        boards = canonical_boards(3)
        self._flops = [Flops.of(boards[dealer.public_cluster == c]).cards for c in range(clusters)]
        self.shares: Array = np.array([len(flops) for flops in self._flops]) / math.comb(52, 3)

    def ranges(self, cluster: int, count: int, rng: np.random.Generator) -> RangeDeals:
        order = rng.random((count, 52))
        np.put_along_axis(order, rng.choice(self._flops[cluster], count), -1, axis=1)
        _, deals = self._dealer.read(np.argsort(order), rng)
        deals.buckets[:] -= cluster * self._block_counts[:, None]
        return deals


class RangeBatch(NamedTuple):
    done: int
    step: RangeStep
    deals: int
    """For each thread in each of its clusters."""
    first_street: Array


class RangeHead:
    def __init__(self, sharding: Sharding, settings: TrainingRecipe, duties: Duties) -> None:
        self.tables = Trainer(sharding.tree, sharding.shard_counts(HEAD), settings)
        self._settings, self._duties, self._buckets = settings, duties, sharding.counts[0]

    def batch_deals(self, done: int) -> int:
        """As in Head, batches grow with the noise that the regrets have gathered."""
        duties = self._duties
        most = _ROUND_BOARDS // (duties.repeats * len(duties.owned(0)))
        return max(1, min(most, round(_STALENESS * math.sqrt(done * self._buckets) / duties.boards)))

    def begin(self, _dealer: ClusterRanges, done: int, count: int) -> tuple[RangeBatch, None]:
        step = range_step(self._settings, done + count * self._duties.boards)
        return RangeBatch(done, step, count, self.tables.floats.copy()), None

    def finish(self, _tape: None, changes: Array) -> None:
        self.tables.floats[: len(changes)] += changes


class RangeWorker(Worker):
    hands_a_deal = HANDS

    def __init__(self, number: int, sharding: Sharding, settings: TrainingRecipe, duties: Duties) -> None:
        super().__init__(number, sharding, settings, duties)
        starts = self._layout.starts.copy()
        starts[1] = sharding.counts[0] * sharding.widths[0]
        self._layout = self._layout._replace(starts=starts)
        self._boards = duties.boards

    def _new_scratch(self) -> RangeScratch:
        return RangeScratch.of(self._layout)

    def _play(
        self, batch: RangeBatch, clusters: list[int], scratch: RangeScratch, rng: np.random.Generator
    ) -> Array:
        changes = np.zeros_like(batch.first_street)
        for cluster in clusters:
            if share := self._dealer.shares[cluster]:
                # The cluster's boards stand for its share of all the boards of the batch.
                weight = batch.step.weight * share * self._boards / (self._threads * self._repeats)
                memory = Memory(self.tables[cluster].floats, batch.first_street, changes)
                deals = self._dealer.ranges(cluster, batch.deals, rng)
                iterate_ranges(
                    self._layout, memory, deals, batch.step._replace(weight=np.float32(weight)), scratch
                )
        return changes
