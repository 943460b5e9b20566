"""Telling the user that a wait is for the compiler."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from numba.core import event


class _FirstCompile(event.Listener):  # type: ignore[misc]
    def __init__(self, tell: Callable[[], None]) -> None:
        self._tell, self._has_told = tell, False

    def on_start(self, _: object) -> None:
        if not self._has_told:
            self._has_told = True
            self._tell()

    def on_end(self, _: object) -> None:
        pass


@contextmanager
def on_first_compile(tell: Callable[[], None]) -> Iterator[None]:
    """A kernel that is loaded from the cache does not count."""
    with event.install_listener("numba:compile", _FirstCompile(tell)):
        yield
