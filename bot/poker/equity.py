"""Each hand's share of the pot against a range, if all the cards were dealt now."""

from functools import lru_cache

import numpy as np

from bot.jit import Array, kernel
from bot.poker.cards import CLASS_EXAMPLES, CLASSES, HAND_CARDS, HAND_COUNT, HAND_INDEX, PREFLOP_CLASS
from bot.poker.evaluator import rank_hands

_DECK = np.random.default_rng(0).permutation(52).tolist()
_LIVE = 47 * 46 // 2


def equity(board: tuple[int, ...], opponent: Array, preflop_equity: Array) -> Array:
    """Exact on the turn and river. On the flop, over 25 run-outs that between them hold every card."""
    if board:
        won, met = sweep(*showdowns(board), opponent.astype(np.float64))
    else:
        by_class, facing = _class_sums(opponent.astype(np.float64), preflop_equity)
        won, met = by_class[PREFLOP_CLASS], facing[PREFLOP_CLASS]
    return np.asarray(np.divide(won, met, out=np.full(HAND_COUNT, 0.5), where=met > 1e-12))


@kernel
def _class_sums(opponent: Array, preflop_equity: Array) -> tuple[Array, Array]:
    """The weight that one hand of each preflop class wins against, and the weight that it meets."""
    won, met = np.zeros(CLASSES), np.zeros(CLASSES)
    totals = np.bincount(PREFLOP_CLASS, opponent)
    for own, (low, high) in enumerate(HAND_CARDS[CLASS_EXAMPLES]):
        facing = totals.copy()
        for card in range(52):
            for blocked in (HAND_INDEX[low, card], HAND_INDEX[high, card] if card != low else np.int16(-1)):
                if blocked >= 0:
                    facing[PREFLOP_CLASS[blocked]] -= opponent[blocked]
        won[own], met[own] = (facing * preflop_equity[own]).sum(), facing.sum()
    return won, met


def run_outs(board: tuple[int, ...]) -> Array:
    """The five-card boards that `equity` averages over."""
    if len(board) == 5:
        return np.array([board], np.int64)
    deck, missing = [card for card in _DECK if card not in board], 5 - len(board)
    boards = np.empty((-(-len(deck) // missing), 5), np.int64)
    boards[:, : len(board)] = board
    boards[:, len(board) :].flat[:] = deck  # An odd deck starts again.
    return boards


@lru_cache(maxsize=16)
def showdowns(board: tuple[int, ...]) -> tuple[Array, Array]:
    """By run-out: every hand's rank, and the live hands, weakest first."""
    return _rank(run_outs(board))


@kernel
def _rank(boards: Array) -> tuple[Array, Array]:
    ranks, orders = np.empty((len(boards), HAND_COUNT), np.int16), np.empty((len(boards), _LIVE), np.int16)
    for run_out in range(len(boards)):
        rank, order = rank_hands(boards[run_out])
        for hand in range(HAND_COUNT):
            ranks[run_out, hand] = rank[hand]
        for place in range(_LIVE):
            orders[run_out, place] = order[place]
    return ranks, orders


@kernel
def sweep(ranks: Array, orders: Array, opponent: Array) -> tuple[Array, Array]:
    """The weight that each hand beats, with ties as half, and the weight that it meets."""
    won, met = np.zeros(HAND_COUNT), np.zeros(HAND_COUNT)
    for run_out in range(len(orders)):
        order, rank = orders[run_out], ranks[run_out]
        by_card, total, first = np.zeros(52), 0.0, 0
        for end in range(1, len(order) + 1):
            if end < len(order) and rank[order[end]] == rank[order[first]]:
                continue
            for hand in order[first:end]:
                won[hand] += (total - by_card[HAND_CARDS[hand, 0]] - by_card[HAND_CARDS[hand, 1]]) / 2
            for hand in order[first:end]:
                total += opponent[hand]
                by_card[HAND_CARDS[hand, 0]] += opponent[hand]
                by_card[HAND_CARDS[hand, 1]] += opponent[hand]
            for hand in order[first:end]:
                blocked = by_card[HAND_CARDS[hand, 0]] + by_card[HAND_CARDS[hand, 1]]
                won[hand] += (total - blocked + opponent[hand]) / 2
            first = end
        for hand in order:
            met[hand] += total - by_card[HAND_CARDS[hand, 0]] - by_card[HAND_CARDS[hand, 1]] + opponent[hand]
    return won, met
