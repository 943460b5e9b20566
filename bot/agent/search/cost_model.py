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
from bot.system.memory import available_memory

WORTHWHILE_ITERATIONS = {
    FLOP: (7, 130, 130, 130, 130),
    TURN: (8, 30, 60, 110, 110, 110, 110),
    RIVER: (12, 30, 60, 120, 250, 400),
}
"""By street and level: from this many iterations on, a tree loses less than the level before does in the
same time, and the leanest less than the blueprint. `benchmarks.strength.trees` measures that."""

LEAST_ITERATIONS = {street: counts[0] for street, counts in WORTHWHILE_ITERATIONS.items()}

_MOST_ITERATIONS = {
    FLOP: USEFUL_ITERATIONS,
    TURN: HALF_PRECISION_ITERATIONS,
    RIVER: HALF_PRECISION_ITERATIONS,
}
# Stacks of more pots than this take more iterations.
_DEEP = 35
# What a solve costs beside its iterations, counted in iterations.
_SETUP_ITERATIONS = 2
_RIVER_CARDS = 48
# A flop's solve also ranks the hands on its run-outs, on one thread.
_RANKING_WORK = 20_000
# In actions: what an iteration spends on one leaf's equity, and on asking the model about eight leaves.
_LEAF_WORK, _BATCH_WORK = 50, 1500
# Seconds for one unit of work, until a solve has been timed.
_FIRST_GUESS = 2e-6
# A solver stores this much for each unit of work. It gets 270 MB, or half of what is free at the start.
_BYTES_A_UNIT, _MOST_BYTES = 4500, 270 * 10**6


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
    if tree.street[0] == FLOP and _batches(tree):
        return _batches(tree) / math.ceil(_batches(tree) / threads)
    return threads if tree.street[0] == TURN else 1


class CostModel:
    """This machine's speed, as the median of recent solves, so that it follows the load."""

    def __init__(self) -> None:
        self._samples = {street: deque([_FIRST_GUESS], maxlen=9) for street in (FLOP, TURN, RIVER)}
        self._fastest = dict.fromkeys(self._samples, 2 * _FIRST_GUESS)
        self._most_work = min(_MOST_BYTES, available_memory() / 2) / _BYTES_A_UNIT

    def record(self, tree: Tree, iterations: int, core_seconds: float) -> None:
        """`core_seconds` is the time taken, times the `speed_up` that its threads should give."""
        street, sample = int(tree.street[0]), core_seconds / iterations / work(tree)
        self._samples[street].append(sample)
        self._fastest[street] = min(self._fastest[street], sample)

    def iteration_seconds(self, tree: Tree, threads: int = 1) -> float:
        return self._unit_seconds(int(tree.street[0])) * work(tree) / speed_up(tree, threads)

    def choose(
        self, root: Betting, line: tuple[Action, ...], seconds: float, threads: int, is_ranked: bool = False
    ) -> Tree | None:
        """The richest tree that is worth the time, or None if even the leanest is not.

        A flop `is_ranked` while an earlier solve of it is alive.
        """
        chosen = bet_abstraction.live_tree(root, line, 0)
        seconds -= self._unit_seconds(FLOP) * _RANKING_WORK * (root.street == FLOP and not is_ranked)
        least = LEAST_ITERATIONS[root.street] + _SETUP_ITERATIONS
        if self.iteration_seconds(chosen, threads) * least > seconds:
            # Without solves there are no new samples, so a slow spell must fade by itself.
            self._samples[root.street].append(self._fastest[root.street])
            return None
        depth = min(max(root.game.effective_stack / root.pot / _DEEP, 1), 3) if not root.game.is_limit else 1
        for level in bet_abstraction.levels(root)[1:]:
            affordable = seconds / (
                WORTHWHILE_ITERATIONS[root.street][level] * depth**0.5 + _SETUP_ITERATIONS
            )
            if self.iteration_seconds(chosen, threads) > affordable:
                break
            tree = bet_abstraction.live_tree(root, line, level)
            if self.iteration_seconds(tree, threads) > affordable or work(tree) > self._most_work:
                break
            chosen = tree
        return chosen

    def _unit_seconds(self, street: int) -> float:
        return statistics.median(tuple(self._samples[street]))
