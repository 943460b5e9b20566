"""Solving from the flop on, for every hand: against the clock, or for a count of iterations."""

import math
from dataclasses import replace

from bot.agent.budget import Budget, Effort
from bot.agent.request import Request
from bot.agent.search import bet_abstraction
from bot.agent.search.cost_model import LEAST_ITERATIONS, CostModel, iterations_left, speed_up
from bot.agent.search.look_up import LookUp
from bot.agent.search.restricted_response import restrictions
from bot.agent.search.scheduler import Scheduler
from bot.agent.search.subgame import build_subgame, opponent_values, point_of
from bot.agent.settings import BotSettings
from bot.agent.tracking.belief import PublicBelief
from bot.agent.tracking.range_policy import RangePolicy, solved_policy
from bot.agent.tracking.solutions import HandNode
from bot.endgame.solver import Solver, iterations_to_check
from bot.endgame.values.model import Models
from bot.poker.betting import Action, Betting
from bot.poker.game import FLOP, RIVER, TURN
from bot.poker.tree import Tree

LONG_WAR = 6
"""Working out each past policy of a street with more raises would take longer than the clock allows."""

# Exploitability, in percent of the pot, at which a solve stops before its time is up.
_ACCURATE_ENOUGH = {FLOP: 0.1, TURN: 0.4, RIVER: 0.15}
# A solution says little about a line that it reaches less often than this, so that line is solved anew.
_WELL_REACHED = 0.02
# A solve that cannot get this far spends no time on finding its error.
_FIRST_CHECK = 30
# A check of the exploitability takes about this many iterations, and this much more.
_CHECK_ITERATIONS, _CHECK_SECONDS = {FLOP: 2.5, TURN: 1, RIVER: 1}, 0.001
# A solve takes up idle cores, or gives them back, this often.
_SLICE_SECONDS = 0.025
_SHORTEST_SOLVE_SECONDS = 0.003
# A shorter solve of a past flop would be mostly set-up, and take that time from the present decision.
_SHORTEST_PAST_FLOP_SECONDS = 0.2
# With less time than this, estimating the opponent's values from the blueprint would take too much of it.
# On the turn the model's values do as well.
_SECONDS_FOR_ESTIMATES = {TURN: 2, RIVER: 0.02}


