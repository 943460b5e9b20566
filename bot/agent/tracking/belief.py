"""What the bot believes at one point of a hand, and how each action changes that."""

from dataclasses import dataclass, replace
from itertools import chain
from typing import Self

import numpy as np

from bot.agent.tracking.blueprint_place import Course
from bot.agent.tracking.leaks import Leaks, by_hand
from bot.agent.tracking.solutions import Coarse, Solved
from bot.agent.tracking.spots import KINDS, strengths
from bot.blueprint.blueprint import Blueprint
from bot.jit import Array
from bot.poker.betting import Action, Betting
from bot.poker.cards import HAND_COUNT, live_hands
from bot.poker.game import BOARD_SIZES, Game
from bot.poker.hand import Hand
from bot.poker.tree import CALL_MOVE, Tree

# Opponents take lines that we never would, and a replica may see a history that it would not have played.
# So every hand keeps this share of the range's mean likelihood.
_OPPONENT_FLOOR, _OWN_FLOOR = 0.02, 0.001
# An action that is rarer than this says little about the hand that took it.
_RARE = 1e-3
# A hand that takes an action less often than this does so only because the solve was short.
_NOISE = 0.01
# A coarse solution picks sharply among actions of nearly equal value, and an opponent picks otherwise. So
# this much of a reading goes by value, where losing this share of its worth makes a hand e times rarer.
_BY_VALUE, _TOLERATED_LOSS = 0.75, 0.04


@dataclass(frozen=True, slots=True)
class Position:
    """Public knowledge only: nothing here depends on the bot's cards."""

    betting: Betting
    board: tuple[int, ...]
    ranges: tuple[Array, Array]
    course: Course
    solved: Solved | None = None
    coarse: Coarse | None = None
    leaks: Leaks | None = None

    @classmethod
    def start(cls, game: Game, blueprint: Blueprint, leaks: Leaks | None = None) -> Self:
        uniform = np.full(HAND_COUNT, 1 / HAND_COUNT)
        return cls(Betting.start(game), (), (uniform, uniform), Course(blueprint), leaks=leaks)

    def leads_to(self, hand: Hand) -> bool:
        """Whether the hand stands here now, or did earlier."""
        own, other = (list(chain(*betting.streets)) for betting in (self.betting, hand.betting))
        return own == other[: len(own)] and self.board == hand.board[: len(self.board)]

    def after_own(self, action: Action, likelihood: Array, full_board: tuple[int, ...]) -> "Position":
        """`likelihood` is how often each hand took this action, in the policy that the bot really played."""
        course = self.course.after_own(self.betting, action)
        return self._after(action, likelihood, _OWN_FLOOR, course, full_board)

    def after_opponent(
        self, action: Action, course: Course, full_board: tuple[int, ...]
    ) -> "Position | None":
        """By a solution that has the action, else by the blueprint's `course` after it, else None."""
        for solution in (self.solved, self.coarse):
            if solution and (child := solution.after(self.betting, action)):
                likelihood = _likelihood(solution.tree, child.node, solution.policy(self.board))
                if isinstance(child, Coarse) and not self.leaks:
                    likelihood = _softened(likelihood, child.losses(), self.ranges[self.betting.actor])
                course = replace(course, translations=self.course.translations, chance=1.0)
                return self._after(action, likelihood, _OPPONENT_FLOOR, course, full_board)
        node, blueprint = self.course.node_at(self.betting), course.blueprint
        if node is None or course.node is None:
            return None
        likelihood = _likelihood(blueprint.tree, course.node, blueprint.policy(node, self.board))
        if self.leaks:
            forced = by_hand(self.leaks.at(self.betting), strengths(self.board, blueprint))
            likelihood = forced[:, KINDS.index(action.kind)] + (1 - forced.sum(axis=1)) * likelihood
        return self._after(action, likelihood, _OPPONENT_FLOOR, course, full_board)

    def unread(self, betting: Betting) -> "Position":
        """A later point of this street, as if the actions up to it had said nothing."""
        return Position(betting, self.board, self.ranges, replace(self.course, node=None), leaks=self.leaks)

    def _after(
        self, action: Action, likelihood: Array, floor: float, course: Course, full_board: tuple[int, ...]
    ) -> "Position":
        actor, betting = self.betting.actor, self.betting.after(action)
        ranges, weighted = list(self.ranges), self.ranges[actor] * likelihood
        weighted += floor * max(float(weighted.sum()), _RARE) * ranges[actor]
        ranges[actor] = weighted / weighted.sum()
        board = full_board[: BOARD_SIZES[betting.street]]
        solved = self.solved and self.solved.after(self.betting, action)
        coarse = self.coarse and self.coarse.after(self.betting, action)
        if betting.street > self.betting.street:
            course, coarse = course.at_new_street(betting, actor if self.betting.to_call else None), None
            left = np.array(ranges) * live_hands(board)
            ranges = list(left / left.sum(axis=1, keepdims=True))
        return Position(betting, board, (ranges[0], ranges[1]), course, solved, coarse, self.leaks)


def _likelihood(tree: Tree, taken: int, policy: Array) -> Array:
    """An action that the strategy seldom takes is read like its other ways of staying in the hand."""
    children = tree.children(tree.parent[taken])
    likelihood, moves = policy[:, taken - children.start], tree.move[children]
    alike = moves > CALL_MOVE if tree.move[taken] > CALL_MOVE else moves >= CALL_MOVE
    return np.asarray(likelihood * (likelihood > _NOISE) + _OPPONENT_FLOOR * (policy @ alike))


def _softened(likelihood: Array, losses: Array, weights: Array) -> Array:
    by_value = np.exp(np.minimum(losses[weights > 0].min() - losses, 0) / _TOLERATED_LOSS)
    scaled = by_value * (weights @ likelihood) / (weights @ by_value)
    return np.asarray((1 - _BY_VALUE) * likelihood + _BY_VALUE * scaled)
