"""Suit-isomorphic indexing.

Boards that differ only by a renaming of suits share an index. Renaming a hand in the same way gives its
place on the canonical board, so (board index, renamed hand) addresses any per-hand table.
"""

from collections.abc import Sequence
from functools import cache
from itertools import permutations

import numpy as np

from bot.jit import Array, hot_kernel, inline_kernel, kernel
from bot.poker.cards import HAND_CARDS, HAND_INDEX
from bot.poker.evaluator import CARD_BIT

_SUIT_ORDERS = np.array(list(permutations(range(4))))

RENAMED_CARD: Array = np.ascontiguousarray(np.arange(52) // 4 * 4 + _SUIT_ORDERS[:, np.arange(52) % 4])
"""What each of the 24 renamings turns each card into. Renaming 0 changes nothing."""

RENAMED_HAND: Array = np.ascontiguousarray(
    HAND_INDEX[RENAMED_CARD[:, HAND_CARDS[:, 0]], RENAMED_CARD[:, HAND_CARDS[:, 1]]]
)

_RENAMING_BY_CODE = np.zeros(256, np.int64)
_RENAMING_BY_CODE[_SUIT_ORDERS @ (4 ** np.arange(4))] = np.arange(24)


@inline_kernel
def _canonical(bits: int) -> tuple[int, int]:
    """A board's bits with its suits in sorted order, and the renaming that sorts them."""
    sorted_bits = code = 0
    for suit in range(4):
        ranks = (bits >> 13 * suit) & 0x1FFF
        place = 0
        for other in range(4):
            other_ranks = (bits >> 13 * other) & 0x1FFF
            place += 4 * other_ranks - other > 4 * ranks - suit
        sorted_bits |= ranks << 13 * place
        code |= place << 2 * suit
    return sorted_bits, _RENAMING_BY_CODE[code]


@hot_kernel
def locate(boards: Array, bits: int) -> tuple[int, int]:
    """The index in `boards` (from `canonical_boards`) of the board with these bits, and its renaming."""
    target, renaming = _canonical(bits)
    index, span = 0, len(boards)
    while span > 1:
        half = span >> 1
        index += half * (boards[index + half] <= target)
        span -= half
    return index, renaming


@kernel
def _canonical_extensions(boards: Array) -> Array:
    extended = np.zeros(52 * len(boards), np.int64)
    for index in range(len(extended)):
        bits, card_bit = boards[index // 52], CARD_BIT[index % 52]
        if not bits & card_bit:
            extended[index] = _canonical(bits | card_bit)[0]
    return extended


@cache
def canonical_boards(size: int) -> Array:
    """The bits of every suit-distinct board of this size, in ascending order."""
    if size == 0:
        return np.zeros(1, np.int64)
    extended = np.unique(_canonical_extensions(canonical_boards(size - 1)))
    return extended[extended > 0]


def board_index(board: Sequence[int]) -> tuple[int, int]:
    """The board's index among the suit-distinct boards of its size, and the renaming that takes it there."""
    return locate(canonical_boards(len(board)), int(CARD_BIT[list(board)].sum()))


@kernel
def cards_of(bits: int) -> Array:
    cards = np.empty(52, np.int64)
    count = 0
    for card in range(52):
        if bits & CARD_BIT[card]:
            cards[count] = card
            count += 1
    return cards[:count]


def symmetries(board: Sequence[int]) -> list[int]:
    """The renamings that leave the board, as a set, unchanged."""
    renamed = CARD_BIT[RENAMED_CARD[:, list(board)]].sum(axis=1)
    return [int(renaming) for renaming in np.flatnonzero(renamed == renamed[0])]
