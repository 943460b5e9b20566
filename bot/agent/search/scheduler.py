"""The one line for the cores. Solves take turns on them, and a solution is pondered while all is quiet.

Threads that all run Python take the interpreter from each other, and each then takes several times as long.
So no more solves run than there are cores, and whatever needs no solve never joins the line.
"""

import math
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from threadpoolctl import threadpool_limits

from bot.agent.budget import Budget, Effort
from bot.agent.search.ponder import Ponderer

# Shorter turns would serve more requests, and solve fewer.
_LEAST_SHARE_SECONDS = 0.04


class Scheduler:
    def __init__(self, cores: int) -> None:
        self.cores, self.ponderer = cores, Ponderer()
        self.demand = 0
        """The solves that are running or waiting."""
        self._workers = ThreadPoolExecutor(cores, "solve")
        self._lock = threading.Lock()
        # The threads behind numpy's matrix products spin while they wait, and know nothing of this line.
        threadpool_limits(1, "blas")

    @property
    def threads(self) -> int:
        """How many a solve may use just now."""
        return max(1, self.cores // max(1, self.demand))

    def has_time(self, budget: Budget, is_served: bool = False) -> bool:
        """In a crowd, a solve needs a turn's time, and that of the turns before it, or it would overrun."""
        is_crowded = max(budget.crowd, self.demand - is_served) >= self.cores
        turns = 1 if is_served else 1 + self.demand // self.cores
        return budget.seconds_left > _LEAST_SHARE_SECONDS * turns * is_crowded

    def submit(self, job: Callable[[Budget], None], budget: Budget) -> None:
        """The job gets a core in its turn, and as much of its time as lets all of those in line have one."""
        whole = budget.seconds_left

        def run() -> None:
            try:
                with self.ponderer.paused():
                    job(self._fair_share(budget, whole))
            finally:
                self._count(-1)

        self._count(1)
        self._workers.submit(run)

    def _fair_share(self, budget: Budget, whole: float) -> Budget:
        if not self.has_time(budget, is_served=True):
            return budget.only(Effort.READ)
        rounds = math.ceil(self.demand / self.cores)
        return budget.within(max(0.7 * whole / rounds, _LEAST_SHARE_SECONDS)) if rounds > 1 else budget

    def _count(self, change: int) -> None:
        with self._lock:
            self.demand += change
