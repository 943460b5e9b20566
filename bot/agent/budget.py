"""What one decision may spend, stated once."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Enum, auto

from bot.agent.settings import MAX_TIME_MS
from bot.jit.deadline import Deadline

# Kept back from a solve, for reading its solution and for the operating system's whims.
_RESERVE_SECONDS, _RESERVE_SHARE = 0.004, 0.03
# For each other request, since they slow that reading down.
_CROWD_SECONDS = 0.0015
# A decision is rushed unless the time left holds the shortest quick solve, and a long one for each other.
_SHORTEST_QUICK_SECONDS, _LONGEST_QUICK_SECONDS = 0.001, 0.008


class Effort(Enum):
    SOLVE = auto()
    KNOWN = auto()
    """Give only an answer that more time would not improve, or none."""
    READ = auto()
    """Read a solution that exists, but make none beyond a quick solve."""
    BLUEPRINT = auto()
    """Leave the live solvers alone."""


@dataclass(frozen=True, slots=True)
class Budget:
    """A deadline or a count of iterations, and what may be tried. Instants are in the seconds of `now`."""

    effort: Effort = Effort.SOLVE
    iterations: int | None = None
    answer_by: float = math.inf
    solve_by: float = math.inf
    crowd: int = 0
    """Other requests in progress, any of which may have to be answered just before this one."""
    is_rushed: bool = False
    """There is hardly time even for a quick solve."""
    now: Callable[[], float] = time.monotonic

    @classmethod
    def of(
        cls,
        time_ms: float,
        iterations: int | None = None,
        crowd: int = 0,
        now: Callable[[], float] = time.monotonic,
    ) -> "Budget":
        """From now on. With `iterations`, neither the time nor the crowd counts."""
        if iterations:
            return cls(iterations=iterations, now=now)
        start, seconds = now(), min(time_ms, MAX_TIME_MS) / 1000
        solve_by = start + seconds * (1 - _RESERVE_SHARE) - _RESERVE_SECONDS - _CROWD_SECONDS * crowd
        return cls(answer_by=start + seconds, solve_by=solve_by, crowd=crowd, now=now)

    @property
    def seconds_left(self) -> float:
        """For solving."""
        return self.solve_by - self.now() if self.effort is Effort.SOLVE else 0

    @property
    def patience(self) -> float | None:
        """The seconds until the answer is due, if it ever is."""
        return None if self.answer_by == math.inf else max(0.0, self.answer_by - self.now())

    def deadline(self, spare_seconds: float = 0) -> Deadline:
        """For a kernel."""
        return Deadline(min(self.seconds_left - spare_seconds, MAX_TIME_MS / 1000))

    def within(self, seconds: float) -> "Budget":
        return replace(self, solve_by=min(self.solve_by, self.now() + seconds))

    def share(self, part: float) -> "Budget":
        """That part of the time left."""
        return self.within(part * self.seconds_left) if self.effort is Effort.SOLVE else self

    def only(self, effort: Effort) -> "Budget":
        needed = _SHORTEST_QUICK_SECONDS + _LONGEST_QUICK_SECONDS * self.crowd
        return replace(self, effort=effort, is_rushed=self.answer_by - self.now() < needed)


NO_TIME = Budget(Effort.BLUEPRINT)
