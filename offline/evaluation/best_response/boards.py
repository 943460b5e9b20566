"""The five-card boards of one flop, each set up once for every line of betting and both orders of dealing.

Hands that tie and share a bucket form a run. The opponent plays a run's hands alike on the river, so the
sweep needs only their total reach, and its part on each card. These sums are the board's entries.
"""

from typing import NamedTuple

import numpy as np

from bot.jit import Array, hot_kernel
from bot.poker.cards import HAND_CARDS, HAND_COUNT

LIVE_HANDS = 1081
ANY_CARD = 52
"""Stands for all cards: its sums are over every hand."""

HAND, BUCKET, CARDS, ENTRIES = 0, 1, 2, 4
"""The columns of Boards.hands. Cards and entries take two each."""

_SHARES_NO_CARD = (HAND_CARDS[:, None, :, None] != HAND_CARDS[None, :, None, :]).all(axis=(2, 3))
_BOARDS_IN_CACHE = 48


class Boards(NamedTuple):
    """Each array has a row for each board. Hands, runs and ties go from the weakest to the strongest."""

    hands: Array
    entry_cards: Array
    runs: Array
    """Each run's bucket, and where its entries end."""
    ties: Array
    """Where each group of tied hands ends, among the hands and among the runs."""
    tie_counts: Array


def set_up(ranks: Array, orders: Array, buckets: Array) -> Boards:
    """Takes what `rank_hands` gives for each board, and each hand's bucket there."""
    shapes = (LIVE_HANDS, 6), (3 * LIVE_HANDS,), (LIVE_HANDS, 2), (LIVE_HANDS, 2), ()
    boards = Boards(*(np.empty((len(ranks), *shape), np.uint16) for shape in shapes))
    _set_up(boards, ranks, orders.astype(np.uint16), buckets, np.empty(ANY_CARD, np.int64))
    return boards


@hot_kernel
def _set_up(boards: Boards, ranks: Array, orders: Array, buckets: Array, entry_of: Array) -> None:
    for board in range(len(ranks)):
        rank, order, bucket_of = ranks[board], orders[board], buckets[board]
        hands, entry_cards = boards.hands[board], boards.entry_cards[board]
        for card in range(ANY_CARD):
            entry_of[card] = -1
        place = entry = run = tie = 0
        while place < LIVE_HANDS:
            tie_end = place + 1
            while tie_end < LIVE_HANDS and rank[order[tie_end]] == rank[order[place]]:
                tie_end += 1
            while place < tie_end:
                bucket, first_entry = bucket_of[order[place]], entry
                for later in range(place, tie_end):
                    hand = order[later]
                    if bucket_of[hand] != bucket:
                        continue
                    order[later] = order[place]
                    hands[place, HAND], hands[place, BUCKET] = hand, bucket
                    for which in range(2):
                        card = HAND_CARDS[hand, which]
                        if entry_of[card] < first_entry:
                            entry_of[card], entry_cards[entry] = entry, card
                            entry += 1
                        hands[place, CARDS + which], hands[place, ENTRIES + which] = card, entry_of[card]
                    place += 1
                boards.runs[board, run, 0], boards.runs[board, run, 1] = bucket, entry
                run += 1
            boards.ties[board, tie, 0], boards.ties[board, tie, 1] = place, run
            tie += 1
        boards.tie_counts[board] = tie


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
