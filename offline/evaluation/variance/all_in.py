"""The exact mean result of a hand over every board that may still fall.

Heads-up there is a short cut. Without a flush only ranks matter, and a board allows a flush in one suit at
most. So boards are counted by their ranks, and then each suit's flushes are put right: about 50,000 showdowns
stand for 1,712,304.
"""

import math
from functools import cache, lru_cache
from itertools import combinations, combinations_with_replacement

import numpy as np

from bot.jit import Array, hot_kernel, kernel
from bot.poker.betting import Betting
from bot.poker.evaluator import CARD_BIT, CARD_KEY, EMPTY_KEY, rank_of
from bot.poker.game import BOARD_SIZES, RIVER
from bot.poker.hand import Deal

_RANK_PART = 0xFFFF_FFFF
"""The part of a key that counts ranks. A nibble for each suit follows it."""


def all_in_values(betting: Betting, deal: Deal) -> tuple[float, ...]:
    """Each seat's chips in a finished hand, averaged over the cards that fell after the last action."""
    street = max((street for street, actions in enumerate(betting.streets) if actions), default=0)
    if betting.folded is not None or street == RIVER:
        return deal.payoffs(betting)
    board = deal.board[: BOARD_SIZES[street]]
    if betting.game.seats == 2 and not betting.game.bb_ante:
        won = min(betting.spent) * exact_edge(deal.holes, board)
        return won, 0 - won
    orders = _finishing_orders(deal.holes, board, betting.in_hand)
    return tuple(np.average([betting.settle(ranks) for ranks in orders], 0, list(orders.values())).tolist())


def all_in_value(betting: Betting, deal: Deal) -> float:
    """Seat 0's."""
    return all_in_values(betting, deal)[0]


@lru_cache(maxsize=8)
def _finishing_orders(
    holes: tuple[tuple[int, ...], ...], board: tuple[int, ...], in_hand: tuple[int, ...]
) -> dict[tuple[int, ...], int]:
    """On how many boards each seat beats just so many others. Folded cards, if known, cannot fall."""
    held = np.array([holes[seat] + board for seat in in_hand])
    keys, bits = EMPTY_KEY + CARD_KEY[held].sum(axis=1), CARD_BIT[held].sum(axis=1)
    deck, missing = np.setdiff1d(np.arange(52), sum(holes, board)), 5 - len(board)
    codes = np.empty(math.comb(len(deck), missing), np.int64)
    _order_hands(keys, bits, deck, np.arange(missing), codes)
    orders = {}
    for code, count in zip(*np.unique(codes, return_counts=True), strict=True):
        beaten = {seat: int(code) >> 4 * place & 0xF for place, seat in enumerate(in_hand)}
        orders[tuple(beaten.get(seat, 0) for seat in range(len(holes)))] = int(count)
    return orders


@kernel
def _order_hands(keys: Array, bits: Array, deck: Array, places: Array, codes: Array) -> None:
    """A code for each board, with a nibble for each hand. `places` counts through the deck's combinations."""
    ranks = np.empty(len(keys), np.int64)
    for row in range(len(codes)):
        key = added = code = 0
        for place in places:
            key, added = key + CARD_KEY[deck[place]], added | CARD_BIT[deck[place]]
        for hand in range(len(keys)):
            ranks[hand] = rank_of(keys[hand] + key, bits[hand] | added)
        for hand in range(len(keys)):
            for other in range(len(keys)):
                code += (ranks[hand] > ranks[other]) << 4 * hand
        codes[row] = code
        moved = len(places) - 1
        while moved and places[moved] == len(deck) - len(places) + moved:
            moved -= 1
        places[moved] += 1
        for later in range(moved + 1, len(places)):
            places[later] = places[later - 1] + 1


@lru_cache(maxsize=8)
def exact_edge(holes: tuple[tuple[int, ...], ...], board: tuple[int, ...]) -> float:
    """The share of all boards that seat 0 wins, less the share that it loses."""
    held = np.array([hole + board for hole in holes])
    keys, bits = EMPTY_KEY + CARD_KEY[held].sum(axis=1), CARD_BIT[held].sum(axis=1)
    deck = np.ones((13, 4), np.int64)
    deck.flat[held.ravel()] = 0
    missing, by_rank = 5 - len(board), deck.sum(axis=1)
    net = _net_wins(keys, bits, _RANK_PART, _suited(0, 0), _ranks(missing), by_rank)[0]
    for suit in range(4):
        mask, off_suit = _RANK_PART | 0xF << 32 + 4 * suit, by_rank - deck[:, suit]
        for count in range(max(0, 5 - int((held % 4 == suit).sum(axis=1).max())), missing + 1):
            suited = _suited(suit, count)
            suited = suited[suited[:, 1] & (bits[0] | bits[1]) == 0]
            plain, true = _net_wins(keys, bits, mask, suited, _ranks(missing - count), off_suit)
            net += true - plain
    return net / math.comb(48 - len(board), missing)


@cache
def _suited(suit: int, count: int) -> Array:
    """The key and the bits of each set of this many cards of a suit."""
    cards = np.array(list(combinations(range(suit, 52, 4), count)), np.int64)
    return np.column_stack([CARD_KEY[cards].sum(axis=1), CARD_BIT[cards].sum(axis=1)])


@cache
def _ranks(count: int) -> Array:
    return np.array(list(combinations_with_replacement(range(13), count)), np.int64)


@hot_kernel
def _net_wins(
    keys: Array, bits: Array, mask: int, suited: Array, ranks: Array, left: Array
) -> tuple[int, int]:
    """Wins less losses on the boards of one row of `suited` and one of `ranks`, drawn from what is `left`.

    The first total sees no flushes, and the second sees those of the suit in `mask`.
    """
    plain = true = 0
    for row in range(len(ranks)):
        ways, repeats, key = 1, 0, 0
        for place in range(ranks.shape[1]):
            rank = ranks[row, place]
            repeats = repeats + 1 if place and rank == ranks[row, place - 1] else 0
            ways = ways * (left[rank] - repeats) // (repeats + 1)
            key += CARD_KEY[4 * rank] & _RANK_PART
        for index in range(len(suited) if ways else 0):
            first, second = keys[0] + key + suited[index, 0], keys[1] + key + suited[index, 0]
            added = suited[index, 1]
            plain += ways * np.sign(rank_of(first & _RANK_PART, 0) - rank_of(second & _RANK_PART, 0))
            true += ways * np.sign(
                rank_of(first & mask, bits[0] | added) - rank_of(second & mask, bits[1] | added)
            )
    return plain, true
