from collections import Counter

import pytest

from bot.agent.tracking.translation import lower_probability
from bot.poker.game import Game


@pytest.mark.parametrize(
    ("mapping", "size", "expected"),
    [
        ("pseudo-harmonic", 0.75, 3 / 7),
        ("pseudo-harmonic", 5 / 7, 0.5),  # The published median, (A + B + 2AB) / (A + B + 2).
        ("linear", 0.6, 0.8),
        ("nearest", 0.74, 1),
        ("nearest", 0.76, 0),
        ("relative", 0.70, 1),
        ("relative", 0.72, 0),
    ],
)
def test_between_half_a_pot_and_a_pot(mapping, size, expected):
    assert lower_probability(mapping, size, 0.5, 1) == pytest.approx(expected)


@pytest.mark.parametrize("mapping", ["pseudo-harmonic", "linear", "nearest", "relative"])
def test_a_size_of_the_tree_is_itself(mapping):
    assert [lower_probability(mapping, size, 0.5, 1) for size in (0.5, 1)] == [1, 0]


def test_translations_are_drawn_at_their_stated_rate(blueprint, hand):
    drawn = [blueprint.review(hand("r270", "Kh9h", hand_id=str(n))).translations[0] for n in range(400)]
    lower = Counter(found.chosen for found in drawn)[drawn[0].lower] / 400
    assert 0.2 < drawn[0].lower_probability < 0.8
    assert lower == pytest.approx(drawn[0].lower_probability, abs=0.08)


def test_a_translation_holds_for_the_hand_on_every_replica(new_bot, hand):
    first, replica, stranger = (new_bot(seed=None, secret=secret, endgame=False) for secret in "aab")
    agreements = []
    for number, rank in enumerate("23456789TJQK" * 2):
        where = {"hole": f"{rank}hA{'hs'[number // 12]}", "hand_id": str(number)}
        early, late = hand("r270", **where), hand("r270c/cc/", board="2c5d9cJd", **where)
        chosen = first.review(early).translations[0]
        assert replica.review(late, time_ms=0).translations[0] == chosen
        agreements.append(stranger.review(early).translations[0] == chosen)
    assert not all(agreements)


def test_only_the_opponents_bets_are_listed_as_translated(blueprint, hand):
    assert blueprint.review(hand("r270c/c", "Kh9h", "2c5d9c")).translations == ()


def test_a_bet_that_is_solved_for_is_not_translated(bot, hand):
    assert bot.review(hand("r270", "Kh9h")).translations == ()
    assert len(bot.review(hand("r270", "Kh9h", hand_id=None), time_ms=0).translations) == 1


def test_in_a_rush_the_nearest_size_serves_but_not_for_a_far_one(new_bot, hand):
    def method(total, time_ms):
        asked = hand(f"r300c/cc/cc/r{total}", "Kh9h", "2c5d9cJd3s")
        return new_bot(iterations=None).review(asked, time_ms).method

    assert method(1200, 0.5) == "blueprint"
    assert method(1200, 0) == method(9000, 0.5) == "equity against the range"


def test_bets_are_sized_against_the_real_pot(bot, hand):
    def sizes(betting, game):
        review = bot.review(hand(betting, "Kh9h", "2c5d9c", game))
        return [round(review.betting.pot_fraction(action), 2) for action in review.actions[1:3]]

    scaled = Game(blinds=(1000, 500), stacks=(200_000, 200_000))
    assert sizes("r3000c/c", scaled) == sizes("r300c/c", Game())


def test_without_an_id_each_hand_has_a_fresh_draw_that_holds_to_its_end(new_bot, hand):
    bot, chosen = new_bot(endgame=False), set()
    for _ in range(20):
        bot.forget()
        first = bot.review(hand("r270", "Kh9h", hand_id=None)).translations[0]
        assert bot.review(hand("r270c/", "Kh9h", "2c5d9c", hand_id=None)).translations[0] == first
        chosen.add(first.chosen)
    assert len(chosen) == 2
