"""A cluster as the long jobs see it, and how they outlive a worker."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from typing import Protocol

from bot.errors import InputError
from bot.system.extras import require_extra
from offline.parallel.crew import Crew, Result, WorkerLostError
from offline.parallel.placement import Node, Seat

LOCAL = "local"
_MOST_LOSSES = 4


class Cluster(Protocol):
    def nodes(self) -> list[Node]:
        """Those that are alive now and have cores."""

    def hire(self, seats: Sequence[Seat]) -> AbstractContextManager[Crew]:
        """Start a worker in each seat, and end them all afterwards."""


@contextmanager
def connect(address: str) -> Iterator[Cluster]:
    """Join the Ray cluster at HOST:PORT or `auto`, or start a private one for `local`."""
    require_extra("ray", "--ray")
    from offline.parallel.ray_cluster import RayCluster
    from offline.parallel.ray_session import session

    is_private = address == LOCAL
    with session(address, is_private):
        yield RayCluster(is_private=is_private)


def outliving_workers(
    attempt: Callable[[], Result], progress: Callable[[], int], tell: Callable[[str], None]
) -> Result:
    """Start the attempt again when a worker dies, unless they keep dying without any `progress`."""
    losses, reached = 0, None
    while True:
        try:
            return attempt()
        except WorkerLostError as error:
            now = progress()
            losses, reached = 1 + losses * (now == reached), now
            if losses == _MOST_LOSSES:
                raise InputError(
                    f"a worker was lost {losses} times in a row, the last time: {error}"
                ) from None
            tell(f"A worker was lost ({error}). Starting the workers again.")
