"""The exact best response from the flop on, over every turn and river card."""

from collections import Counter
from collections.abc import Sequence
from itertools import combinations
from math import comb

import numpy as np

from bot.jit import Array
from bot.poker.cards import HAND_COUNT, PREFLOP_CLASS, live_hands
from bot.poker.evaluator import rank_hands
from bot.poker.game import FLOP, TURN
from bot.poker.isomorphism import RENAMED_CARD, RENAMED_HAND, symmetries
from offline.evaluation.best_response.boards import net_wins, sorted_hands
from offline.evaluation.best_response.opponent import Opponent
from offline.evaluation.best_response.preflop import Preflop
from offline.evaluation.best_response.river import Rivers, value_rivers
from offline.evaluation.best_response.shapes import river_shapes
from offline.evaluation.best_response.street import WIDTH, Deal, Street

# The cards that can come, once both players hold two.
_TURNS, _RIVERS = 45, 44
_NO_ALL_INS = np.zeros((0, HAND_COUNT), np.int16)

Board = tuple[int, ...]


class Postflop:
    """Threads may share one."""

    def __init__(self, opponent: Opponent, preflops: Sequence[Preflop]) -> None:
        self._opponent = opponent
        self._shapes = [river_shapes(side) for side in opponent.sides]
        self._reach = [_padded(preflop.flop_reach[:, PREFLOP_CLASS]) for preflop in preflops]

    def values(self, flop: Board) -> list[Array]:
        """For each side, a row for each line into the flop, and a column for each of the responder's hands.

        A value is the responder's chips, summed over the opponent's hands by their reach.
        """
        sides, cards = self._opponent.sides, _Cards(self._opponent, flop)
        flops, turns = ([Street(side, street) for side in sides] for street in (FLOP, TURN))
        on_flop = cards.deal(flop, 1, any(street.has_all_ins for street in flops))
        for street, reach in zip(flops, self._reach, strict=True):
            street.descend(on_flop, reach)
        totals = [np.zeros_like(street.exits) for street in flops]
        for card, count in cards.turns.items():
            on_turn = cards.deal((*flop, card), count / _TURNS, any(street.has_all_ins for street in turns))
            rivers = cards.rivers(card)
            for index, (side, turn) in enumerate(zip(sides, turns, strict=True)):
                turn.descend(on_turn, flops[index].exits)
                for shape, subtrees in self._shapes[index]:
                    value_rivers(shape, subtrees, side.probabilities, rivers, turn.exits, turn.reached)
                turn.ascend(on_turn, flops[index].exits, totals[index])
        values = [np.zeros_like(reach) for reach in self._reach]
        for index, street in enumerate(flops):
            renamed = (totals[index][:, hands] for hands in RENAMED_HAND[cards.renamings])
            street.exits[:, :HAND_COUNT] = sum(renamed) / len(cards.renamings)
            street.ascend(on_flop, self._reach[index], values[index])
        return [rows[:, :HAND_COUNT] for rows in values]


class _Cards:
    """One flop's run-outs. Of the cards that a renaming of suits exchanges, one stands for all."""

    def __init__(self, opponent: Opponent, flop: Board) -> None:
        self._abstraction, self._flop, self.renamings = opponent.cards, flop, symmetries(flop)
        self._pairs = np.array(list(combinations(sorted(set(range(52)) - set(flop)), 2)))
        boards = np.column_stack([np.tile(flop, (len(self._pairs), 1)), self._pairs])
        self._ranks, orders = map(np.array, zip(*map(rank_hands, boards), strict=True))
        self.turns = _distinct_cards(flop, self.renamings)
        self._rivers = {turn: _distinct_cards((*flop, turn), self._keeping(turn)) for turn in self.turns}

        needed = {_pair(turn, river) for turn, rivers in self._rivers.items() for river in rivers}
        is_needed = np.array([tuple(pair) in needed for pair in self._pairs.tolist()])
        self._row_of = {pair: row for row, pair in enumerate(sorted(needed))}
        buckets = np.array([self._buckets((*flop, *pair)) for pair in self._row_of])
        # A public cluster uses few of a bundle's buckets, and only those get a table.
        is_used = np.bincount(buckets.ravel()) > 0
        self._used, renumbered = np.flatnonzero(is_used), (is_used.cumsum() - 1).astype(np.uint16)
        self._boards = sorted_hands(self._ranks[is_needed], orders[is_needed], renumbered[buckets])

    def deal(self, board: Board, weight: float, has_all_ins: bool) -> Deal:
        wins = _NO_ALL_INS
        if has_all_ins:
            wins = net_wins(self._ranks[(self._pairs == board[3]).any(axis=1)] if board[3:] else self._ranks)
        run_outs = comb(48 - len(board), 5 - len(board))
        return Deal(self._buckets(board), _padded(weight * live_hands(board)), wins, run_outs)

    def rivers(self, turn: int) -> Rivers:
        counts = self._rivers[turn]
        chosen = np.array([self._row_of[_pair(turn, river)] for river in counts])
        weights = np.array(list(counts.values())) / _RIVERS
        return Rivers(self._boards, self._used, chosen, weights, RENAMED_HAND[self._keeping(turn)])

    def _keeping(self, turn: int) -> list[int]:
        return [renaming for renaming in self.renamings if RENAMED_CARD[renaming, turn] == turn]

    def _buckets(self, board: Board) -> Array:
        if self._abstraction is None:
            return np.zeros(HAND_COUNT, np.int32)
        return self._abstraction.buckets(board).astype(np.int32)


def _distinct_cards(board: Board, renamings: list[int]) -> Counter[int]:
    lowest = RENAMED_CARD[renamings].min(axis=0).tolist()
    return Counter(lowest[card] for card in range(52) if card not in board)


def _pair(first: int, second: int) -> Board:
    return (first, second) if first < second else (second, first)


def _padded(rows: Array) -> Array:
    padded = np.zeros((*rows.shape[:-1], WIDTH), np.float32)
    padded[..., :HAND_COUNT] = rows
    return padded
