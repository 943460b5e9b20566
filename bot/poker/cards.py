"""Cards and two-card hands as integers.

A card is 4 * rank + suit, from 0 (2c) to 51 (As). A hand is an index into the 1,326 pairs of cards.
"""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from bot.errors import InputError
from bot.jit import Array

RANKS = "23456789TJQKA"
SUITS = "cdhs"
HAND_COUNT = 1326

HAND_CARDS: Array = np.array([(low, high) for high in range(52) for low in range(high)], dtype=np.uint8)
"""The lower and the higher card of each hand."""

HAND_INDEX: Array = np.full((52, 52), -1, dtype=np.int16)
HAND_INDEX[HAND_CARDS[:, 0], HAND_CARDS[:, 1]] = np.arange(HAND_COUNT)
HAND_INDEX[HAND_CARDS[:, 1], HAND_CARDS[:, 0]] = np.arange(HAND_COUNT)

_HOLDS_CARD = (np.arange(52)[:, None, None] == HAND_CARDS).any(axis=2)

_SUIT_SIGNS = str.maketrans("♣♦♥♠♧♢♡♤", SUITS * 2, "\ufe0e\ufe0f")
_CARD = re.compile(r"(10|[2-9tjqka])([cdhs])")


def parse_cards(cards: str | Sequence[str]) -> tuple[int, ...]:
    """Read cards as people write them, and refuse a repeated one.

    >>> parse_cards("AsKd") == parse_cards(["as", "K♦"]) == (51, 45)
    True
    """
    text = cards if isinstance(cards, str) else " ".join(cards)
    plain = text.translate(_SUIT_SIGNS).lower()
    parsed = []
    for word in filter(None, re.split(r"[\s,]+", plain)):
        if _CARD.sub("", word):
            raise InputError(f"{word[:20]!r} in {text[:40]!r} is not a card: write rank and suit, as in 'As'")
        for rank, suit in _CARD.findall(word):
            parsed.append(4 * RANKS.index("T" if rank == "10" else rank.upper()) + SUITS.index(suit))
    require_distinct(parsed)
    return tuple(parsed)


def require_distinct(cards: Iterable[int]) -> None:
    seen = set()
    for card in cards:
        if card in seen:
            raise InputError(f"duplicate card {card_text(card)}")
        seen.add(card)


def card_text(card: int) -> str:
    return RANKS[card // 4] + SUITS[card % 4]


def cards_text(cards: Iterable[int]) -> str:
    return "".join(card_text(card) for card in cards)


def hand_index(hole: Sequence[int]) -> int:
    return int(HAND_INDEX[hole[0], hole[1]])


def hand_text(hand: int) -> str:
    """The hand with its higher card first."""
    return cards_text(HAND_CARDS[hand, ::-1].tolist())


def live_hands(dead_cards: Iterable[int]) -> Array:
    """A mask of the hands that hold none of these cards."""
    return np.asarray(~_HOLDS_CARD[list(dead_cards)].any(axis=0))


def unblocked_weight(weights: Array) -> Array:
    """For each hand, the total weight of the hands that share no card with it."""
    low, high = HAND_CARDS.T
    by_card = np.bincount(low, weights, 52) + np.bincount(high, weights, 52)
    return np.asarray(weights.sum(dtype=np.float64) - by_card[low] - by_card[high] + weights)


def _grid_cells() -> Array:
    low, high = HAND_CARDS.T.astype(np.int16)
    top, kicker = 12 - high // 4, 12 - low // 4
    return np.asarray(np.where(low % 4 == high % 4, 13 * top + kicker, 13 * kicker + top))


def _cell_name(row: int, column: int) -> str:
    ranks = RANKS[12 - min(row, column)] + RANKS[12 - max(row, column)]
    return ranks + ("" if row == column else "s" if row < column else "o")


PREFLOP_CLASS: Array = _grid_cells()
"""Each hand's cell in the usual 13x13 grid, row by row from AA, with suited hands above the diagonal."""

PREFLOP_NAMES = tuple(_cell_name(row, column) for row in range(13) for column in range(13))
CLASSES = len(PREFLOP_NAMES)

CLASS_EXAMPLES: Array = np.unique(PREFLOP_CLASS, return_index=True)[1]
"""One hand of each class."""
