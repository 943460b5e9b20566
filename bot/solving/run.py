"""From a spot to its solution."""

import json
import math
import os
import warnings
from collections.abc import Callable, Iterator, Mapping
from numbers import Integral, Real
from pathlib import Path
from typing import Any, get_args

import numpy as np

from bot.endgame.endgame import Endgame, Habit
from bot.endgame.kernels.cut_off import USEFUL_ITERATIONS
from bot.endgame.schedule import Algorithm
from bot.endgame.solver import Solver
from bot.endgame.spot import Spot, load_spot, parse_spot
from bot.errors import InputError
from bot.poker.game import FLOP, RIVER
from bot.poker.tree import Tree
from bot.solving.horizon import horizon_for
from bot.solving.precision import solve_to_target
from bot.solving.room import require_room
from bot.solving.solution import Solution
from bot.system.cores import available_cores
from bot.system.memory import LEANER_SPOT

_PRECISE_BELOW_PCT = 0.05
_MOST_ITERATIONS = 100_000


def solve(
    spot: str | os.PathLike[str] | Mapping[str, Any] | Spot,
    *,
    target_pct: float = 0.3,
    max_iterations: int | None = None,
    algorithm: Algorithm = "dcfr",
    threads: int | None = None,
    max_memory_mb: float | None = None,
    depth_limit: bool = False,
    model: str | os.PathLike[str] | None = None,
    on_progress: Callable[[int, float], None] | None = None,
) -> Solution:
    """Solve the spot in a file, or in a mapping of a file's keys.

    `on_progress` is told the iterations so far and the exploitability, in percent of the pot.
    """
    require_settings(target_pct, max_memory_mb, depth_limit, model)
    for name, count in (("max_iterations", max_iterations), ("threads", threads)):
        if count is not None and not (isinstance(count, Integral) and count > 0):
            raise InputError(f"{name} must be a whole number above 0, but is {count!r}")
    if algorithm not in get_args(Algorithm):
        raise InputError(f"algorithm must be {' or '.join(get_args(Algorithm))}, but is {algorithm!r}")
    spot = spot if isinstance(spot, Spot) else _read(spot)
    max_bytes = None if max_memory_mb is None else int(max_memory_mb * 1e6)
    try:
        endgame = _endgame(spot, depth_limit, Path(model) if model else None, max_bytes)
        solver, result, effort = solve_to_target(
            lambda precise: Solver(endgame, algorithm, threads or available_cores(), max_bytes, precise),
            # Plain CFR+ often needs more iterations than 16 bits can hold.
            target_pct < _PRECISE_BELOW_PCT or algorithm == "cfr+",
            target_pct,
            max_iterations or (USEFUL_ITERATIONS if depth_limit else _MOST_ITERATIONS),
            lambda done, reached: on_progress(done, reached.exploitability_pct) if on_progress else None,
        )
    except MemoryError:
        raise InputError(f"this spot needs more memory than is available: {LEANER_SPOT}") from None
    spent = int(effort["iterations"]), effort["cpu_s"], effort["wall_s"]
    return Solution(
        result.value_oop, result.exploitability_pct, float(target_pct), algorithm, *spent, spot, solver
    )


def require_settings(
    target_pct: float,
    max_memory_mb: float | None,
    depth_limit: bool,
    model: object,
    spell: Callable[[str], str] = str,
) -> None:
    """`spell` gives the name that the user knows a setting by."""
    if not (isinstance(target_pct, Real) and 0 <= target_pct < math.inf):
        raise InputError(f"{spell('target_pct')} must be finite and not negative, but is {target_pct!r}")
    if max_memory_mb is not None and not (isinstance(max_memory_mb, Real) and 0 < max_memory_mb < 1e12):
        raise InputError(
            f"{spell('max_memory_mb')} must be a positive number of megabytes, but is {max_memory_mb!r}"
        )
    if model is not None and not depth_limit:
        raise InputError(f"{spell('model')} needs {spell('depth_limit')}")


def _read(source: str | os.PathLike[str] | Mapping[str, Any]) -> Spot:
    if isinstance(source, str | os.PathLike):
        spot = load_spot(Path(source))
    else:
        try:
            text = json.dumps(source, default=_plain)
        except (TypeError, ValueError) as error:
            raise InputError(f"a spot is a path, or a mapping of what JSON can hold: {error}") from None
        spot = parse_spot(text, has_lines=False)
    for warning in spot.warnings:
        warnings.warn(warning, stacklevel=3)
    return spot


def _plain(value: object) -> object:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Mapping):
        return dict(value)
    raise TypeError(f"it has a {type(value).__name__}")


def _endgame(spot: Spot, depth_limit: bool, model: Path | None, max_bytes: int | None) -> Endgame:
    horizon, last_street = (horizon_for(spot, model), FLOP) if depth_limit else (None, RIVER)
    for lock in spot.locks:
        if lock.place.betting.street > last_street:
            line = ", ".join(lock.place.steps)
            raise InputError(f"the lock at {line!r} is past the flop, where a depth-limited solve ends")
    require_room(spot, max_bytes, last_street)
    tree = spot.tree(last_street)
    return Endgame(
        tree, spot.board, spot.ranges, spot.pot, horizon=horizon, habits=tuple(_habits(spot, tree))
    )


def _habits(spot: Spot, tree: Tree) -> Iterator[Habit]:
    # The last habit counts first, and a lock for one card is an exception to the one for all.
    for lock in sorted(spot.locks, key=lambda lock: len(lock.place.cards)):
        share = lock.fixed.sum(axis=1)
        policy = lock.fixed / np.where(share > 0, share, 1)[:, None]
        yield Habit(lock.place.node_in(tree), policy, np.minimum(share.round(12), 1), lock.place.cards)
