import random

import numpy as np
import pytest

from bot.poker.cards import HAND_COUNT, PREFLOP_CLASS, PREFLOP_NAMES, hand_index, live_hands, parse_cards
from bot.poker.isomorphism import (
    RENAMED_CARD,
    RENAMED_HAND,
    board_index,
    canonical_boards,
    cards_of,
    symmetries,
)


@pytest.mark.parametrize(
    ("size", "boards", "hands"),
    [(0, 1, 169), (3, 1755, 1_286_792), (4, 16_432, 13_960_050), (5, 134_459, 123_156_254)],
)
def test_published_counts(size, boards, hands):
    assert len(canonical_boards(size)) == boards
    first_of_class = {}
    total = 0
    for bits in canonical_boards(size):
        board = cards_of(bits)
        group = tuple(symmetries(board))
        if group not in first_of_class:
            first_of_class[group] = RENAMED_HAND[list(group)].min(axis=0) == np.arange(HAND_COUNT)
        total += np.count_nonzero(first_of_class[group] & live_hands(board))
    assert total == hands


def test_the_renaming_takes_a_board_to_its_canonical_form():
    rng = random.Random(2)
    for _ in range(500):
        board = rng.sample(range(52), rng.choice([3, 4, 5]))
        index, renaming = board_index(board)
        assert set(RENAMED_CARD[renaming, board]) == set(cards_of(canonical_boards(len(board))[index]))
        assert board_index(RENAMED_CARD[rng.randrange(24), board[::-1]].tolist())[0] == index


@pytest.mark.parametrize(("hole", "name"), [("AsAd", "AA"), ("KhAh", "AKs"), ("7c2d", "72o")])
def test_preflop_classes(hole, name):
    assert PREFLOP_NAMES[PREFLOP_CLASS[hand_index(parse_cards(hole))]] == name
