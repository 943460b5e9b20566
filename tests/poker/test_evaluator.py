import random

import numba
import numpy as np
import pytest
from pokerkit import StandardHighHand

from bot.poker.cards import HAND_CARDS, cards_text, parse_cards
from bot.poker.evaluator import CARD_BIT, CARD_KEY, EMPTY_KEY, RANK_CATEGORY, evaluate, rank_hands, rank_of


@numba.njit
def count_ranks(counts):
    for a in range(52):
        for b in range(a):
            for c in range(b):
                for d in range(c):
                    key = EMPTY_KEY + CARD_KEY[a] + CARD_KEY[b] + CARD_KEY[c] + CARD_KEY[d]
                    bits = CARD_BIT[a] | CARD_BIT[b] | CARD_BIT[c] | CARD_BIT[d]
                    for e in range(d):
                        for f in range(e):
                            for g in range(f):
                                rest = CARD_BIT[e] | CARD_BIT[f] | CARD_BIT[g]
                                counts[
                                    rank_of(key + CARD_KEY[e] + CARD_KEY[f] + CARD_KEY[g], bits | rest)
                                ] += 1


def test_category_counts_over_all_hands():
    counts = np.zeros(len(RANK_CATEGORY), np.int64)
    count_ranks(counts)
    published = [23294460, 58627800, 31433400, 6461620, 6180020, 4047644, 3473184, 224848, 41584]
    assert np.bincount(RANK_CATEGORY, counts).tolist() == published
    assert counts.sum() == 133_784_560
    assert np.count_nonzero(counts) == 4824


def test_order_agrees_with_pokerkit():
    rng = random.Random(1)
    # Short decks make the rare categories and close kickers common.
    decks = [range(52), range(32, 52), [*range(16), *range(48, 52)], range(0, 52, 2)]
    hands = sorted((rng.sample(deck, 7) for deck in decks for _ in range(200)), key=evaluate)
    theirs = [StandardHighHand.from_game(cards_text(cards)) for cards in hands]
    for i in range(1, len(hands)):
        assert theirs[i - 1] <= theirs[i]
        assert (theirs[i - 1] == theirs[i]) == (evaluate(hands[i - 1]) == evaluate(hands[i]))


@pytest.mark.parametrize(
    ("first", "second", "board", "sign"),
    [
        ("Ah2d", "KsKd", "3c4s5h9dJc", 1),
        ("Ah2d", "6s2c", "3c4s5h9dJc", -1),
        ("Ah8h", "AsQc", "Jd7hJcKhKs", 0),
        ("4h2c", "3h2d", "AhKh9h7hJc", 1),
    ],
)
def test_showdowns_that_other_programs_got_wrong(first, second, board, sign):
    assert np.sign(evaluate(parse_cards(first + board)) - evaluate(parse_cards(second + board))) == sign


def test_rank_hands_sorts_every_live_hand():
    board = parse_cards("Ts9s6d5sQc")
    ranks, order = rank_hands(np.array(board))
    assert len(set(order)) == 1081
    assert ranks[order].tolist() == sorted(evaluate((*HAND_CARDS[hand], *board)) for hand in order)
