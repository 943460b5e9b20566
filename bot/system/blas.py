"""Holding numpy's matrix products to the thread that calls them.

Their library's own threads spin while they wait, which takes the cores from the solves, and they know nothing
of a CPU quota. The setting is the whole process's, so the host program gets its own back when we are done.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController

_lock, _users = threading.Lock(), 0
_held: list[tuple[Any, int]] = []


@cache
def _libraries() -> list[Any]:
    return list(ThreadpoolController().select(user_api="blas").lib_controllers)


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Any number of threads may be inside at once, and the last to leave need not be the first who came."""
    global _users
    with _lock:
        for library in () if _users else _libraries():
            if (threads := library.num_threads) > 1:
                _held.append((library, threads))
                library.set_num_threads(1)
        _users += 1
    try:
        yield
    finally:
        with _lock:
            _users -= 1
            while _held and not _users:
                library, threads = _held.pop()
                library.set_num_threads(threads)
