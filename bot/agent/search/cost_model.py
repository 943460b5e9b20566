"""The cost model: choosing a tree that this machine can solve in the time allowed."""

import math
import statistics
from collections import deque

from bot.agent.search import bet_abstraction
from bot.endgame.kernels.cut_off import USEFUL_ITERATIONS
from bot.endgame.schedule import HALF_PRECISION_ITERATIONS
from bot.endgame.solver import Solver
from bot.jit.vector import LANES
from bot.poker.betting import Action, Betting
from bot.poker.game import FLOP, RIVER, TURN
from bot.poker.tree import CUT_OFF, SHOWDOWN, Tree

LEAST_ITERATIONS = {FLOP: 40, TURN: 16, RIVER: 16}
"""A solve that is cut off sooner plays worse than the blueprint."""

_MOST_ITERATIONS = {
    FLOP: USEFUL_ITERATIONS,
    TURN: HALF_PRECISION_ITERATIONS,
    RIVER: HALF_PRECISION_ITERATIONS,
}
# A richer tree must leave time for about this many iterations.
_PLANNED_ITERATIONS = {FLOP: 130, TURN: 110, RIVER: 400}
# Stacks of more pots than this take more iterations.
_DEEP = 35
# What a solve costs beside its iterations, counted in iterations.
_SETUP_ITERATIONS = 5
_RIVER_CARDS = 48
# A flop's solve also ranks the hands on its run-outs, on one thread.
_RANKING_WORK = 20_000
# In actions: what an iteration spends on one leaf's equity, and on asking the model about eight leaves.
_LEAF_WORK, _BATCH_WORK = 50, 1500
# Seconds for one unit of work, until a solve has been timed.
_FIRST_GUESS = 2e-6
# About 270 MB of solver storage.
_MOST_WORK = 60_000


def iterations_left(solver: Solver) -> int:
    """How many more can still improve the solution."""
    return max(0, _MOST_ITERATIONS[int(solver.endgame.tree.street[0])] - solver.iterations)


def work(tree: Tree) -> int:
    """The actions that one iteration updates, each for a whole range."""
    if tree.street[0] == FLOP:
        leaves, all_ins = (int((tree.kind == kind).sum()) for kind in (CUT_OFF, SHOWDOWN))
        return _LEAF_WORK * (leaves + all_ins) + _BATCH_WORK * _batches(tree)
    boards = 1 + (_RIVER_CARDS - 1) * (tree.street > tree.street[0])
    return int(tree.child_count @ boards)


def _batches(tree: Tree) -> int:
    return -(-int((tree.kind == CUT_OFF).sum()) // LANES)


def speed_up(tree: Tree, threads: int) -> float:
    """A turn's threads share its river cards, and a flop's its batches of leaves."""
    if tree.street[0] == FLOP:
        return _batches(tree) / math.ceil(_batches(tree) / threads)
    return threads if tree.street[0] == TURN else 1


class CostModel:
    """This machine's speed, as the median of recent solves, so that it follows the load."""

    def __init__(self) -> None:
        self._samples = {street: deque([_FIRST_GUESS], maxlen=9) for street in (FLOP, TURN, RIVER)}
        self._fastest = dict.fromkeys(self._samples, 2 * _FIRST_GUESS)

    def record(self, tree: Tree, iterations: int, core_seconds: float) -> None:
        """`core_seconds` is the time taken, times the `speed_up` that its threads should give."""
        street, sample = int(tree.street[0]), core_seconds / iterations / work(tree)
        self._samples[street].append(sample)
        self._fastest[street] = min(self._fastest[street], sample)

    def iteration_seconds(self, tree: Tree, threads: int = 1) -> float:
        return self._unit_seconds(int(tree.street[0])) * work(tree) / speed_up(tree, threads)

    def choose(self, root: Betting, line: tuple[Action, ...], seconds: float, threads: int) -> Tree | None:
        """The richest tree that converges in time, or None if even the leanest cannot."""
        chosen = bet_abstraction.live_tree(root, line, 0)
        seconds -= self._unit_seconds(FLOP) * _RANKING_WORK * (root.street == FLOP)
        least = LEAST_ITERATIONS[root.street] + _SETUP_ITERATIONS
        if self.iteration_seconds(chosen, threads) * least > seconds:
            # Without solves there are no new samples, so a slow spell must fade by itself.
            self._samples[root.street].append(self._fastest[root.street])
            return None
        depth = min(max(root.game.effective_stack / root.pot / _DEEP, 1), 3) if not root.game.is_limit else 1
        affordable = seconds / (_PLANNED_ITERATIONS[root.street] * depth**0.5 + _SETUP_ITERATIONS)
        for level in bet_abstraction.levels(root)[1:]:
            if self.iteration_seconds(chosen, threads) > affordable:
                break
            tree = bet_abstraction.live_tree(root, line, level)
            if self.iteration_seconds(tree, threads) > affordable or work(tree) > _MOST_WORK:
                break
            chosen = tree
        return chosen

    def _unit_seconds(self, street: int) -> float:
        return statistics.median(tuple(self._samples[street]))
