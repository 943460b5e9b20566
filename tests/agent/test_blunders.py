"""Big pots that the bot once lost by a play that no poker player would make."""

import numpy as np
import pytest

from bot.blueprint.library import load_library
from bot.poker.cards import HAND_CARDS, PREFLOP_CLASS, PREFLOP_NAMES
from bot.poker.game import NO_LIMIT, Game


@pytest.mark.parametrize(
    ("betting", "hole"),
    [
        ("cr250r19254", "Ac9c"),
        ("r10816", "QhKh"),
        ("r20000", "As5s"),
        ("r20000", "7s7d"),
        ("cr20000", "7s7d"),
    ],
)
def test_a_middling_hand_does_not_stake_200_big_blinds_against_a_shove(bot, hand, share, betting, hole):
    for number in range(10):
        assert share(bot.act(hand(betting, hole, hand_id=str(number))), "fold") == 1


@pytest.mark.parametrize("hole", ["QsQd", "AsKd"])
def test_a_premium_hand_does(bot, hand, share, hole):
    assert share(bot.act(hand("r20000", hole)), "call") > 0.5


def test_a_short_stacks_shove_is_still_called_widely(bot, hand, share):
    assert share(bot.act(hand("r1200", "As7d", game=Game(stacks=(1200, 1200)))), "call") == 1


@pytest.mark.parametrize(("betting", "pot", "paid"), [("r20000", 150, 50), ("r250r750r20000", 1000, 250)])
def test_the_calls_that_are_left_keep_a_bluff_shove_from_paying(bot, hand, betting, pot, paid):
    review = bot.review(hand(betting, "AsAh"))
    equities = load_library(None).pick(NO_LIMIT).preflop_equity
    bluff = np.flatnonzero(PREFLOP_NAMES.index("76s") == PREFLOP_CLASS)[0]
    own = review.own_range * ~np.isin(HAND_CARDS, HAND_CARDS[bluff]).any(axis=1)
    called = 40_000 * equities[PREFLOP_CLASS[bluff], PREFLOP_CLASS] - (20_000 - paid)
    folds = review.policy[:, 0]
    assert np.average(folds * pot + (1 - folds) * called, weights=own) < 0.25 * pot
