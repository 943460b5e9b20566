"""Public chance sampling (Johanson et al., 2012): CFR on one board at a time, with all 1,081 hands.

It is the trial that benchmarks/experiments.py holds against the two trainers. Folds and showdowns go
through the endgame solver's sweep, eight at a time and with exact card removal.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bot.endgame.boards import NO_CARD
from bot.endgame.terminals import Batch, Side, value_batch
from bot.endgame.vector import LANES, aligned_zeros, at, load, splat, store
from bot.jit import Array, hot_kernel, inline_kernel
from bot.poker.cards import HAND_CARDS, HAND_COUNT
from bot.poker.evaluator import rank_hands
from bot.poker.tree import Tree
from offline.training.dealer import HoldemDealer, board_buckets
from offline.training.layout import Layout
from offline.training.ranges.lanes import PLAYED, REGRET, Table, add_to_cells, match_regrets, row_sum
from offline.training.ranges.trainer import range_step
from offline.training.ranges.walk import RangeStep
from offline.training.recipe import TrainingRecipe
from offline.training.trainer import Trainer

_LIVE, _WIDTH = 1081, 1088
_ZEROS, _ROOT_REACH, _UNUSED, _FIRST_FREE = range(0, 4 * _WIDTH, _WIDTH)


class Board(NamedTuple):
    """Its live hands, from the weakest to the strongest."""

    buckets: Array
    cards: Array
    places: Array
    tie_ends: Array


class BoardDealer(NamedTuple):
    cards: HoldemDealer

    def __call__(self, count: int, rng: np.random.Generator) -> list[Board]:
        return [self.read(rng.permutation(52)[:5]) for _ in range(count)]

    def read(self, board: Array) -> Board:
        (ranks, order), buckets = rank_hands(board), np.empty((4, HAND_COUNT), np.uint16)
        _find_buckets(self.cards, board, buckets)
        cards, places = np.full((_WIDTH, 2), NO_CARD), np.arange(_WIDTH)
        cards[:_LIVE], places[_LIVE:] = HAND_CARDS[order], _WIDTH
        tie_ends = np.append(np.flatnonzero(np.diff(ranks[order])) + 1, _LIVE)
        lists = (each.astype(np.uint16) for each in (LANES * cards, places, tie_ends))
        return Board(buckets.take(np.resize(order, _WIDTH), axis=1).astype(np.int64), *lists)


class _Room(NamedTuple):
    rows: Array
    visits: Array
    """For each: its node, and the offsets of its reach, of its result and of its own rows."""
    offsets: Array
    gains: Array
    sweep: Array
    random: Array
    """Trainer seeds it, though only the board is drawn here."""


class PublicChanceTrainer(Trainer):
    def __init__(self, tree: Tree, bucket_counts: Sequence[int], settings: TrainingRecipe) -> None:
        super().__init__(tree, bucket_counts, settings)
        self.batch = 1

    def compile(self, dealer: BoardDealer) -> None:  # type: ignore[override]
        self._learn(dealer(1, np.random.default_rng(0)), 0, self._new_scratch())

    def _new_scratch(self) -> _Room:
        rows = aligned_zeros(_FIRST_FREE + 2 * int(self.layout.widths.sum()) * _WIDTH, np.float32)
        rows[_ROOT_REACH:][:_LIVE] = 1 / _LIVE
        sweep = aligned_zeros(LANES * (2 * _WIDTH + NO_CARD + 4), np.float32)
        lanes = np.zeros((3, LANES), np.int64), np.zeros((2, LANES), np.float32)
        return _Room(rows, np.zeros((len(self.layout.nodes), 4), np.int64), *lanes, sweep, np.zeros(1))

    def _learn(self, deals: list[Board], iteration: int, scratch: _Room) -> None:
        layout, step = self.layout, range_step(self._settings, iteration)
        for board in deals:
            runs = 2 * (layout.starts[:-1, None] + board.buckets.repeat(2, axis=0) * layout.widths[:, None])
            for learner in range(2):
                _traverse(layout, self.floats, runs, board, learner, step, scratch)


@hot_kernel
def _find_buckets(dealer: HoldemDealer, board: Array, out: Array) -> None:
    board_buckets(dealer, board, out)


@hot_kernel
def _traverse(
    layout: Layout, floats: Array, runs: Array, board: Board, learner: int, step: RangeStep, room: _Room
) -> None:
    """A visit has a row of probabilities, or of the opponent's reach, for each action, then one of values."""
    rows, visits = at(room.rows, 0), room.visits
    visits[0, 0], visits[0, 1], visits[0, 2] = 0, _ROOT_REACH, _UNUSED
    index, found, free, lanes = 0, 1, _FIRST_FREE, 0
    while index < found:
        node, reach = layout.nodes[visits[index, 0]], visits[index, 1]
        table = Table(at(floats, 2 * np.int64(node.column)), at(runs[node.block], 0), np.int64(node.actions))
        is_own, values = node.block & 1 == learner, free + table.actions * _WIDTH
        match_regrets(table, at(rows, free), _WIDTH)
        for action in range(table.actions):
            part, result = reach if is_own else free + action * _WIDTH, values + action * _WIDTH
            for lane in range(0, 0 if is_own else _WIDTH, LANES):
                store(rows, part + lane, load(rows, part + lane) * load(rows, reach + lane))
            if not row_sum(at(rows, part), _WIDTH):
                for lane in range(0, _WIDTH, LANES):
                    store(rows, result + lane, splat(0))
            elif action >= node.endings:
                visits[found, 0] = np.int64(node.children) + action - np.int64(node.endings)
                visits[found, 1], visits[found, 2], found = part, result, found + 1
            else:
                room.offsets[0, lanes], room.offsets[1, lanes], room.offsets[2, lanes] = part, part, result
                room.gains[0, lanes], room.gains[1, lanes] = -node.call_stake, node.call_stake
                if action < node.folds:
                    room.gains[0, lanes], room.gains[1, lanes] = node.fold_stake * (1 - 2 * is_own), 0
                lanes = _sweep(board, room, LANES) if lanes + 1 == LANES else lanes + 1
        if not is_own:
            add_to_cells(table, PLAYED, at(rows, free), step.weight, _WIDTH)
        visits[index, 3], free, index = free, values + table.actions * _WIDTH, index + 1
    _sweep(board, room, lanes)
    for index in range(found - 1, -1, -1):
        node, shares = layout.nodes[visits[index, 0]], at(rows, visits[index, 3])
        table = Table(at(floats, 2 * np.int64(node.column)), at(runs[node.block], 0), np.int64(node.actions))
        is_own, values = node.block & 1 == learner, at(shares, table.actions * _WIDTH)
        for lane in range(0, _WIDTH, LANES):
            mean = splat(0)
            for place in range(lane, table.actions * _WIDTH, _WIDTH):
                mean += load(values, place) * (load(shares, place) if is_own else splat(1))
            for place in range(lane, table.actions * _WIDTH if is_own else 0, _WIDTH):
                store(values, place, load(values, place) - mean)
            store(rows, visits[index, 2] + lane, mean)
        if is_own:
            add_to_cells(table, REGRET, values, step.weight, _WIDTH)


@inline_kernel
def _sweep(board: Board, room: _Room, lanes: int) -> int:
    """Value the terminals that wait in the first lanes. Returns how many wait afterwards."""
    offsets, gains = room.offsets, room.gains
    for lane in range(lanes, LANES):
        offsets[0, lane], offsets[1, lane], offsets[2, lane] = _ZEROS, _ZEROS, _UNUSED
    batch = Batch(at(offsets, 0), at(offsets, LANES), at(offsets, 2 * LANES), at(gains, 0), at(gains, LANES))
    side = Side(_WIDTH, at(board.cards, 0), at(board.places, 0), at(board.tie_ends, 0))
    value_batch(batch, at(room.rows, 0), side, side, len(board.tie_ends), at(room.sweep, 0), _WIDTH)
    return 0
