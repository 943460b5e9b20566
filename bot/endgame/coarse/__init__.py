"""Solving one street in milliseconds, with hands in classes and a table of payoffs wherever it ends."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from bot.endgame.coarse.passes import BLOCK, Entry, Payoffs, Work, ascend, descend, iterate
from bot.jit import Array
from bot.jit.deadline import Deadline
from bot.jit.vector import aligned_zeros
from bot.poker.tree import CUT_OFF, FOLDED, Tree

_ITERATIONS_AT_ONCE = 25


@dataclass(frozen=True, slots=True, eq=False)
class Classes:
    """Tables have a row for each of seat 0's classes, and a column for each of seat 1's.

    Their size is a multiple of BLOCK, so the last classes may hold no hand.
    """

    of_hands: Array
    meets: Array
    """The share of the pairs of hands that have no card in common."""
    edges: Array
    """Seat 0's wins less its losses, when all the cards are dealt."""
    later: Callable[[int], Array] | None = None
    """What the later streets' bets add to the edges, once each seat has staked this much."""

    def __post_init__(self) -> None:
        if len(self.meets) % BLOCK or not self.meets.shape == self.edges.shape == (len(self.meets),) * 2:
            raise ValueError("the kernels check no bounds, so the tables must be square, and whole blocks")

    def totals(self, weights: Array) -> Array:
        return np.bincount(self.of_hands, weights, len(self.meets))


@dataclass(frozen=True, slots=True, eq=False)
class CoarseSolution:
    """Immutable. Arrays are by node and class."""

    tree: Tree
    classes: Classes
    strategy: Array
    """How often a class takes the action that leads to the node."""
    values: Array
    """Its net chips after that action, with a best response from there. Row 0 has any `alternatives`."""
    iterations: int
    exploitability_pct: float
    progress: Array | None = None
    """Where a solve stood when its deadline cut it off."""

    @property
    def is_finished(self) -> bool:
        return self.progress is None

    def policy(self, node: int) -> Array:
        """A row for each class."""
        children = self.tree.children(node)
        return self.strategy[children.start : children.stop].T

    def action_values(self, node: int) -> Array:
        """A row for each class."""
        children = self.tree.children(node)
        return self.values[children.start : children.stop].T

    def losses(self, node: int) -> Array:
        """What each class loses by the action that leads to the node, as a share of its worth."""
        parent = int(self.tree.parent[node])
        best = self.action_values(parent).max(axis=1)
        best = np.maximum(best, self.values[0]) if self.tree.child_count[parent] == 1 and not parent else best
        return np.asarray((best - self.values[node]) / _worths(self.tree, parent, best))

    @property
    def size_bytes(self) -> int:
        arrays = self.strategy, self.values, self.progress, *self.tree
        return sum(array.nbytes for array in arrays if array is not None)


def solve_coarsely(
    tree: Tree,
    classes: Classes,
    ranges: tuple[Array, Array],
    iterations: int,
    deadline: Deadline | None = None,
    alternatives: Array | None = None,
    forced: Array | None = None,
    resume: CoarseSolution | None = None,
) -> CoarseSolution:
    """`ranges` have a weight for each of the 1,326 hands.

    With `alternatives`, the root has one action, which was really taken, and they are what each class would
    have won by its best other one. The reply then leaves each class as little gain on that as it can, and
    the root's strategy says which classes come nearest to gaining: they are the range that took the action.

    `forced` is how often a class takes the action that leads to a node out of habit, whatever it pays. Those
    of one decision add up to less than 1. Row 0 is that sum at a root whose other actions the tree lacks.

    `resume` is an unfinished solution of the same problem. It ends as if it had never been cut off.
    """
    weights = np.array([classes.totals(each / each.sum()) for each in ranges], np.float32)
    payoffs, work = _payoffs(tree, classes, alternatives is not None), _start(tree, weights, forced)
    entry, done = _entry(tree, classes, weights, alternatives), 0
    changing = work.regrets, work.sums, work.strategy, work.weights, entry.values[None], entry.shares[None]
    if resume and resume.progress is not None:
        done, ends = resume.iterations, np.cumsum([len(array) for array in changing])
        for array, saved in zip(changing, np.split(resume.progress, ends[:-1]), strict=True):
            array[:] = saved
    while done < iterations:
        end = min(done + _ITERATIONS_AT_ONCE, iterations) if deadline else iterations
        iterate(tree, payoffs, entry, weights, work, done, end)
        done = end
        if deadline and deadline.seconds_left <= 0:
            break
    progress = np.concatenate(changing) if done < iterations else None
    _play_the_average(tree, work)
    values, gap = _best_responses(tree, classes, payoffs, work)
    if alternatives is not None:
        work.strategy[1], values[0] = np.minimum(entry.shares, 1), alternatives
    if not (np.isfinite(work.strategy).all() and np.isfinite(gap)):
        raise FloatingPointError("the solution is not a number")
    exploitability = max(0.0, 50 * gap / int(tree.spent[int(alternatives is not None)].sum()))
    return CoarseSolution(tree, classes, work.strategy.copy(), values, done, exploitability, progress)


