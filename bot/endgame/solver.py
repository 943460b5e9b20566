"""Range-against-range CFR+ with exact card removal and no card abstraction."""

import math
import time
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from bot.endgame import schedule
from bot.endgame.endgame import Endgame, Horizon
from bot.endgame.habits import Habits
from bot.endgame.kernels import passes
from bot.endgame.kernels.bucketed import copy_tables
from bot.endgame.kernels.cut_off import CutOff
from bot.endgame.kernels.habit_tables import HabitTables
from bot.endgame.kernels.layout import AVERAGE, BEST_RESPONSE, Layout, chip_unit
from bot.endgame.kernels.team import helping
from bot.endgame.kernels.views import by_hand, listed, read_node
from bot.endgame.values.network import Network, layer_shapes
from bot.errors import InputError
from bot.jit import Array
from bot.jit.deadline import Deadline
from bot.jit.vector import has_half_floats
from bot.poker.betting import CALL, Betting
from bot.poker.cards import HAND_COUNT, live_hands, unblocked_weight
from bot.poker.game import BOARD_SIZES, FLOP, RIVER, TURN, Game
from bot.poker.tree import DECISION, Menu, build_tree
from bot.system.memory import available_memory, require_memory

_NO_DEADLINE = Deadline()


class Evaluation(NamedTuple):
    value_oop: float
    """Seat 0's net chips when both play the average strategy."""
    exploitability_pct: float
    """The mean of the two exact best-response values, in percent of the pot."""


