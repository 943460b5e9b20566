"""Where everything lies in the solver's memory."""

import math
from typing import NamedTuple

import numpy as np

from bot.endgame.endgame import Endgame
from bot.endgame.habits import Habits
from bot.endgame.kernels.boards import NO_CARD, Boards, HandLists
from bot.endgame.schedule import Algorithm, paces, tempers
from bot.errors import InputError
from bot.jit import Array
from bot.jit.vector import LANES, MAX_ACTIONS, aligned_zeros
from bot.poker.game import FLOP, RIVER, TURN
from bot.poker.tree import DECISION, FOLD_MOVE, FOLDED, SHOWDOWN, Tree

NODE = np.dtype(
    [
        ("kind", np.int8),
        ("seat", np.int8),
        ("mover", np.int8),
        ("can_fold", np.bool_),
        ("child_count", np.int16),
        ("habit_by_board", np.bool_),
        ("habit", np.int32),
        ("first_child", np.int32),
        ("slot", np.int32),
        ("entry", np.int32, 2),
        ("stake", np.float32, 2),
        ("paid", np.float32),
    ],
    align=True,
)
"""`mover` took the action that leads here, and `paid` that much for it. `slot` counts the actions stored
before the node's. `entry` is, for the flop and the turn, the node's index among the places where play leaves
that street for the next card, or 0. `habit` is a row of State.habit_places, or 0. With `habit_by_board`, each
board has a row from there on."""

RUN_OUTS = RIVER + 1
"""Entries to the river that lead straight to a showdown come last, as if to a street of their own."""

TRAIN, AVERAGE, BEST_RESPONSE = range(3)

JOB = np.dtype(
    [
        ("mode", np.int64),
        ("seat", np.int64),
        ("board", np.int64),
        ("age", np.float32),
        ("weight", np.float32),
        ("squared", np.float32),
    ],
    align=True,
)
"""One pass, which finds the values of one seat's hands, from one board down. The last three fields
come from the schedule when training, and are 0 otherwise."""

# Rows beyond the deepest line's need, so that a batch of terminals can fill before rows run out.
_SPARE_ROWS = 3 * LANES - 2


class Scratch(NamedTuple):
    """Working memory. The first index is the thread. Every row ends with a zero, for missing hands."""

    rows: Array
    sent: Array
    """For each entry, the opponent's reach. Entry 0 is the start of the pass."""
    returned: Array
    """For each entry, the values that the boards below gave."""
    is_sent: Array
    by_hand: Array
    """A vector for each hand of both seats and for each card, with a lane for each terminal."""
    node_rows: Array
    """For each node, the offsets of its reach row and its value row."""
    stacks: Array
    """Free rows, nodes to visit, and nodes that wait for the batch."""
    lane_rows: Array
    lane_gains: Array


class State(NamedTuple):
    nodes: Array
    boards: Array
    lists: HandLists
    entry_nodes: Array
    entry_starts: Array
    """Street s is entered through the entries from entry_starts[s] up to entry_starts[s + 1]."""
    row_reserve: int
    """With fewer free rows than this, a batch is valued before it is full."""
    tempers: Array
    paces: Array
    """Both are explained in schedule.py."""
    regrets: Array
    """For each node and board: for each vector of hands, for each action, eight numbers."""
    sums: Array
    """The weighted sum of past strategies, laid out like the regrets."""
    habit_places: Array
    """Where a table starts in `habits`, or -1, and its numbers for each hand, or 0 if all hands are alike."""
    habits: Array
    """For each vector of hands: each action's given probability, and then the share that is free."""
    scratch: Scratch
    job: Array
    signals: Array


