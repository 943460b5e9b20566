"""Where a hand stands in a solution, whichever solver made it."""

import copy
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from bot.endgame.coarse import CoarseSolution
from bot.endgame.solver import Solver
from bot.jit import Array
from bot.poker.betting import Action, Betting
from bot.poker.tree import Tree, effective

# A hand that takes an action less often than this does so only because the solve was short.
_NOISE = 0.01
# An action that a strategy seldom takes is read like its other ways of staying in the hand, by this much.
_LIKENESS = 0.02
# A coarse solution picks sharply among actions of nearly equal value, and an opponent picks otherwise. So
# this much of a reading goes by value, where losing this share of its worth makes a hand e times rarer.
_BY_VALUE, _TOLERATED_LOSS = 0.75, 0.04


@dataclass(frozen=True, slots=True, kw_only=True)
class SolutionNode(ABC):
    node: int = 0

    @property
    @abstractmethod
    def tree(self) -> Tree: ...

    @property
    @abstractmethod
    def size_bytes(self) -> int: ...

    @abstractmethod
    def policy(self, board: tuple[int, ...]) -> Array:
        """A row for each of the 1,326 hands."""

    @property
    def actions(self) -> tuple[Action, ...]:
        return self.tree.actions(self.node)

    def after(self, betting: Betting, action: Action) -> Self | None:
        child = self.tree.follow([effective(betting, action)], self.node)
        return None if child is None else replace(self, node=child)

    def softened(self, likelihood: Array, weights: Array) -> Array:
        """That of the action that led here, for an opponent who is not this solver."""
        return likelihood


@dataclass(frozen=True, slots=True)
class HandNode(SolutionNode):
    """In a solution for every hand, which the bot may go on improving."""

    solver: Solver

    @property
    def tree(self) -> Tree:
        return self.solver.endgame.tree

    @property
    def size_bytes(self) -> int:
        return self.solver.memory_bytes

    def policy(self, board: tuple[int, ...]) -> Array:
        return self.solver.policy(self.node, self.dealt(board))

    def dealt(self, board: tuple[int, ...]) -> tuple[int, ...]:
        """The cards that have fallen since the solution's root."""
        return board[len(self.solver.endgame.board) :]

    def copy(self) -> "HandNode":
        return copy.deepcopy(self, {id(self.solver.endgame): self.solver.endgame})


@dataclass(frozen=True, slots=True)
class ClassNode(SolutionNode):
    """In one street's solution for classes of hands."""

    solution: CoarseSolution

    @property
    def tree(self) -> Tree:
        return self.solution.tree

    @property
    def size_bytes(self) -> int:
        return self.solution.size_bytes

    def policy(self, board: tuple[int, ...]) -> Array:
        return self.solution.policy(self.node).take(self.solution.classes.of_hands, axis=0)

    def softened(self, likelihood: Array, weights: Array) -> Array:
        losses = self.solution.losses(self.node).take(self.solution.classes.of_hands)
        by_value = np.exp(np.minimum(losses[weights > 0].min() - losses, 0) / _TOLERATED_LOSS)
        scaled = by_value * (weights @ likelihood) / (weights @ by_value)
        return np.asarray((1 - _BY_VALUE) * likelihood + _BY_VALUE * scaled)


def likelihood_in(policy: Array, actions: tuple[Action, ...], taken: int) -> Array:
    """How often each hand takes the action in that column."""
    kinds = ("raise",) if actions[taken].kind == "raise" else ("call", "raise")
    likelihood, alike = policy[:, taken], np.array([action.kind in kinds for action in actions])
    return np.asarray(likelihood * (likelihood > _NOISE) + _LIKENESS * (policy @ alike))
