"""Solving the preflop for the real stacks, blinds, ante and bets.

Each action of the opponent's is solved for anew. The solution before it says what each hand could have won
instead, and the reply leaves them as little more as it can.
"""

import hashlib
import threading
from collections.abc import Hashable
from dataclasses import replace

import numpy as np
from cachetools import LRUCache

from bot.agent.budget import Budget, Effort
from bot.agent.request import Request
from bot.agent.search.bet_abstraction import coarse_tree
from bot.agent.search.classes import classes_at
from bot.agent.search.look_up import LookUp
from bot.agent.search.restricted_response import class_restrictions
from bot.agent.settings import BotSettings
from bot.agent.tracking.belief import PublicBelief
from bot.agent.tracking.range_policy import RangePolicy, class_policy
from bot.agent.tracking.solutions import ClassNode
from bot.endgame.coarse import CoarseSolution, solve_coarsely
from bot.endgame.values.model import Models
from bot.jit import Array
from bot.poker.betting import Action, Betting
from bot.poker.cards import HAND_COUNT
from bot.poker.game import PREFLOP

# The small trees of big pots get more iterations, since an error there costs more.
_ITERATIONS, _MOST_ITERATIONS, _NODE_VISITS = 250, 800, 20_000
# A solve that is cut off sooner plays worse than the blueprint.
_LEAST_ITERATIONS, _LEAST_SECONDS = 50, 0.008
# A hand whose call saves less than this share of its stake counts as one that would fold, as it well may.
_CLOSE = 0.2
_CACHE_BYTES = 30 * 10**6


class PreflopSolver:
    """A solution is kept under all that it depends on, and one that the clock cuts off is taken up again.

    So a finished one is the same on every replica, however many requests have worked on it.
    """

    def __init__(self, settings: BotSettings, models: Models, look_up: LookUp) -> None:
        self._settings, self._models, self._look_up = settings, models, look_up
        self._kept: LRUCache[Hashable, CoarseSolution] = LRUCache(_CACHE_BYTES, lambda each: each.size_bytes)
        self._lock = threading.Lock()

    def takes(self, betting: Betting) -> bool:
        game = betting.game
        return game.seats == 2 and betting.street == PREFLOP and self._models.flop_values(game) is not None

    def policy(self, root: PublicBelief, request: Request, budget: Budget) -> RangePolicy | None:
        action, seat = request.action_to_answer(root.betting), request.hand.seat
        if action and not root.solution:
            root = replace(root, solution=self._solve(root, seat, None, budget.share(0.6)))
        if (action and not root.solution) or not (solution := self._solve(root, seat, action, budget)):
            return None
        belief = self._look_up.after_opponent(replace(root, solution=solution), request, budget)
        return class_policy(belief, self._settings, is_quick=False)

    def _solve(
        self, root: PublicBelief, seat: int, action: Action | None, budget: Budget
    ) -> ClassNode | None:
        """For the bot in `seat`, where the opponent took this action if any. None if there is no time."""
        ranges, best = _to_answer(root) if action else (root.pair, None)
        digest = hashlib.sha1(np.concatenate([*ranges, () if best is None else best]).data).digest()
        key = root.betting, action, digest, root.place.blueprint, root.leaks and (root.leaks, seat)
        with self._lock:
            solution = self._kept.get(key)
        if not (solution and solution.is_finished) and budget.seconds_left > _LEAST_SECONDS:
            tree = coarse_tree(root.betting, action, is_quick=False)
            classes = classes_at(root, self._models.flop_values(root.betting.game))
            forced = class_restrictions(root, seat, tree, action, classes)
            count = min(max(_NODE_VISITS // tree.size, _ITERATIONS), _MOST_ITERATIONS)
            solution = solve_coarsely(tree, classes, ranges, count, budget.deadline(), best, forced, solution)
            with self._lock:
                if solution.iterations > (self._kept[key].iterations if key in self._kept else 0):
                    self._kept[key] = solution
        if solution and (solution.is_finished or budget.effort is not Effort.KNOWN):
            return ClassNode(solution) if solution.iterations >= _LEAST_ITERATIONS else None
        return None


def _to_answer(root: PublicBelief) -> tuple[tuple[Array, Array], Array]:
    """The ranges, and each class's alternative to the action. One that would not call must gain nothing."""
    earlier = root.solution
    assert isinstance(earlier, ClassNode)
    ranges, values = list(root.ranges), earlier.solution.action_values(earlier.node)
    would_fold = (values[:, :2].max(axis=1) <= (1 - _CLOSE) * values[:, 0]) & (root.betting.to_call > 0)
    # Those count even if they should not have come so far, or the bot would let so few bluffs pay.
    strays = would_fold[earlier.solution.classes.of_hands] / HAND_COUNT
    ranges[root.betting.actor] = np.maximum(ranges[root.betting.actor], strays)
    return (ranges[0], ranges[1]), np.where(would_fold, values[:, 0], values.max(axis=1))
