import random

import pytest
from pokerkit import StandardHighHand

from bot.poker.cards import card_text, parse_cards
from bot.poker.evaluator import evaluate
from bot.server.table.showdown import _best_five, hand_name


@pytest.mark.parametrize(
    ("board", "hole", "rival", "name"),
    [
        ("Qh7c7d3s8h", "AsQd", "Ks8d", "two pair, queens and sevens"),
        ("Qh7c7d3s8h", "AsQd", "KsQc", "two pair, queens and sevens with an ace kicker"),
        ("QhQc7d7s3h", "3c3d", "2s2c", "a full house, threes full of queens"),
        ("QhQc7d7s2h", "6c6d", "5s5c", "two pair, queens and sevens with a six kicker"),
        ("AhKc6d6s2h", "4c3d", "5s3c", "a pair of sixes with a four kicker"),
        ("AhKc9d8s6h", "Ac3d", "As2c", "a pair of aces"),
        ("Ah2c3d4sKh", "5c5d", "AsAc", "a straight to the five"),
        ("Ah9h6h4s2c", "Kh3h", "QhJh", "a flush, ace high with a king"),
        ("5h6h7h8h9c", "4hTs", "AhKh", "a straight flush to the eight"),
        ("9h9c9d9s2c", "Kh3h", "QhQc", "four nines with a king kicker"),
    ],
)
def test_a_hand_is_named_with_the_card_that_decides(board, hole, rival, name):
    assert hand_name(parse_cards(hole + board), parse_cards(rival + board)) == name


def test_names_differ_unless_the_pot_is_split_and_the_ranks_are_pokerkits():
    draws = random.Random(1)
    for trial in range(600):
        # Small decks give the rare hands.
        deck = [range(52), range(32, 52), [*range(0, 52, 2)]][trial % 3]
        cards = draws.sample(deck, 9)
        first, second = cards[:7], cards[2:]
        assert (hand_name(first, second) == hand_name(second, first)) == (evaluate(first) == evaluate(second))
        kind, ranks = _best_five(first)
        best = StandardHighHand.from_game("".join(map(card_text, first)))
        theirs = {"23456789TJQKA".index(card.rank.value) for card in best.cards}
        assert theirs == (
            {rank % 13 for rank in range(ranks[0] - 4, ranks[0] + 1)} if "straight" in kind else set(ranks)
        )
