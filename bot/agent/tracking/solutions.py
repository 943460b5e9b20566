"""Where a hand stands in a solution, of either solver."""

from dataclasses import dataclass, replace
from typing import Self

from bot.endgame.coarse import CoarseSolution
from bot.endgame.solver import Solver
from bot.jit import Array
from bot.poker.betting import Action, Betting
from bot.poker.tree import Tree, effective


@dataclass(frozen=True, slots=True)
class Solved:
    """A node of a solution for every hand, which the bot may go on improving."""

    solver: Solver
    node: int = 0

    @property
    def tree(self) -> Tree:
        return self.solver.endgame.tree

    def after(self, betting: Betting, action: Action) -> Self | None:
        child = self.tree.follow([effective(betting, action)], self.node)
        return None if child is None else replace(self, node=child)

    def dealt(self, board: tuple[int, ...]) -> tuple[int, ...]:
        """The cards that have fallen since the solution's root."""
        return board[len(self.solver.endgame.board) :]

    def policy(self, board: tuple[int, ...]) -> Array:
        return self.solver.policy(self.node, self.dealt(board))


@dataclass(frozen=True, slots=True)
class Coarse:
    """A node of one street's solution for classes of hands."""

    solution: CoarseSolution
    node: int = 0

    @property
    def tree(self) -> Tree:
        return self.solution.tree

    def after(self, betting: Betting, action: Action) -> Self | None:
        child = self.tree.follow([effective(betting, action)], self.node)
        return None if child is None else replace(self, node=child)

    def policy(self, board: tuple[int, ...]) -> Array:
        return self.solution.policy(self.node).take(self.solution.classes.of_hands, axis=0)

    def losses(self) -> Array:
        """What each hand loses by the action that led here, as a share of its worth."""
        return self.solution.losses(self.node).take(self.solution.classes.of_hands)
