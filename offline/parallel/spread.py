"""Workers whose `map` runs on every core of a cluster."""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Generic

from rich.progress import Progress

from bot.system.cores import available_cores
from offline.parallel import cluster as clusters
from offline.parallel.cluster import Cluster, outliving_workers
from offline.parallel.crew import Crew, Reply, Result, WorkerLostError, keep_busy
from offline.parallel.placement import place
from offline.parallel.workers import Workers

_CALLS_A_WORKER = 16
"""Fewer would leave fast nodes waiting for slow ones at the end."""


@contextmanager
def workers_at(address: str | None, threads: int | None, progress: Progress) -> Iterator[Workers]:
    """The cluster at this address, or else this machine. `threads` counts those of each node."""
    if address is None:
        yield Workers(threads or available_cores(), progress)
    else:
        with clusters.connect(address) as cluster, spread_workers(cluster, threads, progress) as workers:
            yield workers


@contextmanager
def spread_workers(
    cluster: Cluster, threads: int | None, progress: Progress | None = None
) -> Iterator[Workers]:
    """One process on each node, which starts with the first job."""
    with ExitStack() as hired:
        yield _SpreadWorkers(cluster, threads, progress, hired)


class _SpreadWorkers(Workers):
    def __init__(
        self, cluster: Cluster, threads: int | None, progress: Progress | None, hired: ExitStack
    ) -> None:
        super().__init__(sum(threads or node.cores for node in cluster.nodes()), progress)
        self._cluster, self._threads_each, self._hired = cluster, threads, hired
        self._crew: Crew | None = None

    def map(self, work: Callable[[slice], Result], count: int, step: int, label: str = "") -> list[Result]:
        parts = [slice(start, min(start + step, count)) for start in range(0, count, step)]
        results: dict[int, Result] = {}
        bar = self.progress.add_task(label, total=len(parts)) if label else None

        def attempt() -> None:
            try:
                for found in self._share(work, [part for part in parts if part.start not in results]):
                    results.update(found)
                    if bar is not None:
                        self.progress.update(bar, completed=len(results))
            except WorkerLostError:
                self._hired.close()
                self._crew = None
                raise

        outliving_workers(attempt, results.__len__, self.progress.print)
        return [results[part.start] for part in parts]

    def _share(self, work: Callable[[slice], Result], parts: list[slice]) -> Iterator[dict[int, Result]]:
        if self._crew is None:
            nodes = self._cluster.nodes()
            seats = place(nodes, len(nodes), self._threads_each)
            self._crew = self._hired.enter_context(self._cluster.hire(seats))
        crew, left = self._crew, deque(parts)
        crew.install(_Job, crew.threads, work)
        each = max(1, len(parts) // (_CALLS_A_WORKER * sum(crew.threads)))

        def ask(worker: int) -> Reply[dict[int, Result]] | None:
            taken = [left.popleft() for _ in range(min(len(left), each * crew.threads[worker]))]
            return crew.call(worker, _Job.run, taken) if taken else None

        return (found for _, found in keep_busy(crew, ask))


class _Job(Generic[Result]):
    def __init__(self, number: int, threads: list[int], work: Callable[[slice], Result]) -> None:
        self._pool, self._work = Workers(threads[number]), work

    def run(self, parts: list[slice]) -> dict[int, Result]:
        results = self._pool.map(lambda index: self._work(parts[index.start]), len(parts), 1)
        return {part.start: result for part, result in zip(parts, results, strict=True)}
