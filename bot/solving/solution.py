"""A solved spot."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from bot.endgame.solver import Solver
from bot.endgame.spot import Spot
from bot.poker.tree import DECISION
from bot.solving.line import follow_line
from bot.solving.view import View

SOLUTION_VERSION = 1


@dataclass(frozen=True, slots=True, eq=False)
class Solution:
    """It holds the solver's memory. Only one thread at a time may read strategies from it."""

    value_oop: float
    exploitability_pct: float
    target_pct: float
    algorithm: str
    iterations: int
    cpu_s: float
    """Of the iterations alone, like `wall_s`."""
    wall_s: float
    _spot: Spot = field(repr=False)
    _solver: Solver = field(repr=False)

    @property
    def target_reached(self) -> bool:
        return self.exploitability_pct <= self.target_pct

    def strategy(self, line: str = "") -> dict[str, Any]:
        """The decision after a line such as "check, bet 50, call, Kd", as the JSON result has it."""
        return self.view(line).as_json()

    def view(self, line: str) -> View:
        tree = self._solver.endgame.tree
        return View.at(follow_line(self._spot, tree, line), self._spot, tree, self._solver)

    def as_json(self, lines: Iterable[str] = ()) -> dict[str, Any]:
        """What `holdem solve --json` prints, with the decision after each of these lines."""
        endgame = self._solver.endgame
        return {
            "version": SOLUTION_VERSION,
            "value_oop": self.value_oop,
            "exploitability_pct": self.exploitability_pct,
            "depth_limited": endgame.horizon is not None,
            "locked": bool(self._spot.locks),
            "target_pct": self.target_pct,
            "target_reached": self.target_reached,
            "algorithm": self.algorithm,
            "iterations": self.iterations,
            "cpu_s": self.cpu_s,
            "wall_s": self.wall_s,
            "memory_bytes": self._solver.memory_bytes,
            "decision_nodes": int((endgame.tree.kind == DECISION).sum()),
            "strategy": None if self._spot.root.is_over else self.strategy(),
            "lines": [self.strategy(line) for line in ([lines] if isinstance(lines, str) else lines)],
        }
