"""Solving in 16-bit storage where that is enough, and in 32 bits where it is not."""

from collections.abc import Callable

from bot.endgame.solver import Evaluation, Solver, warm_up
from bot.errors import InputError

_HALF_ITERATIONS = 2000
"""Beyond this, an iteration's share of the average is lost to 16-bit rounding, and the result gets worse."""


def solve_to_target(
    new_solver: Callable[[bool], Solver],
    precise: bool,
    target_pct: float,
    max_iterations: int,
    on_progress: Callable[[int, Evaluation], None],
) -> tuple[Solver, Evaluation, dict[str, float]]:
    """The solver, its result, and the effort of all attempts. `new_solver` is told whether to be precise."""
    solver = new_solver(precise)
    warm_up(precise)
    may_restart = not precise and max_iterations >= 2 * _HALF_ITERATIONS
    evaluation = solver.solve(target_pct, _HALF_ITERATIONS if may_restart else max_iterations, on_progress)
    first = _effort(solver)
    if not may_restart or evaluation.exploitability_pct <= target_pct:
        return solver, evaluation, first
    try:
        solver = new_solver(True)
    except InputError:  # No room for 32 bits, so the first result stands.
        return solver, evaluation, first
    warm_up(True)
    evaluation = solver.solve(
        target_pct,
        max_iterations - _HALF_ITERATIONS,
        lambda done, reached: on_progress(_HALF_ITERATIONS + done, reached),
    )
    return solver, evaluation, {key: first[key] + spent for key, spent in _effort(solver).items()}


def _effort(solver: Solver) -> dict[str, float]:
    return {"iterations": solver.iterations, "cpu_s": solver.cpu_s, "wall_s": solver.wall_s}
