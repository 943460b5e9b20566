"""Each hand's share of the pot against a range, if all the cards were dealt now."""

from functools import lru_cache

import numpy as np

from bot.jit import Array, kernel
from bot.poker.cards import HAND_CARDS, HAND_COUNT, HAND_INDEX, PREFLOP_CLASS
from bot.poker.evaluator import rank_hands

_EXAMPLES = HAND_CARDS[np.unique(PREFLOP_CLASS, return_index=True)[1]]


def equity(board: tuple[int, ...], opponent: Array, preflop_equity: Array) -> Array:
    """Exact on the turn and river. On the flop, over 25 run-outs that between them hold every card."""
    if board:
        won, met = sweep(*_showdowns(board), opponent.astype(np.float64))
    else:
        by_class, facing = _class_sums(opponent.astype(np.float64), preflop_equity)
        won, met = by_class[PREFLOP_CLASS], facing[PREFLOP_CLASS]
    return np.asarray(np.divide(won, met, out=np.full(HAND_COUNT, 0.5), where=met > 1e-12))


@kernel
def _class_sums(opponent: Array, preflop_equity: Array) -> tuple[Array, Array]:
    """The weight that one hand of each preflop class wins against, and the weight that it meets."""
    won, met = np.zeros(len(_EXAMPLES)), np.zeros(len(_EXAMPLES))
    totals = np.bincount(PREFLOP_CLASS, opponent)
    for own, (low, high) in enumerate(_EXAMPLES):
        facing = totals.copy()
        for card in range(52):
            for blocked in (HAND_INDEX[low, card], HAND_INDEX[high, card] if card != low else np.int16(-1)):
                if blocked >= 0:
                    facing[PREFLOP_CLASS[blocked]] -= opponent[blocked]
        won[own], met[own] = (facing * preflop_equity[own]).sum(), facing.sum()
    return won, met


@lru_cache(maxsize=16)
def _showdowns(board: tuple[int, ...]) -> tuple[Array, Array]:
    deck = np.random.default_rng(0).permutation([card for card in range(52) if card not in board])
    missing = 5 - len(board)
    run_outs = np.resize(deck, (-(-len(deck) // missing), missing)) if missing else np.empty((1, 0), int)
    boards = np.hstack([np.tile(board, (len(run_outs), 1)), run_outs])
    ranks, orders = zip(*map(rank_hands, boards), strict=True)
    return np.array(ranks), np.array(orders)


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
