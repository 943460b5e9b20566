"""A session for each hand: the policies that the bot really played in it, each with its belief."""

import threading
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

from cachetools import LRUCache

from bot.agent.settings import BotSettings
from bot.agent.tracking.range_policy import RangePolicy
from bot.poker.hand import Hand
from bot.system.memory import available_memory

# The ranges, and the objects around them.
_BYTES_A_SEAT = 12_500
# The bot never hears that a hand has ended, so old hands have to be pushed out: later, at many tables.
_FEWEST_HANDS, _MOST_HANDS, _HANDS_A_SOLVER = 128, 512, 32
# Of the memory that is free at the start. The rest is for solves in progress, and the smaller caches.
_MEMORY_SHARE = 1 / 6

RECALLING_MB = 16
"""With less room a bot may forget a hand, and would then tell a policy that it has worked out anew."""


def cache_bytes(settings: BotSettings) -> int:
    most = settings.cache_mb * 10**6
    if "cache_mb" in settings.model_fields_set:
        return most
    return min(most, max(int(_MEMORY_SHARE * available_memory()), RECALLING_MB * 10**6))


class Session(NamedTuple):
    """Immutable, but for the solver of its last policy. The earlier ones keep none."""

    policies: tuple[RangePolicy, ...] = ()

    def before(self, hand: Hand) -> "Session":
        """The part that leads to this decision."""
        return Session(tuple(each for each in self.policies if each.belief.precedes(hand)))

    def at(self, hand: Hand) -> RangePolicy | None:
        """What was played at this very decision."""
        return next((each for each in self.policies if each.belief.stands_at(hand)), None)

    def then(self, *policies: RangePolicy) -> "Session":
        *earlier, last = *self.policies, *policies
        return Session((*(each.without_solver() for each in earlier), last))

    def with_last(self, change: Callable[[RangePolicy], RangePolicy]) -> "Session":
        return Session((*self.policies[:-1], change(self.policies[-1]))) if self.policies else self

    def without_solver(self) -> "Session":
        return self.with_last(RangePolicy.without_solver)

    @property
    def size_bytes(self) -> int:
        solutions = (each.belief.solution for each in self.policies)
        policies = sum(_BYTES_A_SEAT * len(each.belief.ranges) + each.policy.nbytes for each in self.policies)
        return policies + sum(solution.size_bytes for solution in solutions if solution)


class Sessions:
    """Those of recent hands. A session stays here, and its solver is lent to one request at a time."""

    def __init__(self, max_bytes: int) -> None:
        self._hands: LRUCache[str, Session] = LRUCache(max_bytes, lambda session: session.size_bytes)
        self._newest_first: deque[str] = deque(maxlen=_MOST_HANDS)
        # A solver is large, so a hand loses its own once this many others have begun.
        self._solver_age = 1
        self._lock = threading.Lock()

    @property
    def size_bytes(self) -> float:
        return self._hands.currsize

    def look(self, name: str) -> Session:
        """Without the solver."""
        with self._lock:
            return self._hands.get(name, Session()).without_solver()

    def open(self, name: str) -> Session:
        """With the solver, unless another request has it."""
        with self._lock:
            session = self._hands.get(name, Session())
            if session.policies and session.policies[-1].belief.solver:
                self._hands[name] = session.without_solver()
            return session

    def commit(self, name: str, session: Session) -> bool:
        """Keep the session, at the cost of the oldest ones. False if there is no room for its solver."""
        has_room = session.size_bytes <= self._hands.maxsize
        kept = session if has_room else session.without_solver()
        with self._lock:
            self._age(name)
            self._hands.pop(name, None)
            if kept.policies and kept.size_bytes <= self._hands.maxsize:
                self._hands[name] = kept
            if len(self._hands) > min(max(_HANDS_A_SOLVER * self._solver_age, _FEWEST_HANDS), _MOST_HANDS):
                self._hands.popitem()
        return has_room

    def clear(self) -> None:
        with self._lock:
            self._hands.clear()
            self._newest_first.clear()

    def _age(self, name: str) -> None:
        """A hand that goes on shows how far hands overlap. A new one retires a solver well beyond that."""
        names = self._newest_first
        if name in names:
            self._solver_age = max(self._solver_age, 2 * names.index(name) + 1)
            return
        names.appendleft(name)
        if len(names) > self._solver_age and (old := self._hands.get(names[self._solver_age])):
            self._hands[names[self._solver_age]] = old.without_solver()
