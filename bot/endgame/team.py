"""The helper threads of a solve."""

import threading
from collections.abc import Callable

from bot.endgame.layout import State
from bot.endgame.passes import HELP_WANTED, assist


def lead(state: State, threads: int, kernel: Callable[..., int], *arguments: object) -> int:
    """Run a kernel on this thread, while the others take the tasks that it offers."""
    if threads == 1:
        return kernel(state, *arguments)
    helpers = []
    state.signals[HELP_WANTED] = True
    try:
        for thread in range(1, min(threads, len(state.scratch.rows))):
            helper = threading.Thread(target=assist, args=(state, thread))
            helper.start()
            helpers.append(helper)
        return kernel(state, *arguments)
    finally:
        state.signals[HELP_WANTED] = False
        for helper in helpers:
            helper.join()
