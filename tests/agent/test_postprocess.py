import numpy as np
import pytest

from bot.agent.settings import BotSettings
from bot.agent.tracking.postprocess import postprocess
from bot.poker.betting import CALL, FOLD, raise_to

ACTIONS = (FOLD, CALL, raise_to(500), raise_to(900))


@pytest.mark.parametrize(
    ("rule", "row", "expected"),
    [
        ("none", [0.05, 0.35, 0.4, 0.2], [0.05, 0.35, 0.4, 0.2]),
        ("threshold", [0.02, 0.04, 0.74, 0.2], [0, 0.04 / 0.98, 0.74 / 0.98, 0.2 / 0.98]),
        ("purify", [0.1, 0.4, 0.3, 0.2], [0, 1, 0, 0]),
        ("purify", [0, 0.4, 0.4, 0.2], [0, 0.5, 0.5, 0]),
        ("brown", [0.1, 0.4, 0.2, 0.3], [0, 0, 0, 1]),
        ("brown", [0.25, 0.75, 0, 0], [1, 0, 0, 0]),
        ("brown", [0.15, 0.5, 0.2, 0.15], [0, 1, 0, 0]),
    ],
)
def test_rules(rule, row, expected):
    assert postprocess(np.array([row]), ACTIONS, rule, BotSettings())[0] == pytest.approx(expected)


def test_a_threshold_above_every_action_keeps_the_likeliest():
    row = np.array([[0.2, 0.3, 0.25, 0.25]])
    assert postprocess(row, ACTIONS, "threshold", BotSettings(threshold=0.9)).tolist() == [[0, 1, 0, 0]]


def test_brown_without_a_fold():
    assert postprocess(np.array([[0.4, 0.35, 0.25]]), ACTIONS[1:], "brown", BotSettings()).tolist() == [
        [0, 1, 0]
    ]


def test_the_blueprint_and_the_endgame_have_separate_rules(new_bot, hand):
    preflop, river = hand("r300", "Kh9h", hand_id=None), hand("r300c/cc/cc/c", "Kh9h", "2c5d9cJd3s")

    def mixes(bot):
        """With no time, before the flop, and on the river."""
        reviews = []
        for asked, time_ms in ((preflop, 0), (preflop, None), (river, None)):
            bot.forget()
            reviews.append(bot.review(asked, time_ms))
        return [(review.policy.max(axis=1) < 0.99).mean() > 0.1 for review in reviews]

    pure_blueprint = new_bot(postprocess="brown", iterations=20)
    pure_endgame = new_bot(endgame_postprocess="brown", iterations=20)
    assert mixes(pure_blueprint) == [False, True, True]
    assert mixes(pure_endgame) == [True, False, False]
