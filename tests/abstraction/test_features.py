import math
from itertools import combinations

import numpy as np
import pytest

from bot.poker.cards import HAND_CARDS, HAND_INDEX, PREFLOP_CLASS, live_hands, parse_cards
from bot.poker.evaluator import CARD_BIT, rank_hands
from bot.poker.isomorphism import RENAMED_HAND, board_index, canonical_boards
from offline.abstraction.boards import multiplicities, next_card_values
from offline.abstraction.preflop import _wins


@pytest.mark.parametrize("size", [3, 4, 5])
def test_multiplicities_count_every_board(size):
    assert multiplicities(size).sum() == math.comb(52, size)


def test_flop_multiplicities_agree_with_enumeration():
    indices = [board_index(flop)[0] for flop in combinations(range(52), 3)]
    assert np.array_equal(np.bincount(indices), multiplicities(3))


def test_next_card_values_agree_with_a_slow_look_up():
    flop, turns = parse_cards("Qh7h7d"), canonical_boards(4)
    table = np.random.default_rng(0).integers(1, 256, (len(turns), 1326), np.uint8)
    values = next_card_values(CARD_BIT[list(flop)].sum(), turns, table)
    for hand in np.flatnonzero(live_hands(flop))[::29]:
        places = [board_index((*flop, card)) for card in set(range(52)) - {*flop, *HAND_CARDS[hand].tolist()}]
        expected = [table[index, RENAMED_HAND[renaming, hand]] for index, renaming in places]
        assert values[:, hand].tolist() == [*sorted(expected, reverse=True), 0]


def test_preflop_wins_agree_with_all_pairs_of_hands():
    board = np.array(parse_cards("AhKh9h9cJc"))
    ranks, _ = rank_hands(board)
    beats = (ranks[:, None] > ranks) & (ranks >= 0)
    for card in range(52):
        holders = np.delete(HAND_INDEX[card], card)
        beats[np.ix_(holders, holders)] = False
    members = np.eye(169)[:, PREFLOP_CLASS]
    wins = _wins(CARD_BIT[board].sum(keepdims=True), np.array([24]))
    assert np.array_equal(wins[:, :169], 24 * members @ beats @ members.T)
