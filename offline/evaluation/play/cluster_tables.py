"""The tables of a match or a trial, each in a worker of a cluster."""

import time
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple, Protocol, TypeVar, cast

from bot.blueprint.library import SHIPPED, bundle_folders
from bot.blueprint.manifest import read_manifest
from bot.endgame.values.model import model_folders, read_model_manifest
from bot.errors import InputError
from bot.multiway.preflop.stored import preflop_folders, read_preflop_manifest
from offline.evaluation.players.agents import Agent, BotAgent, ProgramAgent
from offline.failures import AgentError
from offline.parallel import cluster as clusters
from offline.parallel.crew import Reply, WorkerLostError, keep_busy
from offline.parallel.placement import Seat, fill

_BATCH_SECONDS = 0.5


class Playable(Protocol):
    def play(self, table: int = 0, tables: int = 1) -> Iterator[object]:
        """One table's share of the hands."""


Source = TypeVar("Source", bound=Playable)


@contextmanager
def on_cluster(
    address: str, source: Source, agents: Sequence[Agent], tables: int | None, most_tables: int
) -> Iterator[tuple[Source, int]]:
    """A double of `source`, to be played as one table, and the number of the cluster's tables behind it."""
    if tables is not None and tables < 1:
        raise InputError(f"the number of workers must be at least 1, not {tables}")
    if any(isinstance(agent, ProgramAgent) for agent in agents):
        raise InputError("an acpc: program runs on this machine alone, so it cannot play with --ray")
    bots = [agent for agent in agents if isinstance(agent, BotAgent)]
    threads = max((bot.settings.threads or 1 for bot in bots), default=1)
    with clusters.connect(address) as cluster:
        seats = fill(cluster.nodes(), threads, tables and min(tables, most_tables))[:most_tables]
        yield cast(Source, _Double(source, bots, cluster, seats)), len(seats)


class _Double:
    def __init__(
        self, source: Playable, bots: list[BotAgent], cluster: clusters.Cluster, seats: list[Seat]
    ) -> None:
        self._source, self._bots, self._cluster, self._seats = source, bots, cluster, seats

    def __getattr__(self, name: str) -> Any:
        return getattr(self._source, name)

    def play(self) -> Generator[object, None, None]:
        """Every table's hands, in the order in which they finish."""
        playing = set(range(len(self._seats)))

        def ask(worker: int) -> Reply[_Played] | None:
            return crew.call(worker, _Table.play) if worker in playing else None

        try:
            with self._cluster.hire(self._seats) as crew:
                crew.install(_Table, self._source, len(self._seats), self._bots, _strategies(self._bots))
                for worker, played in keep_busy(crew, ask):
                    yield from played.hands
                    if played.error:
                        raise played.error
                    if not played.hands:
                        playing.remove(worker)
        except WorkerLostError as error:
            raise AgentError(f"a worker was lost: {error}") from None


class _Played(NamedTuple):
    hands: list[object]
    """Empty once the table has finished."""
    error: InputError | None = None


class _Table:
    def __init__(
        self, number: int, source: Playable, tables: int, bots: list[BotAgent], strategies: list[str]
    ) -> None:
        if _strategies(bots) != strategies:
            raise InputError(
                "a node lacks this machine's bundles or models: each needs the same, at the same path"
            )
        self._hands = source.play(number, tables)

    def play(self) -> _Played:
        hands, began = [], time.monotonic()
        try:
            for played in self._hands:
                hands.append(played)
                if time.monotonic() - began > _BATCH_SECONDS:
                    break
        except InputError as error:
            return _Played(hands, error)
        return _Played(hands)


def _strategies(bots: list[BotAgent]) -> list[str]:
    paths = [bot.settings.strategies or SHIPPED for bot in bots]
    bundles = [read_manifest(folder).strategy for path in paths for folder in bundle_folders(path)]
    models = [read_model_manifest(folder).weights for path in paths for folder in model_folders(path)]
    preflops = [read_preflop_manifest(folder).decisions for path in paths for folder in preflop_folders(path)]
    return [file.sha256 for file in bundles + models + preflops]
