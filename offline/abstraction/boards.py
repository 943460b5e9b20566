"""Suit-distinct boards: how many real boards each stands for, and what the next card makes of a hand."""

from collections.abc import Callable
from functools import partial

import numpy as np

from bot.jit import Array, kernel
from bot.poker.cards import HAND_COUNT, HAND_INDEX
from bot.poker.evaluator import CARD_BIT, HAND_BITS
from bot.poker.isomorphism import RENAMED_HAND, canonical_boards, locate
from offline.parallel.workers import Workers

OUTCOMES = 48
"""Rows for the cards that may fall next: 47 on the flop and 46 on the turn, padded with zeros."""

_RENAMED_HAND = RENAMED_HAND.astype(np.uint16)


def multiplicities(size: int) -> Array:
    """How many boards each suit-distinct board stands for."""
    suits = canonical_boards(size)[:, None] >> 13 * np.arange(4) & 0x1FFF
    # Swapping suits that hold the same ranks changes nothing, so divide by the factorial of each such set.
    alike_so_far = np.tril(suits[:, :, None] == suits[:, None, :]).sum(axis=2)
    return np.asarray(24 // alike_so_far.prod(axis=1))


def live_mask(bits: int) -> Array:
    return np.asarray(HAND_BITS & bits == 0)


def sample_hands(
    size: int, boards: int, hands: int, rng: np.random.Generator, among: Array | None = None
) -> list[tuple[int, Array]]:
    """Random boards, as bits and as often as they are dealt, each with some random hands that it allows."""
    chosen = _sample_boards(size, boards, rng, among)
    return [(bits, rng.choice(np.flatnonzero(live_mask(bits)), hands)) for bits in chosen]


def sample_run_outs(flops: Array, size: int, count: int, rng: np.random.Generator) -> list[int]:
    """Random boards of `size` cards that start with these flops. All are indices of suit-distinct boards."""
    starts = _sample_boards(3, count, rng, flops)
    # The flop's own cards sort last.
    cards = np.argsort(rng.random((count, 52)) + (starts[:, None] & CARD_BIT > 0))[:, : size - 3]
    return [locate(canonical_boards(size), bits)[0] for bits in starts + CARD_BIT[cards].sum(axis=1)]


def _sample_boards(size: int, count: int, rng: np.random.Generator, among: Array | None) -> Array:
    kept = slice(None) if among is None else among
    weights = multiplicities(size)[kept]
    return rng.choice(canonical_boards(size)[kept], count, p=weights / weights.sum())


def tabulate(
    row_of: Callable[[int], Array], boards: Array, limit: int, workers: Workers, step: int, label: str
) -> Array:
    """A table of numbers below `limit`, with the row of each board's bits. `row_of` must be picklable."""
    table = np.empty((len(boards), HAND_COUNT), np.min_scalar_type(limit - 1))
    parts = workers.map(partial(_rows, row_of, boards, table.dtype), len(boards), step, label)
    # Each part is dropped once it is copied, so that the table is never in memory twice.
    for start in reversed(range(0, len(boards), step)):
        table[start : start + step] = parts.pop()
    return table


def _rows(row_of: Callable[[int], Array], boards: Array, kind: np.dtype, part: slice) -> Array:
    return np.array([row_of(bits) for bits in boards[part]]).astype(kind, copy=False)


@kernel
def next_card_values(bits: int, next_boards: Array, table: Array) -> Array:
    """A column for each hand: its bytes in the next street's `table` over all next cards, largest first."""
    values = np.zeros((OUTCOMES + 1, HAND_COUNT), np.uint8)
    count = 0
    for card in range(52):
        if not bits & CARD_BIT[card]:
            index, renaming = locate(next_boards, bits | CARD_BIT[card])
            for hand in range(HAND_COUNT):
                values[count, hand] = table[index, _RENAMED_HAND[renaming, hand]]
            # A hand that holds the card gets a zero, which the sort moves to the padding.
            for other in range(52):
                if other != card:
                    values[count, HAND_INDEX[card, other]] = 0
            count += 1
    # An insertion sort without branches, which sorts all columns at once.
    for last in range(1, count):
        for row in range(last, 0, -1):
            upper, lower = values[row - 1], values[row]
            for hand in range(HAND_COUNT):
                upper[hand], lower[hand] = max(upper[hand], lower[hand]), min(upper[hand], lower[hand])
    return values[:OUTCOMES]
