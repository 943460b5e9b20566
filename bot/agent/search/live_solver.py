"""Solving at the table: against the clock, on a fair share of the cores."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

from bot.agent.core_pool import CorePool, fair_share
from bot.agent.search import bet_abstraction as menus
from bot.agent.search.cost_model import LEAST_ITERATIONS, Clock, speed_up
from bot.agent.search.restricted_response import habits
from bot.agent.search.subgame import opponent_values, point_of, pose
from bot.agent.settings import BotSettings
from bot.agent.tracking.belief import Position
from bot.agent.tracking.solutions import Solved
from bot.blueprint.library import SHIPPED
from bot.endgame.endgame import Endgame
from bot.endgame.kernels.cut_off import USEFUL_ITERATIONS
from bot.endgame.schedule import HALF_PRECISION_ITERATIONS
from bot.endgame.solver import Solver, iterations_to_check
from bot.endgame.values.model import ValueModel, load_models
from bot.endgame.values.preflop import FlopValues
from bot.jit import Array
from bot.jit.deadline import Deadline
from bot.poker.betting import Action, Betting
from bot.poker.game import FLOP, PREFLOP, RIVER, TURN, Game
from bot.poker.tree import Tree
from bot.system.cores import available_cores

# Exploitability, in percent of the pot, at which a solve stops before its time is up.
_ACCURATE_ENOUGH = {FLOP: 0.1, TURN: 0.4, RIVER: 0.15}
_MOST_ITERATIONS = {
    FLOP: USEFUL_ITERATIONS,
    TURN: HALF_PRECISION_ITERATIONS,
    RIVER: HALF_PRECISION_ITERATIONS,
}
# A solution says little about a line that it reaches less often than this, so that line is solved anew.
_WELL_REACHED = 0.02
_FIRST_CHECK = 30
# A check of the exploitability takes about this many iterations, and this much more.
_CHECK_ITERATIONS, _CHECK_SECONDS = {FLOP: 2.5, TURN: 1, RIVER: 1}, 0.001
# Borrowed cores are given back, and the queue is looked at, this often.
_SLICE_SECONDS = 0.025
# Kept back for reading the solution and for the scheduler's whims.
_RESERVE_SECONDS, _RESERVE_SHARE = 0.004, 0.03
_SHORTEST_SOLVE_SECONDS = 0.003
# With less time than this, estimating the opponent's values from the blueprint would take too much of it.
_SECONDS_FOR_ESTIMATES = {TURN: 0.4, RIVER: 0.02}


class Result(NamedTuple):
    root: Solved
    method: str
    exploitability_pct: float | None


class LiveSolver:
    def __init__(self, settings: BotSettings) -> None:
        self._settings, self._hedges = settings, settings.resolve == "auto"
        self._cores = CorePool(settings.threads or available_cores())
        self._clock = Clock()
        self.models = load_models(settings.strategies or SHIPPED)

    def takes(self, betting: Betting) -> bool:
        """Whether this street is solved. Before the turn, that needs a model to value what follows."""
        values = self.flop_values if betting.street == PREFLOP else self.model_for
        return self._settings.endgame and (betting.street >= TURN or values(betting.game) is not None)

    def flop_values(self, game: Game) -> FlopValues | None:
        model = self.model_for(game)
        return model.preflop if model else None

    def solve(self, root: Position, seat: int, line: tuple[Action, ...], seconds: float) -> Result | None:
        """A solution from `root` that has the real actions in `line`, or None if there is no time for one."""
        if self._settings.iterations:
            return self._solve_by_count(root, seat, line, self._settings.iterations)
        seconds = seconds * (1 - _RESERVE_SHARE) - _RESERVE_SECONDS
        deadline = Deadline(seconds)
        earlier = root.solved if covers(root, line) else None
        if seconds > _SHORTEST_SOLVE_SECONDS:
            with self._cores.claim(patience=0.9 * seconds) as granted:
                if granted and earlier:
                    return Result(earlier, "earlier solve", self._improve(earlier.solver, seconds, deadline))
                if granted:
                    return self._solve_in_time(root, seat, line, seconds, deadline)
        return Result(earlier, "earlier solve", None) if earlier else None

    def _solve_by_count(self, root: Position, seat: int, line: tuple[Action, ...], count: int) -> Result:
        if root.solved and covers(root, line):
            return Result(root.solved, "earlier solve", None)
        level = min(menus.STANDARD_LEVEL, menus.levels(root.betting)[-1])
        tree = menus.live_tree(root.betting, line, level)
        # One thread, because threads add up their values in an order that varies.
        solver = Solver(self._pose(root, seat, tree, line, self._payoffs(root, seat)))
        solver.iterate(count)
        return Result(Solved(solver), _method(root, solver), solver.exploitability_pct())

    def _solve_in_time(
        self, root: Position, seat: int, line: tuple[Action, ...], seconds: float, deadline: Deadline
    ) -> Result | None:
        payoffs = self._payoffs(root, seat, min(deadline.seconds_left, self._fair_share(seconds)))
        threads = max(1, self._cores.count // self._cores.demand)
        planned = min(deadline.seconds_left, self._fair_share(seconds))
        tree = self._clock.choose(root.betting, line, planned, threads)
        if tree is None:
            return None
        solver = Solver(self._pose(root, seat, tree, line, payoffs), threads=self._cores.count)
        exploitability = self._improve(solver, seconds, deadline)
        if solver.iterations < LEAST_ITERATIONS[root.betting.street] and (exploitability or math.inf) > 1:
            return None
        return Result(Solved(solver), _method(root, solver), exploitability)

    def _improve(self, solver: Solver, seconds: float, deadline: Deadline) -> float | None:
        """Iterate until accurate enough, or until the time or a fair share of it is up. Gives the error."""
        tree = solver.endgame.tree
        street = int(tree.street[0])
        target, time_at_start = _ACCURATE_ENOUGH[street], deadline.seconds_left
        next_check, done_before = solver.iterations or _FIRST_CHECK, solver.iterations
        reached, core_seconds = None, 0.0
        while True:
            with self._threads(solver):
                pace = self._clock.iteration_seconds(tree, solver.threads)
                check_seconds = pace * _CHECK_ITERATIONS[street] + _CHECK_SECONDS
                left = deadline.seconds_left - 1.5 * check_seconds
                is_crowded_out = time_at_start - deadline.seconds_left > self._fair_share(seconds)
                is_last = left < pace or solver.iterations >= _MOST_ITERATIONS[street]
                is_last |= is_crowded_out and solver.iterations >= _FIRST_CHECK
                if (is_last or solver.iterations >= next_check) and deadline.seconds_left > check_seconds:
                    reached = solver.exploitability_pct()
                    is_last |= not reached > target
                    if not is_last:
                        next_check += max(iterations_to_check(next_check, reached, target), next_check // 8)
                if is_last:
                    break
                count, wall_before = (
                    min(next_check - solver.iterations, math.ceil(_SLICE_SECONDS / pace)),
                    solver.wall_s,
                )
                solver.iterate(count, Deadline(deadline.seconds_left - 1.5 * check_seconds))
                core_seconds += (solver.wall_s - wall_before) * speed_up(tree, solver.threads)
        if solver.iterations > done_before:
            self._clock.record(tree, solver.iterations - done_before, core_seconds)
        return reached

    @contextmanager
    def _threads(self, solver: Solver) -> Iterator[None]:
        can_share = solver.endgame.tree.street[0] < RIVER
        with self._cores.borrow(self._cores.count - 1 if can_share else 0) as borrowed:
            solver.threads = 1 + borrowed
            try:
                yield
            finally:
                solver.threads = 1

    def _fair_share(self, seconds: float) -> float:
        return fair_share(seconds, self._cores.demand, self._cores.count)

    def model_for(self, game: Game) -> ValueModel | None:
        return next((model for model in self.models if model.suits(game)), None)

    def _pose(
        self, root: Position, seat: int, tree: Tree, line: tuple[Action, ...], payoffs: Array | None
    ) -> Endgame:
        endgame = pose(root, seat, tree, payoffs, self._hedges, self.model_for(root.betting.game))
        return replace(endgame, habits=habits(root, seat, tree, line, self._settings.tremble))

    def _payoffs(self, root: Position, seat: int, seconds: float = math.inf) -> Array | None:
        if self._settings.resolve == "unsafe":
            return None
        has_time = not self._hedges or seconds >= _SECONDS_FOR_ESTIMATES.get(root.betting.street, 0)
        return opponent_values(root, seat, self.model_for(root.betting.game), has_time)


def covers(root: Position, line: tuple[Action, ...]) -> bool:
    """Whether a solution of this street has the line, and takes it often enough to be trusted there."""
    solved, betting = root.solved, root.betting
    if solved is None or solved.dealt(root.board):
        return False
    for action in line:
        if (solved := solved.after(betting, action)) is None:
            return False
        betting = betting.after(action)
    at_root, here = solved.solver.ranges(0), solved.solver.ranges(solved.node)
    return all(here[seat].sum() >= _WELL_REACHED * at_root[seat].sum() for seat in (0, 1))


def _method(root: Position, solver: Solver) -> str:
    safety = "safe " if solver.endgame.gadget else ""
    return f"{safety}{point_of(root)} solve"
