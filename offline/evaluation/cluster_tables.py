"""A match's tables, each in a worker of a cluster."""

import time
from collections.abc import Generator
from dataclasses import dataclass, fields
from typing import NamedTuple

from bot.blueprint.library import SHIPPED, bundle_folders
from bot.blueprint.manifest import read_manifest
from bot.errors import InputError
from offline.evaluation.agents import BotAgent, ProgramAgent
from offline.evaluation.failures import AgentError
from offline.evaluation.referee import PlayedHand
from offline.evaluation.schedule import Schedule
from offline.training.distributed.cluster import Cluster
from offline.training.distributed.crew import Reply, WorkerLostError, keep_busy
from offline.training.distributed.placement import Seat, fill

_BATCH_SECONDS = 0.5


@dataclass(frozen=True, slots=True, kw_only=True)
class ClusterSchedule(Schedule):
    """To a Match it is one table, which deals all hands in the order in which the cluster finishes them."""

    plain: Schedule
    cluster: Cluster
    seats: list[Seat]

    @classmethod
    def of(cls, plain: Schedule, cluster: Cluster, tables: int | None) -> "ClusterSchedule":
        if tables is not None and tables < 1:
            raise InputError(f"the number of workers must be at least 1, not {tables}")
        if any(isinstance(agent, ProgramAgent) for agent in plain.agents):
            raise InputError("an acpc: program runs on this machine alone, so it cannot play with --ray")
        threads = max((bot.settings.threads or 1 for bot in _bots(plain)), default=1)
        seats = fill(cluster.nodes(), threads, tables)[: plain.most_tables]
        same = {field.name: getattr(plain, field.name) for field in fields(plain)}
        return cls(**same, plain=plain, cluster=cluster, seats=seats)

    def play(self, table: int = 0, tables: int = 1) -> Generator[PlayedHand, None, None]:
        playing = set(range(len(self.seats)))
        try:
            with self.cluster.hire(self.seats) as crew:
                crew.install(_Table, self.plain, len(self.seats), _strategies(self.plain))

                def ask(worker: int) -> Reply[_Played] | None:
                    return crew.call(worker, _Table.play) if worker in playing else None

                for worker, played in keep_busy(crew, ask):
                    yield from played.hands
                    if played.error:
                        raise played.error
                    if not played.hands:
                        playing.remove(worker)
        except WorkerLostError as error:
            raise AgentError(f"a worker was lost: {error}") from None


class _Played(NamedTuple):
    hands: list[PlayedHand]
    """None are left if it is empty."""
    error: InputError | None = None


class _Table:
    def __init__(self, number: int, schedule: Schedule, tables: int, strategies: list[str]) -> None:
        if _strategies(schedule) != strategies:
            raise InputError(
                "a node lacks this machine's bundles: each needs the same ones, at the same path"
            )
        self._hands = schedule.play(number, tables)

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


def _bots(schedule: Schedule) -> list[BotAgent]:
    return [agent for agent in schedule.agents if isinstance(agent, BotAgent)]


def _strategies(schedule: Schedule) -> list[str]:
    paths = [bot.settings.strategies or SHIPPED for bot in _bots(schedule)]
    return [read_manifest(folder).strategy.sha256 for path in paths for folder in bundle_folders(path)]
