"""Solving the rest of the preflop for the real stacks, antes and bets."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bot.jit import Array
from bot.jit.deadline import Deadline
from bot.multiway.preflop.blueprint import PreflopBlueprint
from bot.multiway.preflop.leaves import HANDS_IN_CLASS, PotShares, by_class
from bot.multiway.preflop.menu import KINDS, Option, entered_seats, has_entered, letter_of, options
from bot.multiway.preflop.start import copy_blueprint, guess
from bot.multiway.preflop.tree import CROWD, PreflopTree, Stem, grow_tree
from bot.multiway.solver import Solver
from bot.poker.betting import FOLD, Action, Betting
from bot.poker.cards import HAND_COUNT

Forced = Callable[[Betting], Array | None]
"""How often each of the actor's hands folds, calls and raises whatever it pays, if that is known."""

LEAST_ITERATIONS = 12
"""A solve that is cut off sooner plays worse than the blueprint."""

_ENOUGH_ITERATIONS, _MOST_ITERATIONS = 25, 300
# One more iteration and finding the values take as long as this many iterations.
_LAST_STEPS = 5
_LEANEST_TREE = 0.03
# The iterations that a start counts as.
_GUESS_WORTH, _BLUEPRINT_WORTH = 10, 25
# A hand that a raiser would fold weighs as much as its likeliest, up to this. More would slow the solve.
_STRAY_WEIGHT = 8 / HAND_COUNT
# Where the blueprint is silent, a raiser would fold this share of all hands.
_WEAKEST = 0.35
# Rarer decisions are not worth asking `Forced` about.
_FORCED_REACH = 0.01


class Effort(NamedTuple):
    rarest: float
    """Of the lines that branch."""
    visits: int
    """The tree's cost times the iterations."""
    is_hedged: bool = True


class Play(NamedTuple):
    """One solved decision. Arrays are by action and class."""

    actions: tuple[Action, ...]
    policy: Array
    values: Array
    """Net chips for the hand."""
    iterations: int
    is_finished: bool = True


