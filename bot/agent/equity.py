"""Each hand's share of the pot against a range, if all the cards were dealt now."""

from functools import lru_cache

import numpy as np

from bot.jit import Array, kernel
from bot.poker.cards import HAND_CARDS, HAND_COUNT, PREFLOP_CLASS, live_hands
from bot.poker.evaluator import rank_hands


def equity(board: tuple[int, ...], opponent: Array, preflop_equity: Array) -> Array:
    """Exact on the turn and river. On the flop, over 25 run-outs that between them hold every card."""
    if board:
        won, met = _sweep(*_showdowns(board), opponent.astype(np.float64))
    else:
        facing = _class_blockers() * opponent.astype(np.float32)
        won = (facing * preflop_equity.take(PREFLOP_CLASS, axis=1)).sum(axis=1)[PREFLOP_CLASS]
        met = facing.sum(axis=1)[PREFLOP_CLASS]
    return np.asarray(np.divide(won, met, out=np.full(HAND_COUNT, 0.5), where=met > 1e-12))


@lru_cache(maxsize=1)
def _class_blockers() -> Array:
    """For one hand of each preflop class, the hands that it leaves possible."""
    examples = HAND_CARDS[np.unique(PREFLOP_CLASS, return_index=True)[1]]
    return np.array([live_hands(cards) for cards in examples], np.float32)


@lru_cache(maxsize=16)
def _showdowns(board: tuple[int, ...]) -> tuple[Array, Array]:
    deck = np.random.default_rng(0).permutation([card for card in range(52) if card not in board])
    missing = 5 - len(board)
    run_outs = np.resize(deck, (-(-len(deck) // missing), missing)) if missing else np.empty((1, 0), int)
    boards = np.hstack([np.tile(board, (len(run_outs), 1)), run_outs])
    ranks, orders = zip(*map(rank_hands, boards), strict=True)
    return np.array(ranks), np.array(orders)


@kernel
def _sweep(ranks: Array, orders: Array, opponent: Array) -> tuple[Array, Array]:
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
