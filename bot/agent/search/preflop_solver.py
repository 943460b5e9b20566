"""Solving the preflop for the real stacks, blinds, ante and bets.

Each action of the opponent's is solved for anew. The solution before it says what each hand could have won
instead, and the reply leaves them as little more as it can.
"""

import math
import threading
import zlib
from collections import OrderedDict
from typing import NamedTuple

import numpy as np

from bot.agent.search.bet_abstraction import coarse_tree
from bot.agent.search.classes import classes_at
from bot.agent.search.restricted_response import class_habits
from bot.agent.tracking.belief import Position
from bot.agent.tracking.leaks import Leaks
from bot.agent.tracking.solutions import Coarse
from bot.endgame.coarse import CoarseSolution, solve_coarsely
from bot.endgame.values.preflop import FlopValues
from bot.jit import Array
from bot.jit.deadline import Deadline
from bot.poker.betting import Action, Betting
from bot.poker.cards import HAND_COUNT

# The small trees of big pots get more iterations, since an error there costs more.
_ITERATIONS, _MOST_ITERATIONS, _NODE_VISITS = 250, 800, 20_000
# A solve that is cut off sooner plays worse than the blueprint.
_LEAST_ITERATIONS, _LEAST_SECONDS = 50, 0.008
# A hand whose call saves less than this share of its stake counts as one that would fold, as it well may.
_CLOSE = 0.2
_CACHE_BYTES = 30 * 10**6


_Key = tuple[Betting, bool, Leaks | None, int | None]
"""The decision, whether its solution starts an action earlier, and any leaks with the bot's seat."""


class _Kept(NamedTuple):
    solution: CoarseSolution
    ranges: int
    """A checksum. They differ where the bot had no time to solve an earlier decision."""
    seconds: float
    """The time that the solve was given, or infinity if it was finished."""


class PreflopSolver:
    """A finished solution depends only on the game and the line, so it is kept, and replicas agree on it."""

    def __init__(self) -> None:
        self._kept: OrderedDict[_Key, _Kept] = OrderedDict()
        self.size_bytes = 0
        self._lock = threading.Lock()

    def knows(self, betting: Betting, leaks: Leaks | None) -> bool:
        """Whether more time would add nothing to this decision."""
        kept = self._kept.get((betting, bool(betting.streets[-1]), leaks, betting.actor if leaks else None))
        return kept is not None and kept.seconds == math.inf

    def solve(
        self, root: Position, seat: int, action: Action | None, values: FlopValues | None, seconds: float
    ) -> Coarse | None:
        """For the bot in `seat`, where the opponent took this action if any. None if there is no time."""
        key = (
            root.betting.after(action) if action else root.betting,
            bool(action),
            root.leaks,
            seat if root.leaks else None,
        )
        checksum = zlib.crc32(root.ranges[1].tobytes(), zlib.crc32(root.ranges[0].tobytes()))
        kept = self._find(key, checksum)
        if kept and seconds < 1.5 * kept.seconds:
            return Coarse(kept.solution)
        deadline, earlier = Deadline(seconds), root.coarse
        if action and not earlier:
            earlier = self.solve(root, seat, None, values, 0.6 * seconds)
        if (earlier or not action) and deadline.seconds_left > _LEAST_SECONDS:
            tree, classes = coarse_tree(root.betting, action, is_quick=False), classes_at(root, values)
            ranges, best = _to_answer(root, earlier) if action and earlier else (root.ranges, None)
            forced = class_habits(root, seat, tree, action, classes)
            count = min(max(_NODE_VISITS // tree.size, _ITERATIONS), _MOST_ITERATIONS)
            solution = solve_coarsely(tree, classes, ranges, count, deadline, best, forced)
            if solution.iterations >= (kept.solution.iterations if kept else _LEAST_ITERATIONS):
                kept = _Kept(solution, checksum, seconds if solution.iterations < count else math.inf)
                self._keep(key, kept)
        return kept and Coarse(kept.solution)

    def _find(self, key: _Key, ranges: int) -> _Kept | None:
        """A solution for other ranges is dropped, so that `knows` misleads only once."""
        with self._lock:
            kept = self._kept.get(key)
            if kept and kept.ranges == ranges:
                self._kept.move_to_end(key)
                return kept
            self._drop(key)
            return None

    def _keep(self, key: _Key, kept: _Kept) -> None:
        with self._lock:
            self._drop(key)
            self._kept[key] = kept
            self.size_bytes += kept.solution.size_bytes
            while self.size_bytes > _CACHE_BYTES:
                self._drop(next(iter(self._kept)))

    def _drop(self, key: _Key) -> None:
        if kept := self._kept.pop(key, None):
            self.size_bytes -= kept.solution.size_bytes


def _to_answer(root: Position, earlier: Coarse) -> tuple[tuple[Array, Array], Array]:
    """The ranges, and each class's alternative to the action. One that would not call must gain nothing."""
    ranges, values = list(root.ranges), earlier.solution.action_values(earlier.node)
    would_fold = (values[:, :2].max(axis=1) <= (1 - _CLOSE) * values[:, 0]) & (root.betting.to_call > 0)
    # Those count even if they should not have come so far, or the bot would let so few bluffs pay.
    strays = would_fold[earlier.solution.classes.of_hands] / HAND_COUNT
    ranges[root.betting.actor] = np.maximum(ranges[root.betting.actor], strays)
    return (ranges[0], ranges[1]), np.where(would_fold, values[:, 0], values.max(axis=1))
