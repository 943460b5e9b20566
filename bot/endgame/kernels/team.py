"""The helper threads of a solve."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from bot.endgame.kernels.layout import State
from bot.endgame.kernels.leaves import Leaves
from bot.endgame.kernels.passes import HELP_WANTED, assist

# Threads are made as they are needed and then kept, since starting one takes as long as a small iteration.
_HELPERS = ThreadPoolExecutor(max_workers=1024, thread_name_prefix="solver")


@contextmanager
def helping(state: State, leaves: Leaves | None, threads: int) -> Iterator[None]:
    """Have the other threads take the tasks that this thread's kernels offer. It may be nested."""
    if threads == 1 or state.signals[HELP_WANTED]:
        yield
        return
    helpers = []
    state.signals[HELP_WANTED] = True
    try:
        for thread in range(1, min(threads, len(state.scratch.rows))):
            helpers.append(_HELPERS.submit(assist, state, leaves, thread))
        yield
    finally:
        state.signals[HELP_WANTED] = False
        for helper in helpers:
            helper.result()