class Solver:
    """One endgame's regrets and average strategy. Only one thread at a time may call it.

    Where a method takes `cards`, they are the cards dealt since the root, in order. Weights and policies
    that are passed in must have any suit symmetry that the board, the ranges and the habits have.
    Strategies are given as they are played, habits included, and a best response keeps its seat's habits.
    """

    def __init__(
        self,
        endgame: Endgame,
        algorithm: schedule.Algorithm = "dcfr",
        threads: int = 1,
        max_bytes: int | None = None,
        precise: bool = False,
    ) -> None:
        """`precise` stores 32-bit numbers and not 16-bit ones, for targets under 0.05% of the pot."""
        self.endgame, self._algorithm, self._power = endgame, algorithm, schedule.POWER[algorithm]
        self.threads = threads if len(endgame.board) < BOARD_SIZES[RIVER] else 1
        self.iterations, self.cpu_s, self.wall_s = 0, 0.0, 0.0
        self._ranges, self._settled_at = _normalized(endgame), -1
        self._unit, self._stakes = chip_unit(endgame), endgame.stakes()
        half = has_half_floats() and not precise
        self._habits = Habits(endgame)
        layout = Layout(endgame, self._habits, algorithm, self.threads, np.uint16 if half else np.float32)
        habit_tables = HabitTables(self._habits, self._habits.rules, endgame.tree, layout)
        self.memory_bytes = layout.size_bytes + habit_tables.size_bytes
        room = available_memory() if max_bytes is None else max_bytes
        require_memory(self.memory_bytes, room)
        self._boards, self._state = layout.boards, habit_tables.install(layout.allocate())
        self._layout = layout
        self.cut_off = CutOff(endgame, self._state) if endgame.horizon else None
        self._leaves = self.cut_off.leaves if self.cut_off else None
        self.memory_bytes += self.cut_off.size_bytes if self.cut_off else 0
        require_memory(self.memory_bytes, room)
        self._starts = np.zeros((2, passes.START_ROWS, self._boards.width), np.float32)
        for seat in (0, 1):
            self._starts[seat, passes.RANGE] = listed(self._state, self._ranges[seat], 0, seat)
        if gadget := endgame.gadget:
            above_fold = (gadget.payoffs + self._stakes[0, gadget.seat]) / self._unit
            payoffs = above_fold * unblocked_weight(self._ranges[1 - gadget.seat])
            self._starts[gadget.seat, passes.PAYOFF] = listed(self._state, payoffs, 0, gadget.seat)
            self._starts[gadget.seat, passes.BOUND] = listed(self._state, gadget.bound, 0, gadget.seat)
        self._progress = np.array([(1, 0, [weights.max() for weights in self._ranges])], passes.PROGRESS)

    def iterate(self, count: int, deadline: Deadline = _NO_DEADLINE) -> None:
        """Run this many iterations, or as many as end before the deadline."""
        gadget_seat = self.endgame.gadget.seat if self.endgame.gadget else -1
        steps = schedule.steps(self._algorithm, self.iterations, count)
        with helping(self._state, self._leaves, self.threads):
            wall, cpu = time.perf_counter(), time.process_time()
            done = passes.iterate(
                self._state, self._leaves, self._starts, gadget_seat, steps, self._progress, deadline.cell
            )
            self.wall_s += time.perf_counter() - wall
            self.cpu_s += time.process_time() - cpu
        self.iterations += done
        if self.cut_off:
            self.cut_off.check()

    def solve(
        self,
        target_pct: float,
        max_iterations: int = 100_000,
        on_progress: Callable[[int, Evaluation], None] | None = None,
    ) -> Evaluation:
        """Iterate until the exploitability is at most the target."""
        count = 8
        with helping(self._state, self._leaves, self.threads):
            while True:
                self.iterate(min(count, max_iterations - self.iterations))
                result = self.evaluate()
                if on_progress:
                    on_progress(self.iterations, result)
                if result.exploitability_pct <= target_pct or self.iterations >= max_iterations:
                    return result
                count = iterations_to_check(self.iterations, result.exploitability_pct, target_pct)

    def evaluate(self) -> Evaluation:
        value = self._ranges[0] @ self._values(0, AVERAGE, 0, (), self._ranges[1]) / self._pairs()
        return Evaluation(float(value), self.exploitability_pct())

    def exploitability_pct(self) -> float:
        """With a gadget, this is the exploitability of the game that includes it."""
        gadget, total = self.endgame.gadget, 0.0
        entered = self.ranges(0)
        for seat in (0, 1):
            values = self._values(seat, BEST_RESPONSE, 0, (), entered[1 - seat])
            if gadget:
                payoffs = gadget.payoffs * unblocked_weight(self._ranges[1 - gadget.seat])
                if seat == gadget.seat:
                    values = values + (1 - gadget.bound) * np.maximum(payoffs - values, 0)
                else:
                    total -= float((self._ranges[gadget.seat] - entered[gadget.seat]) @ payoffs)
            total += float(self._ranges[seat] @ values)
        return float(np.maximum(0, 50 * total / self._pairs() / self.endgame.pot))

    def strategy(self, node: int, cards: Sequence[int] = ()) -> Array:
        """The average strategy: a row for each of the 1,326 hands, uniform for those that never get here."""
        return self._habits.played(node, cards, _shares(self._read(self._state.sums, node, cards)))

    def policy(self, node: int, cards: Sequence[int] = ()) -> Array:
        """The strategy to play. Hands that the average all but never brings here follow their regrets."""
        seat = self.endgame.tree.seat[node]
        current = _shares(self._read(self._state.regrets, node, cards) ** self._power)
        full_sum = self._progress["total_weight"] * self._ranges[seat] / self._ranges[seat].max()
        free = _shares(self._read(self._state.sums, node, cards) + 1e-4 * full_sum[:, None] * current)
        return self._habits.played(node, cards, free)

    def ranges(self, node: int, cards: Sequence[int] = ()) -> tuple[Array, Array]:
        """Each seat's weights at the node. At the root they sum to 1, less what takes a gadget's payoff."""
        tree, live = self.endgame.tree, live_hands(cards)
        weights = [self._ranges[0] * live, self._ranges[1] * live]
        if (gadget := self.endgame.gadget) and self.iterations:
            entering = self._starts[gadget.seat, passes.SUM_IN] / self._progress["total_weight"]
            weights[gadget.seat] *= by_hand(self._state, entering, 0, gadget.seat)
        while node:
            child, node = node, int(tree.parent[node])
            weights[tree.seat[node]] *= self.strategy(node, cards)[:, child - tree.first_child[node]]
        return weights[0], weights[1]

    def action_values(self, node: int, cards: Sequence[int] = ()) -> Array:
        """Each hand's net chips after each action, or 0 where it cannot meet the other range."""
        seat = int(self.endgame.tree.seat[node])
        cards = self._dealt_by(node, cards)
        opponent = self.ranges(node, cards)[1 - seat]
        children = self.endgame.tree.children(node)
        return np.column_stack([self.hand_values(seat, child, cards, opponent, False) for child in children])

    def hand_values(self, seat: int, node: int, cards: Sequence[int], opponent: Array, best: bool) -> Array:
        """The net chips of a seat's hands at a node, against the opponent's strategy and these weights.

        The seat plays a best response, or its average strategy. `cards` may lack the next street's card.
        """
        total = opponent.sum()
        if total <= 0:
            return np.zeros(HAND_COUNT)
        facing = unblocked_weight(opponent / total)
        values = self._values(seat, BEST_RESPONSE if best else AVERAGE, node, cards, opponent / total)
        return np.asarray(np.divide(values, facing, out=np.zeros(HAND_COUNT), where=facing > 1e-6))

    def lock(self, node: int, policy: Array) -> None:
        """Fix the strategy at a node of the first street: a row for each of the 1,326 hands."""
        self._habits.lock(node, _shares(policy))
        self._state = HabitTables(self._habits, [node], self.endgame.tree, self._layout).install(self._state)
        self._settled_at = -1

    def adopt(self, buckets: Callable[[tuple[int, ...]], Array], tables: Array, offsets: Array) -> None:
        """Take a bucketed strategy as the average one, in order to evaluate it.

        A node's table starts at its offset in `tables`, with a row of weights for each bucket.
        """
        by_board = np.array([buckets(cards) for cards in self._boards.cards], np.int64)
        nodes = self._layout.skips_to
        streets = self.endgame.tree.street[nodes].astype(np.int64)
        copy_tables(self._state, streets, by_board, tables, offsets[nodes])

    def _values(self, seat: int, mode: int, node: int, cards: Sequence[int], opponent: Array) -> Array:
        """Counterfactual values: each hand's net chips, summed over the opponent's weights."""
        if self.cut_off and self._settled_at != self.iterations:
            entered = self.ranges(0)
            self.cut_off.settle(lambda seat: self._pass(seat, AVERAGE, 0, (), entered[1 - seat]))
            self._settled_at = self.iterations
        values = self._pass(seat, mode, node, cards, opponent) * self._unit
        held = (self._ranges[seat] > 0) & live_hands(cards)
        return np.asarray((values - self._stakes[node, seat] * unblocked_weight(opponent)) * held)

    def _pass(self, seat: int, mode: int, node: int, cards: Sequence[int], opponent: Array) -> Array:
        state, leaves = self._state, self._leaves
        board, names = self._boards.find(cards)
        renamed = np.empty(HAND_COUNT)
        renamed[names] = opponent
        state.job[0], state.entry_nodes[0] = (mode, seat, board, 0, 0, 0), node
        state.scratch.sent[0, 0, : self._boards.width] = listed(state, renamed, board, 1 - seat)
        with helping(state, leaves, self.threads):
            passes.run_pass(state, leaves, _NO_DEADLINE.cell)
        return np.asarray(by_hand(state, state.scratch.returned[0, 0], board, seat)[names])

    def _pairs(self) -> float:
        return float(self._ranges[0] @ unblocked_weight(self._ranges[1]))

    def _dealt_by(self, node: int, cards: Sequence[int]) -> Sequence[int]:
        needed = BOARD_SIZES[self.endgame.tree.street[node]] - len(self.endgame.board)
        if len(cards) < needed:
            raise InputError(f"this decision comes after {needed} more cards, not {len(cards)}")
        return cards[:needed]

    def _read(self, storage: Array, node: int, cards: Sequence[int]) -> Array:
        if self.endgame.tree.kind[node] != DECISION:
            raise InputError("nobody acts here: the hand is over")
        board, names = self._boards.find(self._dealt_by(node, cards))
        if self.endgame.tree.child_count[node] == 1:
            return np.ones((HAND_COUNT, 1), np.float32)
        return np.asarray(read_node(self._state, storage, node, board)[names])


