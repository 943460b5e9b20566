"""The seven-card evaluator.

A set of cards is the sum of its cards' keys and the union of their bits. A key counts the seven low ranks
and the six high ranks in base 5, and the suits in nibbles, so a hand without a flush is ranked by three
table look-ups and a flush by one.
"""

from collections.abc import Sequence

import numpy as np

from bot.jit import Array, hot_kernel, inline_kernel, kernel
from bot.poker.cards import HAND_CARDS, HAND_COUNT

CATEGORIES = (
    "high card",
    "pair",
    "two pair",
    "three of a kind",
    "straight",
    "flush",
    "full house",
    "four of a kind",
    "straight flush",
)

_LOW_RANKS, _LOW_BITS, _SUIT_SHIFT = 7, 17, 32
_CATEGORY_SHIFT = 26

EMPTY_KEY = 0x3333 << _SUIT_SHIFT
"""Suit counts start at 3, so that a fifth card sets its nibble's top bit."""


def _card_key(rank: int, suit: int) -> int:
    ranks = 5**rank if rank < _LOW_RANKS else 5 ** (rank - _LOW_RANKS) << _LOW_BITS
    return int(ranks) + (1 << _SUIT_SHIFT + 4 * suit)


CARD_KEY: Array = np.array([_card_key(*divmod(card, 4)) for card in range(52)], dtype=np.int64)
CARD_BIT: Array = np.array([1 << 13 * (card % 4) + card // 4 for card in range(52)], dtype=np.int64)
HAND_KEY: Array = CARD_KEY[HAND_CARDS].sum(axis=1)
HAND_BITS: Array = CARD_BIT[HAND_CARDS].sum(axis=1)


def _highest(ranks: Array, count: int) -> Array:
    """The `count` highest bits of each 13-bit set of ranks."""
    kept = np.zeros_like(ranks)
    for _ in range(count):
        kept |= (1 << np.frexp(ranks & ~kept)[1]) >> 1
    return kept


def _straight(ranks: Array) -> Array:
    """One bit for the best straight in each set of ranks, or 0."""
    with_low_ace = ranks << 1 | ranks >> 12
    return _highest(np.bitwise_and.reduce([with_low_ace >> shift for shift in range(5)]), 1)


def _score(category: int, main: Array, kickers: Array | int = 0) -> Array:
    return np.asarray(category << _CATEGORY_SHIFT | main << 13 | kickers)


def _score_without_flush(held: Array, pairs: Array, trips: Array, quads: Array) -> Array:
    top_trips, top_pairs, straight = _highest(trips, 1), _highest(pairs, 2), _straight(held)
    filler = _highest(pairs & ~top_trips, 1)
    cases = [
        (quads > 0, _score(7, quads, _highest(held & ~quads, 1))),
        ((trips > 0) & (filler > 0), _score(6, top_trips, filler)),
        (straight > 0, _score(4, straight)),
        (trips > 0, _score(3, trips, _highest(held & ~trips, 2))),
        (np.bitwise_count(pairs) > 1, _score(2, top_pairs, _highest(held & ~top_pairs, 1))),
        (pairs > 0, _score(1, pairs, _highest(held & ~pairs, 3))),
    ]
    return np.select([case for case, _ in cases], [score for _, score in cases], _highest(held, 5))


def _rank_sets(counts: Array) -> Array:
    """For each row of counts by rank, the ranks held at least once, twice, three and four times."""
    return np.array([(counts >= n) @ (1 << np.arange(counts.shape[1])) for n in (1, 2, 3, 4)], np.int32)


def _build_tables() -> tuple[Array, Array, Array, Array, Array]:
    low, high = (np.indices((5,) * n, dtype=np.int8).reshape(n, -1)[::-1].T for n in (_LOW_RANKS, 6))
    low_sizes, high_sizes = low.sum(axis=1, dtype=np.int8), high.sum(axis=1, dtype=np.int8)
    low_offset, high_offset = np.zeros(len(low), np.uint16), np.zeros(len(high), np.uint16)
    blocks: list[Array] = []
    for size in range(8):
        lows, highs = np.flatnonzero(low_sizes == size), np.flatnonzero(high_sizes == 7 - size)
        low_offset[lows] = sum(block.shape[1] for block in blocks) + len(highs) * np.arange(len(lows))
        high_offset[highs] = np.arange(len(highs))
        sets = _rank_sets(low[lows])[:, :, None] | _rank_sets(high[highs])[:, None] << _LOW_RANKS
        blocks.append(sets.reshape(4, -1))
    plain = _score_without_flush(*np.hstack(blocks))
    suited = np.arange(1 << 13)
    flush = np.where(_straight(suited) > 0, _score(8, _straight(suited)), _score(5, _highest(suited, 5)))
    flush[np.bitwise_count(suited) < 5] = plain[0]
    scores, ranks = np.unique(np.concatenate([plain, flush]), return_inverse=True)
    ranks = ranks.astype(np.int16)
    return low_offset, high_offset, ranks[: len(plain)], ranks[len(plain) :], scores >> _CATEGORY_SHIFT


_LOW_OFFSET, _HIGH_OFFSET, _PLAIN_RANK, _FLUSH_RANK, RANK_CATEGORY = _build_tables()
RANK_COUNT = len(RANK_CATEGORY)


@inline_kernel
def rank_of(key: int, bits: int) -> int:
    """The rank of seven cards, from EMPTY_KEY plus their keys and from their bits. Higher wins."""
    flush = (key >> _SUIT_SHIFT) & 0x8888
    rank: int
    if flush:
        suit = (flush > 0x8) + (flush > 0x80) + (flush > 0x800)
        rank = _FLUSH_RANK[(bits >> 13 * suit) & 0x1FFF]
    else:
        rank = _PLAIN_RANK[_LOW_OFFSET[key & 0x1FFFF] + _HIGH_OFFSET[(key >> _LOW_BITS) & 0x7FFF]]
    return rank


@inline_kernel
def key_and_bits(cards: Array) -> tuple[int, int]:
    key, bits = EMPTY_KEY, 0
    for card in cards:
        key += CARD_KEY[card]
        bits |= CARD_BIT[card]
    return key, bits


@hot_kernel
def _rank_cards(cards: Array) -> int:
    key, bits = key_and_bits(cards)
    return rank_of(key, bits)


def evaluate(cards: Sequence[int]) -> int:
    """The rank of seven distinct cards. Higher wins, and equal ranks split the pot."""
    if len(cards) != 7 or len({card for card in cards if 0 <= card < 52}) != 7:
        raise ValueError(f"need seven distinct cards, not {cards}")
    return _rank_cards(np.array(cards, dtype=np.int64))


def category(rank: int) -> str:
    return CATEGORIES[int(RANK_CATEGORY[rank])]


@kernel
def rank_hands(board: Array) -> tuple[Array, Array]:
    """Every hand's rank on a five-card board (-1 if it is blocked), and the live hands, weakest first."""
    key, bits = key_and_bits(board)
    ranks = np.empty(HAND_COUNT, np.int16)
    starts = np.zeros(RANK_COUNT + 1, np.int16)
    for hand in range(HAND_COUNT):
        ranks[hand] = -1
        if not HAND_BITS[hand] & bits:
            ranks[hand] = rank_of(key + HAND_KEY[hand], bits | HAND_BITS[hand])
            starts[ranks[hand] + 1] += 1
    live = 0
    for rank in range(RANK_COUNT + 1):
        live += starts[rank]
        starts[rank] = live
    order = np.empty(live, np.int16)
    for hand in range(HAND_COUNT):
        if ranks[hand] >= 0:
            order[starts[ranks[hand]]] = hand
            starts[ranks[hand]] += 1
    return ranks, order