def _start(tree: Tree, weights: Array, habits: Array | None) -> Work:
    width = weights.shape[1]
    regrets, sums, strategy, forced, reach, values = _zeros(6, tree.size, width)
    forced += 0 if habits is None else habits
    strategy[1:], reach[0] = 1 / tree.child_count[tree.parent[1:], None], 1
    return Work(
        regrets, sums, strategy, forced, reach, values, weights.copy(), np.zeros(width, int), _zeros(width)
    )


def _zeros(*shape: int) -> Array:
    return aligned_zeros(math.prod(shape), np.float32).reshape(shape)


def _payoffs(tree: Tree, classes: Classes, has_entry: bool) -> Payoffs:
    """Tables come in pairs, one for each seat: for folds, for showdowns, and for each stake at a cut-off."""
    stakes, pairs = tree.spent.min(axis=1), (tree.kind != FOLDED).astype(np.int64)
    edges = [classes.edges]
    if classes.later:
        goes_on = tree.kind == CUT_OFF
        distinct, places = np.unique(stakes[goes_on], return_inverse=True)
        pairs[goes_on] = 2 + places
        edges += [classes.edges + classes.later(stake) for stake in distinct.tolist()]
    tables = _zeros(1 + len(edges), 2, *classes.meets.shape)
    tables[0] = classes.meets
    for pair, edge in zip(tables[1:], edges, strict=True):
        np.multiply(edge, classes.meets, pair[1])
        pair[0] = pair[1].T
    seats = np.arange(2)[:, None]
    signs = np.where(tree.kind == FOLDED, np.where(tree.seat == seats, -1, 1), 1 - 2 * seats)
    # A table can have a bluff lose more than its stake to the few hands that call, which would hide its gain.
    may_give_up = has_entry & (seats == tree.seat[0]) & (pairs > 1) & (tree.parent == 1)
    return Payoffs(
        tables.reshape(-1, *classes.meets.shape), 2 * pairs + seats, 1.0 * signs * stakes, may_give_up
    )


def _entry(tree: Tree, classes: Classes, weights: Array, alternatives: Array | None) -> Entry:
    seat, (payoffs, values, shares) = int(tree.seat[0]), np.zeros((3, len(classes.meets)))
    scales = 1 / np.maximum(classes.meets @ weights[1 - seat], 1e-9).astype(float)
    if alternatives is None:
        return Entry(-1, payoffs, scales, payoffs, values, shares)
    return Entry(
        seat, payoffs + alternatives, scales, payoffs + _worths(tree, 0, alternatives), values, shares
    )


def _worths(tree: Tree, node: int, values: Array) -> Array:
    """What each class wins beyond a fold, and one stake."""
    return np.asarray(np.maximum(values + tree.spent[node, tree.seat[node]], 0) + int(tree.spent[node].max()))


def _play_the_average(tree: Tree, work: Work) -> None:
    """A class that the average never brings to a node follows its regrets there."""
    sums = work.sums[1:] + np.float32(1e-3) * work.strategy[1:]
    firsts = np.flatnonzero(np.diff(tree.parent[1:], prepend=-1))
    totals = np.add.reduceat(sums, firsts)
    work.strategy[1:] = sums / np.repeat(totals, tree.child_count[tree.parent[1:][firsts]], axis=0)


def _best_responses(tree: Tree, classes: Classes, payoffs: Payoffs, work: Work) -> tuple[Array, float]:
    """Each action's values, and what the two seats' best responses win together."""
    best, gap = np.zeros_like(work.values), 0.0
    for seat in (0, 1):
        own = 1 + np.flatnonzero(tree.seat[tree.parent[1:]] == seat)
        descend(tree, payoffs, work, seat, 0.0)
        ascend(tree, work, seat, 0.0)
        best[own] = work.values[own] / np.maximum(
            (work.reach[own] * work.weights[1 - seat]) @ classes.meets, 1e-9
        )
        gap += float(work.weights[seat] @ work.values[0])
    return best, gap / float(work.weights[0] @ classes.meets @ work.weights[1])