@dataclass(frozen=True, slots=True, eq=False)
class LiveSolver:
    shares: PotShares
    blueprint: PreflopBlueprint | None

    def solve(
        self,
        betting: Betting,
        offered: list[Option],
        ranges: Array,
        effort: Effort,
        deadline: Deadline,
        forced: Forced | None = None,
    ) -> Play:
        """`ranges` is by seat and class, and each row sums to 1.

        A hedged solve starts where the last raise was made. The raiser must make it with the range that was
        read, and may with the hands that it would fold. So the reply lets no such bluff gain.
        """
        began = time.perf_counter()
        tree, path = _affordable_tree(betting, offered, effort), [0]
        root = tree.street.states[0]
        for action in betting.streets[0][len(root.streets[0]) :]:
            path.append(tree.street.after(path[-1], action) or 0)
        ranges, start, worth = ranges.copy(), guess(tree, self.shares.ranks, ranges), _GUESS_WORTH
        if self.blueprint and tree.lines[path[-1]] in (rows := self.blueprint.rows_near(betting)):
            copy_blueprint(start, tree, self.blueprint, rows)
            worth = _BLUEPRINT_WORTH
        shares = _forced_shares(tree, betting.actor, forced) if forced else np.zeros_like(start)
        if root is not betting:
            shares[1], shares[2] = 0, self._widen(root, ranges[root.actor])
            start[1], start[2] = 1 - shares[2], shares[2]
            for node in path[1:-1]:
                if len(tree.street.children(node)) > 1:
                    ranges[tree.street.nodes.actor[node]] = HANDS_IN_CLASS
        ranges[list(root.out)] = 0
        solver = Solver(tree.street, self.shares.leaves(tree.street), ranges, shares, start, worth)
        count = min(max(effort.visits // tree.cost, LEAST_ITERATIONS), _MOST_ITERATIONS)
        _iterate(solver, count, deadline, time.perf_counter() - began)
        solution, node = solver.solution(), path[-1]
        policy, values = solution.policy(node).T.copy(), solution.action_values(node).T.copy()
        return Play(tree.street.actions(node), policy, values, solver.iterations, solver.iterations == count)

    def _widen(self, root: Betting, weights: Array) -> Array:
        """Add the hands that the raiser would fold to its range, and give the share that was in it."""
        like = self.blueprint.like(root) if self.blueprint else None
        folds = like.policy[0] if like else self.shares.ranks < _WEAKEST
        read = weights.copy()
        level = min(_STRAY_WEIGHT, float((weights / HANDS_IN_CLASS).max()))
        np.maximum(read, level * folds * HANDS_IN_CLASS, out=weights)
        return np.asarray(np.divide(read, weights, out=np.ones_like(read), where=weights > 0))


def _affordable_tree(betting: Betting, offered: list[Option], effort: Effort) -> PreflopTree:
    crowding = max(len(entered_seats(betting)) - CROWD, 0)
    root = _before_last_raise(betting) if effort.is_hedged and not crowding else betting
    stem, rarest = _stem(root, betting, offered), effort.rarest * 2**crowding
    tree = grow_tree(root, stem, rarest, betting.actor)
    # A leaner tree than this would leave out the first answers to a raise, and only a crowd is worth that.
    leanest = 1.0 if crowding else _LEANEST_TREE
    while (excess := _ENOUGH_ITERATIONS * tree.cost / effort.visits) > 1 and rarest < leanest:
        rarest = min(rarest * max(excess**2, 2), leanest)
        tree = grow_tree(root, stem, rarest, betting.actor)
    return tree


def _before_last_raise(betting: Betting) -> Betting:
    """Or this decision, if there is no raise by a seat that could have folded."""
    raised = [before for before, action in betting.replay() if action.kind == "raise"]
    return raised[-1] if raised and raised[-1].to_call else betting


def _stem(root: Betting, betting: Betting, offered: list[Option]) -> Stem:
    """The real actions from the root to the decision, and there the `offered` ones."""
    history = betting.streets[0]

    def stem(state: Betting) -> list[tuple[Option, float]] | None:
        done = state.streets[0]
        if done != history[: len(done)]:
            return None
        if len(done) == len(history):
            # After a fold, only a bluff's gain is still of interest.
            reaches = {"f": 0.0 if root is betting else 0.3, "c": 1.0, "r": 1.0, "a": 0.5}
            return [(option, reaches[option.letter]) for option in offered]
        action = history[len(done)]
        real = Option(letter_of(state, action), action, 1.0)
        if state is root:
            return [(Option("f", FOLD, 1.0), 0.0), (real, 1.0)]
        if action == FOLD and state.to_call and not has_entered(state):
            # A bluff ran the risk that this seat had a hand.
            fold, *others = options(state)
            return [(fold, 1.0), (others[min(1, len(others) - 1)], 0.0)]
        return [(real, 1.0)]

    return stem


def _forced_shares(tree: PreflopTree, own_seat: int, forced: Forced) -> Array:
    street = tree.street
    shares = np.zeros((street.size, len(HANDS_IN_CLASS)), np.float32)
    for node in tree.decisions.tolist():
        if street.nodes.actor[node] != own_seat and tree.reaches[node] >= _FORCED_REACH:
            if (by_hand := forced(street.states[node])) is None:
                continue
            by_kind = dict(zip(KINDS, by_class(by_hand.T) / HANDS_IN_CLASS, strict=True))
            for child in street.children(node):
                shares[child] = by_kind.pop(street.moves[child].kind, 0)
    return shares


def _iterate(solver: Solver, count: int, deadline: Deadline, setting_up: float) -> None:
    """It leaves time to finish, which on a busy machine grows as the time for setting up did."""
    began = time.perf_counter()
    solver.iterate(1)
    while solver.iterations < count:
        each = (time.perf_counter() - began) / solver.iterations
        steps = (deadline.seconds_left - setting_up / 2) / each / _LAST_STEPS
        if steps < 1:
            return
        solver.iterate(min(int(steps), count - solver.iterations), deadline)