def iterations_to_check(done: int, reached_pct: float, target_pct: float) -> int:
    """How many more iterations to run before the next best response, so as to overshoot little."""
    # Exploitability seldom falls faster than the square of the iteration count.
    growth = math.sqrt(reached_pct / target_pct) if target_pct > 0 else 2
    return max(1, int(done * min(1, max(0.02, growth - 1))))


def _shares(weights: Array) -> Array:
    weights = weights + (weights.sum(axis=1, keepdims=True) == 0)
    return np.asarray(weights / weights.sum(axis=1, keepdims=True))


def _normalized(endgame: Endgame) -> tuple[Array, Array]:
    live = live_hands(endgame.board)
    first, second = (np.asarray(weights, float) * live for weights in endgame.ranges)
    if not (np.isfinite([first, second]).all() and np.min([first, second]) >= 0):
        raise InputError("a range has a weight that is negative or not a number")
    if not (first > 0) @ (unblocked_weight((second > 0).astype(float)) > 0.5):
        raise InputError("a range is empty, or every hand in it is blocked by the board or the other range")
    first, second = first / first.max(), second / second.max()
    return first / first.sum(), second / second.sum()


@cache
def warm_up(precise: bool = False, depth_limit: bool = False) -> None:
    """Compile or load the kernels of one kind of solve, so that no solve pays for that."""
    street, root = FLOP if depth_limit else TURN, Betting.start(Game(stacks=(200, 200)))
    while root.street < street:
        root = root.after(CALL)
    tree = build_tree(root, Menu(((),) * 4), last_street=FLOP if depth_limit else RIVER)
    network = Network(*(np.zeros(shape, np.float32) for shape in layer_shapes(4, 4, 4, 4)))
    few, horizon = np.arange(HAND_COUNT) % 50 == 0, Horizon(network, root.game) if depth_limit else None
    endgame = Endgame(tree, (0, 5, 10, 15)[: BOARD_SIZES[street]], (few, few), root.pot, horizon=horizon)
    Solver(endgame, threads=2, precise=precise).solve(0, 1)
