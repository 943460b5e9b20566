"""Solving a flop, a turn or a river for up to nine seats, within any clock."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bot.endgame.values.run_outs import ROUND
from bot.jit import Array
from bot.jit.deadline import Deadline
from bot.multiway.classes import Classes, find_classes
from bot.multiway.later import LaterStreets, has_round
from bot.multiway.menus import Menu, fitting_tree
from bot.multiway.node import Node
from bot.multiway.rows import BLOCK
from bot.multiway.solver import Leaves, Solver
from bot.multiway.tree import StreetTree
from bot.poker.betting import CALL, Action, Betting
from bot.poker.cards import live_hands
from bot.poker.game import BOARD_SIZES, FLOP, RIVER, TURN, Game

Forced = Callable[[Betting], Array | None]
"""For each hand, how often the actor folds, calls and raises whatever it pays."""

# Each real action is forced on about this share of the hands, so that it has a range and an answer.
_TREMBLE = 0.03
# For leaves that are checked down. See `Leaves.correlation`.
_CORRELATION = {FLOP: 1.0, TURN: 0.55, RIVER: 0.0}
# A solve of n iterations is given a problem that takes about n * n / this many milliseconds.
_PACE = 40
_MOST_ITERATIONS, _MOST_MILLISECONDS = 400, 1500
# With several bet sizes, the solver's default now and then goes round in circles.
_FORGETTING = 0.15
_ON_TIME = 0.7
# These are run whatever the deadline, as fewer give nearly random play.
_LEAST_ITERATIONS = 8
# The time for these is kept from the later rounds.
_FAIR_ITERATIONS = 16


class _Plan(NamedTuple):
    tree: StreetTree
    later: Menu | None
    """None if the hand is checked down after this street."""
    classes: int
    run_outs: int
    batches: int
    period: int
    """The street's iterations for each of the later rounds'."""


def solve_postflop(
    root: Betting,
    board: tuple[int, ...],
    ranges: Sequence[Array],
    line: tuple[Action, ...] = (),
    iterations: int | None = None,
    deadline: Deadline | None = None,
    forced: Forced | None = None,
) -> Node:
    """The root's node, in a solve of the rest of its street that holds the real actions in `line`.

    `ranges` has a weight for each seat and hand at the root. Those of seats that have folded are not read.
    The nodes along the line and the one after it offer every kind of action. Deeper ones may not, so a later
    decision needs a solve of its own.

    It stops at the `iterations` or by the `deadline`, and the sooner of those sets the size of the problem.
    Without a deadline the result is always the same.
    """
    if root.is_over or root.street < FLOP or len(board) != BOARD_SIZES[root.street]:
        raise ValueError("a solve starts at a decision after the flop, and needs that street's board")
    most = _MOST_ITERATIONS if iterations is None else max(iterations, 1)
    deadline = deadline or Deadline()
    seconds = deadline.seconds_left
    plan = _plan(root, line, max(min(most**2 / _PACE, _MOST_MILLISECONDS, 1000 * seconds), 0.0))
    weights = _live_ranges(root, board, ranges)
    classes = find_classes(board, weights[list(root.in_hand)], plan.classes, plan.run_outs)
    # On a slow or busy core, setting up the later rounds would leave no time to iterate.
    is_behind = deadline.seconds_left < _ON_TIME * seconds
    later = (
        LaterStreets(plan.tree, classes, plan.later, plan.batches) if plan.later and not is_behind else None
    )
    correlation, extra = (0.0, later.extra) if later else (_CORRELATION[root.street], None)
    leaves = Leaves(classes.meets, [classes.shares], 0, correlation, extra, bunching=len(root.in_hand) > 2)
    shares = _forced_shares(plan.tree, classes, weights, line, forced)
    solver = Solver(
        plan.tree,
        leaves,
        np.array([classes.totals(each) for each in weights]),
        shares,
        forgetting=_FORGETTING,
    )
    _iterate(solver, later, plan.period, most, deadline)
    return Node(solver.solution(), classes.of_hands)


def warm_up() -> None:
    """Compile every kernel that `solve_postflop` can reach."""
    root = Betting.start(Game.table([300] * 3))
    while root.street < TURN:
        root = root.after(CALL)
    solve_postflop(root, (0, 5, 10, 15), [live_hands(())] * 3, iterations=80)


def _plan(root: Betting, line: tuple[Action, ...], milliseconds: float) -> _Plan:
    """The figures fit a core that builds a node in 25 microseconds. A slower one runs fewer iterations."""
    tree, later = fitting_tree(root, line, 130 + 7 * milliseconds)
    later = later if has_round(tree).any() else None
    # An iteration's cost at a node grows with the seats, and with the square of the classes.
    microseconds = (
        1000 * math.sqrt(milliseconds / _PACE) / (tree.size * len(root.in_hand) * (3 if later else 1))
    )
    blocks = min(max(round(math.sqrt(microseconds / 0.06)), 1), 2 if milliseconds < 20 else 4 if later else 6)
    batches, period = (1, 1) if milliseconds < 50 else (2, 2) if milliseconds < 400 else (3, 2)
    return _Plan(tree, later, BLOCK * blocks, ROUND * batches, batches, period)


def _live_ranges(root: Betting, board: tuple[int, ...], ranges: Sequence[Array]) -> Array:
    """A seat whose range the board has emptied may hold anything."""
    live = live_hands(board)
    weights = np.zeros((len(root.spent), len(live)))
    for seat in root.in_hand:
        held = ranges[seat] * live
        weights[seat] = held / held.sum() if held.any() else live / live.sum()
    return weights


def _forced_shares(
    tree: StreetTree, classes: Classes, weights: Array, line: tuple[Action, ...], forced: Forced | None
) -> Array:
    """By node and class. A kind of action that a decision lacks becomes a call."""
    shares, real = np.zeros((tree.size, len(classes.meets))), [0]
    for action in line:
        real.append(tree.children(real[-1])[tree.actions(real[-1]).index(action)])
    for node in np.flatnonzero(tree.nodes.actor >= 0).tolist() if forced else ():
        if forced and (by_hand := forced(tree.states[node])) is not None:
            held = weights[tree.nodes.actor[node]] + 1e-6 * classes.pool
            for kind, column in zip(("fold", "call", "raise"), by_hand.T, strict=True):
                alike = _of_kind(tree, node, kind) or _of_kind(tree, node, "call")
                taken = [child for child in alike if child in real] or alike
                shares[taken] += classes.totals(held * column) / classes.totals(held) / len(taken)
    # Even a careless player puts chips in more often with a good hand.
    strength = classes.shares @ classes.totals(classes.pool) / classes.pool.sum()
    for node, child in pairwise(real):
        pays = tree.states[node].verb(tree.moves[child]) in ("call", "raise")
        free = np.maximum(1 - shares[tree.children(node)].sum(axis=0), 0)
        shares[child] += free * _TREMBLE * (0.2 + 1.6 * (strength if pays else 1 - strength))
    return shares


def _of_kind(tree: StreetTree, node: int, kind: str) -> list[int]:
    return [child for child in tree.children(node) if tree.moves[child].kind == kind]


def _iterate(
    solver: Solver, later: LaterStreets | None, period: int, iterations: int, deadline: Deadline
) -> None:
    """It leaves the time of a few iterations for reading the solution."""
    street_seconds = round_seconds = each = 0.0
    while solver.iterations < iterations:
        left, reserved = deadline.seconds_left, each * max(_FAIR_ITERATIONS - solver.iterations, period + 5)
        if later and left > round_seconds + reserved:
            later.iterate(solver.ranges())
            round_seconds = left - deadline.seconds_left
        left = deadline.seconds_left
        solver.iterate(min(period, iterations - solver.iterations))
        street_seconds += left - deadline.seconds_left
        each = street_seconds / solver.iterations
        if solver.iterations >= _LEAST_ITERATIONS and deadline.seconds_left < 0.003 + each * (period + 5):
            break
    if later:
        later.settle()
