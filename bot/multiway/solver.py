"""Solving one street for any number of seats, with hands in classes and pairwise tables at the leaves.

Card removal is by pairs: a seat's class against each other seat's range, but not those against each other.
With more than two seats CFR promises no equilibrium, so `Solution.gains` says how near it came.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bot.jit import Array
from bot.jit.deadline import Deadline
from bot.jit.vector import MAX_ACTIONS
from bot.multiway import passes
from bot.multiway.passes import FOLLOW, RESPOND, Payoffs, Ranges, Strategy, Visits, Work
from bot.multiway.rows import BLOCK, padded_rows
from bot.multiway.tree import StreetTree

# Every class meets every other this often, so that no class's values are 0 over 0.
_LEAST_MEETING = 1e-5


@dataclass(frozen=True, slots=True, eq=False)
class Leaves:
    """How the pots are shared where the street ends. Tables are by own class and opposing class."""

    meets: Array
    """The share of the pairs of hands that have no card in common."""
    tables: Sequence[Array]
    """A class's share of a pot that it contests with only the other. With later bets, it may pass 0 or 1."""
    table_at: Array | int = 0
    """Which table holds, by row of `StreetTree.pots`, own seat and opposing seat. It is broadcast."""
    correlation: float = 0.0
    """Shares s and e against two seats become s * e / (1 - correlation * (1 - s) * (1 - e)) against both.

    0 treats the wins as independent, as on the river. 1 is Luce's rule, which suits the preflop. The
    shares of three or more seats are then stretched to sum to the pot.
    """
    extra: tuple[Array, Array] | None = None
    """Padded rows of chips to add, and by node and seat, which row. Row 0 is zeros. The caller may change the
    chips between iterations, and answers for the sum at those leaves: they are not stretched.
    """
    bunching: bool = False
    """Whether the other seats' ranges also thin each other, hand against range. It takes twice the time."""


@dataclass(frozen=True, slots=True, eq=False)
class Solution:
    """Immutable. Arrays are by node and class, and a row belongs to the action that leads to its node."""

    tree: StreetTree
    strategy: Array
    values: Array
    """The actor's net chips for the hand after that action, with a best response from there."""
    payoffs: Array
    """By seat: its mean net chips when all keep to the strategy."""
    gains: Array
    """By seat: the chips that a best response adds to that. It too keeps to the forced shares."""
    iterations: int

    def policy(self, node: int) -> Array:
        """A row for each class, and a column for each action."""
        children = self.tree.children(node)
        return self.strategy[children.start : children.stop].T

    def action_values(self, node: int) -> Array:
        """A row for each class, and a column for each action."""
        children = self.tree.children(node)
        return self.values[children.start : children.stop].T

    @property
    def size_bytes(self) -> int:
        return self.strategy.nbytes + self.values.nbytes + self.tree.size_bytes


