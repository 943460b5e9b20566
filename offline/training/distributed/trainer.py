"""Algorithm 4 of Brown, Ganzfried and Sandholm (2015): a head in this process, and a crew of workers."""

import time
from collections import deque
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from bot.blueprint.blueprint import table_offsets
from bot.blueprint.manifest import Effort
from bot.jit import Array
from offline.parallel.crew import Crew, Reply, Result
from offline.training.core.export import strategy_arrays
from offline.training.core.recipe import TrainingRecipe
from offline.training.distributed.dealers import SplitDealer
from offline.training.distributed.duties import Duties
from offline.training.distributed.head import Tape
from offline.training.distributed.ranges import ClusterRanges
from offline.training.distributed.sampling import SAMPLINGS
from offline.training.distributed.shards import HEAD, Piece, Sharding, put_cells, take_cells
from offline.training.distributed.worker import Values, Worker

_IN_FLIGHT = 2
"""Batches. Workers start on the next one while the head finishes the last."""


class DistributedTrainer:
    """An iteration is one board in one cluster, traversed for both seats.

    Between calls no batch is under way, so all shards stand at the same iteration. After WorkerLostError
    they do not, and the trainer must be replaced.
    """

    def __init__(self, sharding: Sharding, settings: TrainingRecipe, crew: Crew) -> None:
        self.sharding, self._crew = sharding, crew
        self.duties = Duties(sharding.clusters, tuple(crew.threads))
        self.effort = Effort()
        sampling = SAMPLINGS[settings.sampling]
        self.head = sampling.head(sharding, settings, self.duties)
        crew.install(sampling.worker, sharding, settings, self.duties)

    def compile(self, dealer: SplitDealer | ClusterRanges) -> None:
        """Hand the workers their dealer, and compile or load the kernels."""
        self._dealer = dealer
        taken = self._crew.call_all(Worker.take_dealer, dealer)
        batch, tape = self.head.begin(dealer, 0, 0)
        self.head.finish(tape, np.zeros(0, np.float32))
        _wait(taken)
        _wait(self._crew.call_all(Worker.play, batch))

    def run(self, batches: int) -> None:
        """With one thread a worker, the same calls give the same result."""
        done, cpu, began = self.effort.iterations, -time.thread_time(), time.perf_counter()
        flying: deque[tuple[Tape, Sequence[Reply[Values]]]] = deque()
        for number in range(batches + _IN_FLIGHT - 1):
            if number < batches:
                batch, tape = self.head.begin(self._dealer, done, self.head.batch_deals(done))
                flying.append((tape, self._crew.call_all(Worker.play, batch)))
                done += batch.deals * self.duties.boards
            if number >= _IN_FLIGHT - 1:
                cpu += self._finish(*flying.popleft())
        self.head.tables.settle()
        self.effort = Effort(
            iterations=done,
            core_seconds=self.effort.core_seconds + cpu + time.thread_time(),
            wall_seconds=self.effort.wall_seconds + time.perf_counter() - began,
        )

    def settle(self) -> None:
        _wait(self._crew.call_all(Worker.settle))

    def take(self, shard: int) -> Iterator[Array]:
        """A settled shard's cells, a piece at a time. The next is on its way while one is being written."""
        pieces = self.sharding.pieces(shard)
        if shard == HEAD:
            return (take_cells(self.head.tables, piece.start, piece.size) for piece in pieces)
        return _ahead((self._crew.call(self.duties.owner(shard), Worker.take, piece) for piece in pieces), 1)

    def put(self, pieces: Iterable[tuple[Piece, Array]]) -> None:
        def replies() -> Iterator[Reply[None]]:
            for piece, cells in pieces:
                if piece.shard == HEAD:
                    put_cells(self.head.tables, piece.start, cells)
                else:
                    yield self._crew.call(self.duties.owner(piece.shard), Worker.put, piece, cells)

        deque(_ahead(replies(), 1), maxlen=0)

    def export(self, steps: Sequence[int]) -> dict[str, Array]:
        """The arrays of a strategy file. Workers round their own clusters, so that only bytes travel."""
        sharding, crew = self.sharding, self._crew
        arrays = strategy_arrays(self.head.tables, steps)
        offsets, length = table_offsets(sharding.tree, sharding.counts)
        whole = np.empty(length, np.uint8)

        def place(shard: int, part: Array) -> None:
            starts, _ = table_offsets(sharding.tree, sharding.shard_counts(shard))
            sizes = np.diff(starts, append=len(part))
            targets = offsets + max(shard, 0) * sizes
            for start, size, target in np.stack([starts, sizes, targets], axis=1)[sizes > 0].tolist():
                whole[target : target + size] = part[start : start + size]

        place(HEAD, arrays["probabilities"])
        calls = (crew.call(self.duties.owner(c), Worker.export, c, steps) for c in range(sharding.clusters))
        for cluster, part in enumerate(_ahead(calls, len(crew.threads))):
            place(cluster, part)
        return {**arrays, "probabilities": whole}

    def _finish(self, tape: Tape, replies: Sequence[Reply[Values]]) -> float:
        answers = [reply.result() for reply in replies]
        self.head.finish(tape, np.sum([answer.sums for answer in answers], axis=0))
        return sum(answer.core_seconds for answer in answers)


def _wait(replies: Iterable[Reply[object]]) -> None:
    for reply in replies:
        reply.result()


def _ahead(calls: Iterable[Reply[Result]], spare: int) -> Iterator[Result]:
    """The results in order, with `spare` more calls under way than the one that is awaited."""
    waiting: deque[Reply[Result]] = deque()
    for call in calls:
        waiting.append(call)
        if len(waiting) > spare:
            yield waiting.popleft().result()
    while waiting:
        yield waiting.popleft().result()
