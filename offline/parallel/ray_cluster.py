"""A crew of Ray actors."""

import contextlib
import os
from collections.abc import Callable, Collection, Iterator, Sequence
from pathlib import Path
from typing import Any, Generic, cast

import ray
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from bot.errors import InputError
from bot.jit import Array
from offline.parallel.crew import Crew, Reply, Result, WorkerLostError
from offline.parallel.messages import seal, source_digest, unseal
from offline.parallel.placement import Node, Seat, this_machine

_START_SECONDS = 180


class RayCluster:
    def __init__(self, is_private: bool) -> None:
        self._memory = this_machine().memory if is_private else None

    def nodes(self) -> list[Node]:
        here = ray.get_runtime_context().get_node_id()
        alive = {node["NodeID"]: node["Resources"] for node in ray.nodes() if node["Alive"]}
        nodes = [
            Node(name, int(resources["CPU"]), self._memory or _whole_memory(resources), name == here)
            for name, resources in alive.items()
            if resources.get("CPU", 0) >= 1
        ]
        if not nodes:
            raise InputError("the Ray cluster has no node with a core")
        return nodes

    @contextlib.contextmanager
    def hire(self, seats: Sequence[Seat]) -> Iterator[Crew]:
        actors, source, host = [], source_digest(), cast(Any, ray.remote(HoldemWorker))
        # A node begun with `ray start` has not inherited this from the command line.
        variables = {"OPENBLAS_NUM_THREADS": os.environ.get("OPENBLAS_NUM_THREADS", "1")}
        try:
            for seat in seats:
                on_node = NodeAffinitySchedulingStrategy(seat.node.id, soft=False)
                placed = host.options(
                    num_cpus=seat.reserved, scheduling_strategy=on_node, runtime_env={"env_vars": variables}
                )
                actors.append(placed.remote())
            greetings = [actor.greet.remote(Path.cwd()) for actor in actors]
            if ray.wait(greetings, num_returns=len(actors), timeout=_START_SECONDS)[1]:
                raise InputError(
                    f"the workers did not start in {_START_SECONDS} s: are other jobs using the cores?"
                )
            for seat, greeting in zip(seats, greetings, strict=True):
                if (theirs := _RayReply[str](greeting).result()) != source and theirs != source_digest():
                    raise InputError(
                        f"node {seat.node.id[:12]} has another version of holdem-bot than this machine"
                    )
            yield _RayCrew(actors, [seat.threads for seat in seats])
        finally:
            for actor in actors:
                ray.kill(actor)


class HoldemWorker:
    """The actor. Process lists show its name."""

    def greet(self, folder: Path) -> Array:
        with contextlib.suppress(OSError):
            os.chdir(folder)
        return seal(source_digest())

    def install(self, number: int, message: Array) -> Array:
        self._kept = None
        make, arguments = unseal(message)
        self._kept = make(number, *arguments)
        return seal(None)

    def call(self, message: Array) -> Array:
        method, arguments = unseal(message)
        return seal(method(self._kept, *arguments))


class _RayReply(Generic[Result]):
    def __init__(self, reference: Any) -> None:
        self.reference = reference

    def result(self) -> Result:
        try:
            return cast(Result, unseal(ray.get(self.reference)))
        except ray.exceptions.RayTaskError as error:
            if isinstance(error.cause, InputError):
                raise error.cause from None
            if isinstance(error.cause, MemoryError):
                raise InputError(f"a worker ran out of memory: {error.cause}") from None
            raise
        except ray.exceptions.RayError as error:
            raise WorkerLostError(_cause(error)) from None


class _RayCrew:
    def __init__(self, actors: Sequence[Any], threads: Sequence[int]) -> None:
        self._actors, self.threads = actors, threads

    def install(self, make: Callable[..., object], *arguments: Any) -> None:
        message = ray.put(seal((make, arguments)))
        for reference in [actor.install.remote(number, message) for number, actor in enumerate(self._actors)]:
            _RayReply[None](reference).result()

    def call(self, worker: int, method: Callable[..., Result], *arguments: Any) -> Reply[Result]:
        return _RayReply(self._actors[worker].call.remote(seal((method, arguments))))

    def call_all(self, method: Callable[..., Result], *arguments: Any) -> Sequence[Reply[Result]]:
        message = ray.put(seal((method, arguments)))
        return [_RayReply(actor.call.remote(message)) for actor in self._actors]

    def first_done(self, replies: Collection[Reply[Result]]) -> Reply[Result]:
        waiting = {cast(_RayReply[Result], reply).reference: reply for reply in replies}
        return waiting[ray.wait(list(waiting))[0][0]]


def _whole_memory(resources: dict[str, float]) -> int:
    """As a dry run counts it. Ray sets 30% aside for its object store, but only messages fill that."""
    return int(resources.get("memory", 0) + resources.get("object_store_memory", 0))


def _cause(error: Exception) -> str:
    lines = str(error).strip().splitlines() or [type(error).__name__]
    # A worker that could not start ends its message with the exception that stopped it.
    return lines[-1] if "Traceback" in str(error) or "creation task" in lines[0] else lines[0]
