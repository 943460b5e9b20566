"""Suit-distinct boards: how many real boards each stands for, and what the next card makes of a hand."""

import numpy as np

from bot.jit import Array, kernel
from bot.poker.cards import HAND_COUNT, HAND_INDEX
from bot.poker.evaluator import CARD_BIT, HAND_BITS
from bot.poker.isomorphism import RENAMED_HAND, canonical_boards, locate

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


def sample_hands(size: int, boards: int, hands: int, rng: np.random.Generator) -> list[tuple[int, Array]]:
    """Random boards, as bits and as often as they are dealt, each with some random hands that it allows."""
    weights = multiplicities(size)
    chosen = rng.choice(canonical_boards(size), boards, p=weights / weights.sum())
    return [(bits, rng.choice(np.flatnonzero(live_mask(bits)), hands)) for bits in chosen]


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
