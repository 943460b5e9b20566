"""What the distributed algorithms need from a cluster: processes that keep an object and answer calls."""

from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Any, Generic, Protocol, TypeVar

Result = TypeVar("Result")
Answer = TypeVar("Answer", covariant=True)


class WorkerLostError(Exception):
    """A worker died, and what it held is gone."""


class Reply(Protocol[Answer]):
    def result(self) -> Answer:
        """Wait for the call to end. WorkerLostError if its worker has died."""


class Crew(Protocol):
    """Each worker answers its calls in order, one at a time."""

    @property
    def threads(self) -> Sequence[int]:
        """Each worker's threads."""

    def install(self, make: Callable[..., object], *arguments: Any) -> None:
        """From now on, each worker keeps `make(its number, *arguments)`."""

    def call(self, worker: int, method: Callable[..., Result], *arguments: Any) -> Reply[Result]:
        """Start `method(what the worker keeps, *arguments)`."""

    def call_all(self, method: Callable[..., Result], *arguments: Any) -> Sequence[Reply[Result]]: ...

    def first_done(self, replies: Collection[Reply[Result]]) -> Reply[Result]: ...


def keep_busy(crew: Crew, ask: Callable[[int], Reply[Result] | None]) -> Iterator[tuple[int, Result]]:
    """Each result with its worker, which is then asked for more, until `ask` has nothing for any of them."""
    waiting = {reply: worker for worker in range(len(crew.threads)) if (reply := ask(worker))}
    while waiting:
        done = crew.first_done(waiting)
        worker = waiting.pop(done)
        yield worker, done.result()
        if reply := ask(worker):
            waiting[reply] = worker


class InProcessCrew:
    """Workers that take turns in this process, to check and time an algorithm without its messages."""

    def __init__(self, threads: Sequence[int]) -> None:
        self.threads = threads
        self.kept: list[Any] = []

    def install(self, make: Callable[..., object], *arguments: Any) -> None:
        self.kept = [make(worker, *arguments) for worker in range(len(self.threads))]

    def call(self, worker: int, method: Callable[..., Result], *arguments: Any) -> Reply[Result]:
        return _Ready(method(self.kept[worker], *arguments))

    def call_all(self, method: Callable[..., Result], *arguments: Any) -> Sequence[Reply[Result]]:
        return [self.call(worker, method, *arguments) for worker in range(len(self.threads))]

    def first_done(self, replies: Collection[Reply[Result]]) -> Reply[Result]:
        return next(iter(replies))


class _Ready(Generic[Result]):
    def __init__(self, value: Result) -> None:
        self._value = value

    def result(self) -> Result:
        return self._value
