"""The five-card boards of one flop, each set up once for every line of betting and both orders of dealing."""

import numpy as np

from bot.jit import Array, hot_kernel
from bot.poker.cards import HAND_CARDS, HAND_COUNT

LIVE_HANDS = 1081
HAND, BUCKET, LOW, HIGH, RUN, TIE_END = range(6)
COLUMNS = 6

_SHARES_NO_CARD = (HAND_CARDS[:, None, :, None] != HAND_CARDS[None, :, None, :]).all(axis=(2, 3))
_BOARDS_IN_CACHE = 48


def sorted_hands(ranks: Array, orders: Array, buckets: Array) -> Array:
    """For each board, a row for each live hand from the weakest up. Takes what `rank_hands` gives.

    A run is a stretch of hands that tie and share a bucket. A tie's end is given in its first row.
    """
    ranks, buckets = (np.take_along_axis(column, orders, axis=1) for column in (ranks, buckets))
    starts_tie = np.diff(ranks, prepend=-1) != 0
    hands = np.zeros((*orders.shape, COLUMNS), np.uint16)
    hands[..., HAND], hands[..., BUCKET] = orders, buckets
    hands[..., LOW], hands[..., HIGH] = (cards[orders] for cards in HAND_CARDS.T)
    hands[..., RUN] = (starts_tie | (buckets != np.roll(buckets, 1, axis=1))).cumsum(axis=1, dtype=np.uint16)
    firsts = np.flatnonzero(starts_tie)
    hands.reshape(-1, COLUMNS)[firsts, TIE_END] = firsts % LIVE_HANDS + np.diff(firsts, append=orders.size)
    return hands


def net_wins(ranks: Array) -> Array:
    """For each hand (row) and each rival (column), the rival's wins less its losses on these boards."""
    wins = np.zeros((HAND_COUNT, HAND_COUNT), np.int16)
    for start in range(0, len(ranks), _BOARDS_IN_CACHE):
        _add_wins(wins, ranks[start : start + _BOARDS_IN_CACHE])
    wins *= _SHARES_NO_CARD
    return wins


@hot_kernel
def _add_wins(wins: Array, ranks: Array) -> None:
    for hand in range(HAND_COUNT):
        row = wins[hand]
        for board in range(len(ranks)):
            rivals = ranks[board]
            own = rivals[hand]
            if own >= 0:
                for rival in range(HAND_COUNT):
                    # A blocked hand's -1 is neither above a rank nor, without its sign, below one.
                    row[rival] += np.int16(rivals[rival] > own) - (np.uint16(rivals[rival]) < np.uint16(own))
