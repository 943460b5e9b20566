"""The server's sense of time and of its load."""

import asyncio
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

# A crowd is expected to come back for about this long.
_MEMORY_SECONDS = 2


class Clock:
    def now(self) -> float:
        return time.monotonic()

    def call_later(self, seconds: float, callback: Callable[[], None]) -> Callable[[], None]:
        """On the event loop. Gives a way to cancel that."""
        return asyncio.get_running_loop().call_later(seconds, callback).cancel


class Crowd:
    """The most requests that have lately been in progress at once."""

    def __init__(self) -> None:
        self._present = self._most = 0
        self._seen_at = 0.0

    @contextmanager
    def joined(self, now: float) -> Iterator[int]:
        """Gives that number, without this request."""
        if self._present >= self._most or now > self._seen_at + _MEMORY_SECONDS:
            self._most, self._seen_at = self._present, now
        self._present += 1
        try:
            yield self._most
        finally:
            self._present -= 1
