"""A clock that counts this process's CPU time, so that a busy machine plays as one idle core would."""

import time

from bot.agent.bot import Bot
from bot.endgame.solver import Solver
from bot.jit import deadline

# So far ahead of the real clock that no kernel sees a deadline pass.
_AHEAD_NS = 2**61


def use_cpu_clock() -> None:
    """For every bot in this process. A solve from the flop on stops between iterations, and others run on."""
    budget, iterate = Bot.budget, Solver.iterate

    def iterate_singly(solver: Solver, count: int, until: deadline.Deadline | None = None) -> None:
        if until is None:
            iterate(solver, count)
            return
        for _ in range(count):
            if until.seconds_left > solver.wall_s / max(solver.iterations, 1):
                iterate(solver, 1)

    Bot.budget = lambda bot, time_ms, crowd=0, now=None: budget(bot, time_ms, crowd, time.process_time)
    Solver.iterate, time.perf_counter = iterate_singly, time.process_time
    deadline._now_ns = lambda: _AHEAD_NS + time.process_time_ns()