class Layout:
    """Sizes first, so that an endgame can be refused before its memory is allocated."""

    def __init__(
        self, endgame: Endgame, habits: Habits, algorithm: Algorithm, threads: int, storage_type: type
    ) -> None:
        tree = endgame.tree
        if tree.child_count.max() > MAX_ACTIONS:
            raise InputError(f"a decision has {tree.child_count.max()} actions; the limit is {MAX_ACTIONS}")
        self.boards = Boards(endgame.board, endgame.ranges, endgame.gadget, not endgame.horizon, habits)
        self._storage_type = storage_type
        self._nodes = _node_records(endgame)
        self._tempers, self._paces = tempers(algorithm, tree), paces(tree, endgame.stakes())
        self.skips_to = _skip_forced_checks(tree)
        self._place_storage(tree)
        self._nodes = self._nodes[self.skips_to]
        parent, stakes = np.maximum(tree.parent, 0), endgame.stakes() / chip_unit(endgame)
        self._nodes["mover"], self._nodes["paid"] = tree.seat[parent], (stakes - stakes[parent]).sum(axis=1)
        self._number_entries(tree, len(endgame.board) - 2, TURN if endgame.horizon else RIVER)
        # An odd number of cache lines, so that rows do not compete for the same cache sets.
        stride = (self.boards.width // 16 + 1 | 1) * 16
        self._row_reserve = int(tree.child_count.max()) + 2
        row_count = _deepest_need(tree) + self._row_reserve + min(_SPARE_ROWS, tree.size // 2)
        # A river pass takes at most one row a node, none for the seat's own folds, and three more.
        own_folds = np.bincount(tree.seat[tree.kind == FOLDED], minlength=2).min()
        if len(self._entry_nodes) == 1 and tree.size + 3 - own_folds <= row_count:
            row_count, self._row_reserve = int(tree.size + 3 - own_folds), 0
        entries, sum_vectors = len(self._entry_nodes), 2 * (self.boards.width + 1) + NO_CARD + 2
        self._scratch: list[tuple[tuple[int, ...], type]] = [
            ((threads, row_count, stride), np.float32),
            ((threads, entries, stride), np.float32),
            ((threads, entries, stride), np.float32),
            ((threads, entries), np.uint8),
            ((threads, sum_vectors * LANES), np.float32),
            ((threads, tree.size, 2), np.int32),
            ((threads, 3, 4 * row_count + 2 * MAX_ACTIONS), np.int32),
            ((threads, 4 * LANES), np.int64),
            ((threads, 4 * LANES), np.float32),
        ]

    @property
    def size_bytes(self) -> int:
        shapes = [*self._scratch, *((shape, np.uint16) for shape in self.boards.list_shapes())]
        shapes.append(((2, self._storage_count), self._storage_type))
        arrays = sum(math.prod(shape) * np.dtype(dtype).itemsize for shape, dtype in shapes)
        tables = self._nodes, self._paces, self.boards.records, self._entry_nodes
        return int(arrays + sum(table.nbytes for table in tables))

    def allocate(self) -> State:
        scratch = Scratch(
            *(aligned_zeros(math.prod(shape), kind).reshape(shape) for shape, kind in self._scratch)
        )
        # Row 0 stays zero, and row 1 takes the output of idle lanes. The others are free between walks.
        _, row_count, stride = scratch.rows.shape
        scratch.stacks[:, 0, : row_count - 1] = (
            row_count - 2,
            *range((row_count - 1) * stride, stride, -stride),
        )
        regrets, sums = (aligned_zeros(self._storage_count, self._storage_type) for _ in range(2))
        return State(
            self._nodes,
            self.boards.records,
            self.boards.hand_lists(),
            self._entry_nodes,
            self._entry_starts,
            self._row_reserve,
            self._tempers,
            self._paces,
            regrets,
            sums,
            np.full((1, 2), -1),
            np.zeros(0, np.float32),
            scratch,
            np.zeros(1, JOB),
            aligned_zeros(32, np.int64),
        )

    def _number_entries(self, tree: Tree, first_street: int, end_street: int) -> None:
        street_before = np.append(first_street, tree.street[tree.parent[1:]])
        street_after = np.where(tree.kind == SHOWDOWN, RUN_OUTS, tree.street)[self.skips_to]
        is_walked = np.append(True, self.skips_to[tree.parent[1:]] == tree.parent[1:])
        entries = [0]
        self._entry_starts = np.ones(RUN_OUTS + 1, np.int64)
        for street in range(first_street, end_street):
            leaving = np.flatnonzero(is_walked & (street_before <= street) & (street_after > street))
            runs_out = (street_after[leaving] == RUN_OUTS) & (street == TURN)
            leaving, numbers = np.append(leaving[~runs_out], leaving[runs_out]), np.zeros(tree.size, np.int32)
            numbers[self.skips_to[leaving]] = len(entries) + np.arange(len(leaving))
            self._nodes["entry"][:, street - FLOP] = numbers[self.skips_to]
            entries += leaving.tolist()
            self._entry_starts[street + 2 :] = len(entries) - runs_out.sum()
        self._entry_nodes = np.array(entries, np.int64)

    def _place_storage(self, tree: Tree) -> None:
        actions = np.zeros((RIVER + 1, 2), np.int64)
        # First children are numbered depth first, so a pass reads storage in nearly rising order.
        in_order = np.argsort(tree.first_child)
        for street, seat in np.ndindex(actions.shape):
            wanted = (tree.kind == DECISION) & (tree.street == street) & (tree.seat == seat)
            nodes = in_order[(wanted & (self.skips_to == np.arange(tree.size)))[in_order]]
            counts = tree.child_count[nodes]
            self._nodes["slot"][nodes] = np.cumsum(counts) - counts
            actions[street, seat] = counts.sum()
        records = self.boards.records
        sizes = actions[records["street"]] * records["width"]
        records["storage"] = np.cumsum(sizes.T).reshape(2, -1).T - sizes
        self._storage_count = int(sizes.sum()) + LANES * int(tree.child_count.max())


def _skip_forced_checks(tree: Tree) -> Array:
    """For each node, the first from there on that offers more than a check. The kernels take it for that."""
    nodes = np.arange(tree.size)
    child = np.where(tree.child_count == 1, tree.first_child, nodes)
    skips_to = np.where(
        (tree.spent[child] == tree.spent).all(axis=1) & (tree.kind[child] != FOLDED), child, nodes
    )
    while (skips_to[skips_to] != skips_to).any():
        skips_to = skips_to[skips_to]
    return skips_to


def _node_records(endgame: Endgame) -> Array:
    tree = endgame.tree
    nodes = np.zeros(tree.size, NODE)
    for field in ("kind", "seat", "first_child", "child_count"):
        nodes[field] = getattr(tree, field)
    nodes["can_fold"] = (tree.kind == DECISION) & (tree.move[tree.first_child] == FOLD_MOVE)
    nodes["stake"] = endgame.stakes() / chip_unit(endgame)
    return nodes


def chip_unit(endgame: Endgame) -> float:
    """The chips that the kernels count as 1, chosen so that regrets stay within half-precision range."""
    return float(endgame.stakes().max()) / 256


def _deepest_need(tree: Tree) -> int:
    """The most rows that one line of one street holds: one for each action on the way, and a few fixed."""
    need = tree.child_count.tolist()
    streets = tree.street.tolist()
    for node, parent in enumerate(tree.parent.tolist()):
        if parent >= 0 and streets[parent] == streets[node]:
            need[node] += need[parent]
    return int(max(need)) + 4
