"""Solving in 16-bit storage where that is enough, and in 32 bits where it is not.

16 bits halve the memory, but stall on long solves. One that misses its target starts again in 32 bits, if the
memory allows that and as many iterations remain.
"""

from collections.abc import Callable

from bot.endgame.schedule import HALF_PRECISION_ITERATIONS
from bot.endgame.solver import Evaluation, Solver
from bot.errors import InputError


def solve_to_target(
    new_solver: Callable[[bool], Solver],
    precise: bool,
    target_pct: float,
    max_iterations: int,
    on_progress: Callable[[int, Evaluation], None],
) -> tuple[Solver, Evaluation, dict[str, float]]:
    """The solver, its result, and the effort of all attempts. `new_solver` is told whether to be precise."""
    solver = _loaded(new_solver(precise))
    may_restart = not precise and max_iterations >= 2 * HALF_PRECISION_ITERATIONS
    evaluation = solver.solve(
        target_pct, HALF_PRECISION_ITERATIONS if may_restart else max_iterations, on_progress
    )
    first = _effort(solver)
    if not may_restart or evaluation.exploitability_pct <= target_pct:
        return solver, evaluation, first
    try:
        solver = _loaded(new_solver(True))
    except (InputError, MemoryError):  # No room for 32 bits, so the first result stands.
        return solver, evaluation, first
    evaluation = solver.solve(
        target_pct,
        max_iterations - HALF_PRECISION_ITERATIONS,
        lambda done, reached: on_progress(HALF_PRECISION_ITERATIONS + done, reached),
    )
    return solver, evaluation, {key: first[key] + spent for key, spent in _effort(solver).items()}


def _loaded(solver: Solver) -> Solver:
    """Load or compile the kernels now, so that it does not count in the time of the iterations."""
    solver.iterate(0)
    solver.cpu_s = solver.wall_s = 0.0
    return solver


def _effort(solver: Solver) -> dict[str, float]:
    return {"iterations": solver.iterations, "cpu_s": solver.cpu_s, "wall_s": solver.wall_s}