class Solver:
    """Deterministic. Its kernels run on the caller's thread, and release the GIL."""

    def __init__(
        self,
        tree: StreetTree,
        leaves: Leaves,
        ranges: Array,
        forced: Array | None = None,
        start: Array | None = None,
        start_iterations: int = 20,
        forgetting: float = 0.3,
    ) -> None:
        """`ranges` is by seat and class: the weight of all the class's hands together. A seat that has folded
        may have only zeros, and then its cards do not count.

        `forced` is by node and class, and is broadcast: how often the action that leads to the node is taken
        whatever it pays. Those of one decision add up to 1 at most, which locks it.

        `start` is a strategy to start from, by node and class, which counts as `start_iterations` done.

        An iteration's regrets count by its number to the power `forgetting`. More is faster, but less steady.
        """
        self.tree, self.classes, self.iterations = tree, len(leaves.meets), 0
        if ranges.shape != (tree.seats, self.classes) or tree.nodes.child_count.max() > MAX_ACTIONS:
            raise ValueError("the kernels check no bounds, so the ranges and the actions must fit")
        has_range = ranges.sum(axis=1) > 0
        if (tree.nodes.in_hand[0] & ~has_range).any():
            raise ValueError("every seat in the hand needs a range")
        self._actors = np.array(
            [seat for seat in dict.fromkeys(tree.nodes.actor.tolist()) if seat >= 0], np.int64
        )
        self._head_start = 0 if start is None else start_iterations
        self._work = Work(
            tree.nodes,
            tree.pots,
            self._payoffs(leaves, has_range),
            self._strategy(forced, start, forgetting),
            self._ranges(ranges),
            self._visits(),
        )

    def iterate(self, iterations: int, deadline: Deadline | None = None, rare: float = 0.0) -> None:
        """Run this many more, or until the deadline, but at least one.

        A seat visits a line that the others take with a chance under `rare` only now and then, in
        proportion to that chance, and weighs it up to match. That adds noise, but no bias.
        """
        done, cell = self._head_start + self.iterations, (deadline or Deadline()).cell
        last = passes.iterate(self._work, self._actors, done, done + iterations, float(rare), cell)
        self.iterations = last - self._head_start

    def ranges(self) -> Ranges:
        """As the next iteration will play. These are the solver's own arrays."""
        passes.split_ranges(self._work, self._head_start + self.iterations + 1)
        return self._work.ranges

    def strategy(self) -> Array:
        """The average strategy, by node and class. Where no iteration has been, it is the starting one."""
        return self._average()[:, : self.classes]

    def solution(self) -> Solution:
        """It visits every node twice for each seat. Iterating may go on afterwards."""
        tree, strategy, work = self.tree, self._average(), self._work
        # The passes play `forced` as it stands, and share out the rest by the squares of the regrets.
        free = np.sqrt(np.maximum(strategy - work.strategy.forced, 0))
        frozen = work.strategy._replace(regrets=free, warmth=np.zeros(tree.size, np.float32))
        work = work._replace(
            strategy=frozen, ranges=self._ranges(work.ranges.weights[tree.size :, : self.classes])
        )
        values, means = np.zeros((tree.size, self.classes), np.float32), np.zeros((2, tree.seats))
        roots, has_range = work.ranges.weights[tree.size :].astype(float), work.payoffs.has_range
        meets = np.where(has_range[:, None], roots @ work.payoffs.tables[0], 1)
        for seat in np.flatnonzero(has_range).tolist():
            weights = roots[seat] * np.delete(meets, seat, axis=0).prod(axis=0)
            for row, mode in enumerate((FOLLOW, RESPOND)):
                count = passes.run_pass(work, seat, mode, 1, 0.0)
                means[row, seat] = weights @ work.visits.values[0] / weights.sum()
            slots = 1 + np.flatnonzero(tree.nodes.actor[tree.nodes.parent[work.visits.node[1:count]]] == seat)
            values[work.visits.node[slots]] = work.visits.values[slots, : self.classes]
        if not (np.isfinite(strategy).all() and np.isfinite(values).all()):
            raise FloatingPointError("the solution is not a number")
        gains = np.maximum(means[1] - means[0], 0)
        return Solution(tree, strategy[:, : self.classes], values, means[0], gains, self.iterations)

    def _average(self) -> Array:
        strategy = self._rows(self.tree.size)
        passes.average(self.tree.nodes, self._work.strategy, strategy)
        return strategy

    def _rows(self, count: int, values: Array | None = None) -> Array:
        rows = padded_rows(count, self.classes)
        if values is not None:
            rows[:, : self.classes] = values
        return rows

    def _payoffs(self, leaves: Leaves, has_range: Array) -> Payoffs:
        shape = len(self.tree.pots.node), self.tree.seats, self.tree.seats
        table_at = np.ascontiguousarray(np.broadcast_to(leaves.table_at, shape), np.int32) + np.int32(1)
        if table_at.min() < 1 or table_at.max() > len(leaves.tables):
            raise ValueError("a pot names a table that is not there")
        extra, extra_at = leaves.extra or (self._rows(1), np.zeros((1, self.tree.seats), np.int32))
        width = extra.shape[1]
        tables = self._rows((1 + len(leaves.tables)) * width).reshape(-1, width, width)
        meets = np.maximum(leaves.meets, _LEAST_MEETING)
        tables[0] = 1
        for table, shares in zip(tables, (1, *leaves.tables), strict=True):
            table[: self.classes, : self.classes] = (shares * meets).T
        return Payoffs(
            tables, table_at, float(leaves.correlation), leaves.bunching, has_range, extra, extra_at
        )

    def _strategy(self, forced: Array | None, start: Array | None, forgetting: float) -> Strategy:
        size = self.tree.size
        shares = self._rows(1) if forced is None else self._rows(size, forced)
        free = None if start is None else np.sqrt(np.maximum(start - shares[:, : self.classes], 0))
        return Strategy(
            self._rows(size, free),
            self._rows(size),
            shares,
            np.full(size, self._head_start, np.float32),
            float(forgetting),
        )

    def _ranges(self, ranges: Array) -> Ranges:
        size, rows, pots = self.tree.size, self.tree.size + self.tree.seats, len(self.tree.pots.node)
        weights = self._rows(rows)
        weights[size:, : self.classes] = ranges / np.maximum(ranges.sum(axis=1, keepdims=True), 1e-30)
        return Ranges(
            weights,
            np.ones(rows),
            self._rows(rows),
            np.ones(self.tree.seats, np.int64),
            np.zeros(size, np.int64),
            np.zeros(rows, bool),
            np.zeros(pots),
            np.zeros(pots, np.int64),
        )

    def _visits(self) -> Visits:
        size, seats = self.tree.size, self.tree.seats
        # Credits start evenly spread, so that rare lines take turns.
        credits = (np.arange(size * seats) * (math.sqrt(5) - 1) / 2 % 1).reshape(size, seats)
        return Visits(
            np.zeros(size, np.int64),
            np.zeros(size + 1, np.int64),
            np.zeros(size),
            np.zeros(size),
            self._rows(size),
            credits,
            self._rows(passes.SCRATCH_ROWS),
            np.zeros(self.classes + BLOCK, np.int64),
        )
