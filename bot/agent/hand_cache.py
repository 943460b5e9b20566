"""The choices of recent hands, bounded in bytes."""

import threading
from collections import OrderedDict

from bot.agent.tracking.range_policy import Choice
from bot.endgame.solver import Solver

# Both ranges, and the objects around them.
_POSITION_BYTES = 25_000
# The bot never hears that a hand has ended, so old hands have to be pushed out.
_MOST_HANDS = 512

RECALLING_MB = 16
"""With less room a bot may forget a hand, and would then tell a policy that it has worked out anew."""


class HandCache:
    """A request takes a hand's choices out while it works, so no two threads share a solver."""

    def __init__(self, max_bytes: int) -> None:
        self._max_bytes = max_bytes
        self.size_bytes = 0
        self._hands: OrderedDict[str, tuple[list[Choice], int]] = OrderedDict()
        self._lock = threading.Lock()

    def take(self, hand: str) -> list[Choice]:
        with self._lock:
            return self._remove(hand)

    def put(self, hand: str, choices: list[Choice], keep_solver: bool) -> Solver | None:
        """Keep the choices, at the cost of the oldest hands. Gives the last one's solver, if it is kept."""
        solved = choices[-1].position.solved
        kept = [choice.without_solution() for choice in choices]
        size = sum(_POSITION_BYTES + choice.policy.nbytes for choice in choices)
        size += sum(coarse.solution.size_bytes for choice in choices if (coarse := choice.position.coarse))
        solver = None
        if keep_solver and solved and size + solved.solver.memory_bytes <= self._max_bytes:
            solver, kept[-1] = solved.solver, choices[-1]
            size += solver.memory_bytes
        with self._lock:
            # A twin request has answered meanwhile, and its answer is the one that was played.
            if hand in self._hands:
                return None
            self._hands[hand] = kept, size
            self.size_bytes += size
            while self.size_bytes > self._max_bytes or len(self._hands) > _MOST_HANDS:
                self._remove(next(iter(self._hands)))
        return solver

    def clear(self) -> None:
        with self._lock:
            self._hands.clear()
            self.size_bytes = 0

    def _remove(self, hand: str) -> list[Choice]:
        choices, size = self._hands.pop(hand, ([], 0))
        self.size_bytes -= size
        return choices