class LiveSolver:
    def __init__(self, settings: BotSettings, models: Models, look_up: LookUp, scheduler: Scheduler) -> None:
        self._settings, self._models, self._look_up, self._scheduler = settings, models, look_up, scheduler
        self._costs = CostModel()

    def takes(self, betting: Betting) -> bool:
        """The flop needs a model to value what follows."""
        game, street = betting.game, betting.street
        return game.seats == 2 and (street >= TURN or (street == FLOP and bool(self._models.pick(game))))

    def policy(self, root: PublicBelief, request: Request, budget: Budget) -> RangePolicy | None:
        if budget.effort is Effort.KNOWN:
            return None
        action = request.action_to_answer(root.betting)
        line: tuple[Action, ...] = (action,) if action else ()
        has_time = budget.seconds_left > _SHORTEST_SOLVE_SECONDS
        if request.is_past(root.betting) and not budget.iterations:
            # One solve of a past street, with all of its real actions, serves each decision there.
            line = request.actions_from(root.betting)
            is_solved = root.solver and not root.solver.dealt(root.board)
            has_time &= not is_solved and len(line) <= LONG_WAR
            has_time &= root.betting.street > FLOP or budget.seconds_left > _SHORTEST_PAST_FLOP_SECONDS
        if root.solver and covers(root, line):
            method, improves = "earlier solve", has_time and not budget.iterations
            exploitability = self._improve(root.solver.solver, budget) if improves else None
        elif has_time and (solved := self._solve(root, request.hand.seat, line, budget)):
            solver, exploitability = solved
            method = f"{'safe ' if solver.endgame.gadget else ''}{point_of(root)} solve"
            root = replace(root, solution=HandNode(solver))
        else:
            return None
        belief = self._look_up.after_opponent(root, request, budget)
        return solved_policy(belief, method, exploitability, self._settings)

    def _solve(
        self, root: PublicBelief, seat: int, line: tuple[Action, ...], budget: Budget
    ) -> tuple[Solver, float | None] | None:
        """A solution that has the real actions in `line`, and its error. None if the time is too short."""
        model, hedges = self._models.pick(root.betting.game), self._settings.resolve == "auto"
        estimates = not hedges or budget.seconds_left >= _SECONDS_FOR_ESTIMATES.get(root.betting.street, 0)
        payoffs = (
            None if self._settings.resolve == "unsafe" else opponent_values(root, seat, model, estimates)
        )
        if (tree := self._tree(root, line, budget)) is None:
            return None
        subgame = build_subgame(root, seat, tree, payoffs, hedges, model)
        subgame = replace(subgame, habits=restrictions(root, seat, tree, line, self._settings.tremble))
        if budget.iterations:
            # One thread, because threads add up their values in an order that varies.
            solver = Solver(subgame)
            solver.iterate(budget.iterations)
            return solver, solver.exploitability_pct()
        solver = Solver(subgame, threads=self._scheduler.cores)
        exploitability = self._improve(solver, budget)
        is_short = solver.iterations < LEAST_ITERATIONS[root.betting.street]
        return None if is_short else (solver, exploitability)

    def _tree(self, root: PublicBelief, line: tuple[Action, ...], budget: Budget) -> Tree | None:
        if budget.iterations:
            return bet_abstraction.standard_tree(root.betting, line)
        threads, is_ranked = self._scheduler.threads, root.solver is not None
        return self._costs.choose(root.betting, line, budget.seconds_left, threads, is_ranked)

    def _improve(self, solver: Solver, budget: Budget) -> float | None:
        """Iterate until accurate enough, or until the time is up. Gives the error."""
        tree = solver.endgame.tree
        street = int(tree.street[0])
        target, done_before = _ACCURATE_ENOUGH[street], solver.iterations
        next_check = done_before or _FIRST_CHECK
        reached, core_seconds = None, 0.0
        while True:
            solver.threads = self._scheduler.threads if street < RIVER else 1
            pace = self._costs.iteration_seconds(tree, solver.threads)
            checks = (
                solver.iterations + budget.seconds_left / pace >= _FIRST_CHECK + _CHECK_ITERATIONS[street]
            )
            check_seconds = pace * _CHECK_ITERATIONS[street] * checks + _CHECK_SECONDS
            is_last = budget.seconds_left - 1.5 * check_seconds < pace or not iterations_left(solver)
            is_due = is_last or solver.iterations >= next_check
            if checks and is_due and budget.seconds_left > check_seconds:
                reached = solver.exploitability_pct()
                is_last |= not reached > target
                if not is_last:
                    next_check += max(iterations_to_check(next_check, reached, target), next_check // 8)
            if is_last:
                break
            until_check = max(next_check - solver.iterations, 1)
            count = min(until_check, math.ceil(_SLICE_SECONDS / pace), iterations_left(solver))
            wall_before = solver.wall_s
            solver.iterate(count, budget.deadline(1.5 * check_seconds))
            core_seconds += (solver.wall_s - wall_before) * speed_up(tree, solver.threads)
        solver.threads = 1
        if solver.iterations > done_before:
            self._costs.record(tree, solver.iterations - done_before, core_seconds)
        return reached


def covers(root: PublicBelief, line: tuple[Action, ...]) -> bool:
    """Whether a solution of this street has the line, and takes it often enough to be trusted there."""
    solved, betting = root.solver, root.betting
    if solved is None or solved.dealt(root.board):
        return False
    for action in line:
        if (solved := solved.after(betting, action)) is None:
            return False
        betting = betting.after(action)
    at_root, here = solved.solver.ranges(0), solved.solver.ranges(solved.node)
    return all(here[seat].sum() >= _WELL_REACHED * at_root[seat].sum() for seat in (0, 1))
