import json

import numpy as np
import pytest

from bot.blueprint.library import load_library
from bot.errors import InputError
from bot.poker.betting import CALL, FOLD
from bot.poker.cards import HAND_CARDS, PREFLOP_CLASS, live_hands
from bot.poker.game import LIMIT, NO_LIMIT, Game
from bot.poker.tree import all_in
from offline.evaluation.best_response.preflop_response import Answer, asking, preflop_response
from offline.evaluation.players.specs import Defaults, parse_agents


def respond(spec, game):
    return preflop_response(asking(parse_agents([spec], Defaults())[0]), game)


@pytest.fixture(scope="module")
def matchups():
    """By pair of hands: the chance of the second given the first, and that times the first's edge."""
    meets = np.array([live_hands(cards) for cards in HAND_CARDS]) / 1225
    equity = load_library().blueprints[0].preflop_equity[np.ix_(PREFLOP_CLASS, PREFLOP_CLASS)]
    return meets, meets * (2 * equity - 1)


@pytest.mark.parametrize("game", [LIMIT, NO_LIMIT])
def test_fold_loses_exactly_its_blinds(game):
    assert respond("fold", game).seats == (500, 1000)


def test_call_is_beaten_by_shoving_since_a_flop_counts_as_lost(matchups):
    shove = 1000 * matchups[1].sum(axis=1)
    expected = [10 * np.maximum(shove, -stake).mean() for stake in (100, 50)]
    assert respond("call", Game(stacks=(1000, 1000))).seats == pytest.approx(expected, abs=0.01)


def test_a_hidden_draw_is_not_seen_and_the_bluff_is_found(matchups):
    """The agent pushes or folds, and calls any raise all-in, with one of two ranges."""
    pushes, calls = np.random.default_rng(1).random((2, 2, 169)) ** 4

    def ask(betting, memory):
        going_on = calls if betting.streets[0] else pushes
        stay = all_in(betting) or CALL
        return (
            [Answer(0.5, {FOLD: 1 - each, stay: each}, None) for each in going_on]
            if betting.to_call
            else [Answer(0.5, {CALL: 1 - each, stay: each}, None) for each in going_on]
        )

    found = preflop_response(ask, Game(stacks=(1000, 1000)))
    (meets, edges), (pushing, calling) = (
        matchups,
        (each.mean(axis=0)[PREFLOP_CLASS] for each in (pushes, calls)),
    )
    big = 50 * meets @ (1 - pushing) + np.maximum(-100 * meets @ pushing, 1000 * edges @ pushing)
    raised = 100 * meets @ (1 - calling) + np.maximum(-200 * meets @ calling, 1000 * edges @ calling)
    assert found.seats == pytest.approx((10 * big.mean(), 10 * np.maximum(raised, -50).mean()), abs=0.01)
    folds = (1 - pushes[0] > 0.5)[PREFLOP_CLASS]
    assert found.best_bluff.big_blinds == pytest.approx((raised[folds].max() + 50) / 100, abs=1e-3)


@pytest.mark.parametrize(("chips", "ante"), [(150, 0), (500, 0), (700, 0), (800, 12), (1300, 50)])
def test_no_trick_beats_the_bot_on_a_short_stack(chips, ante):
    found = respond("bot:iterations=1", Game(stacks=(chips, chips), ante=ante))
    assert found.mbb < 10
    assert found.best_bluff.big_blinds < 0.05


def test_a_borrowed_table_is_beaten():
    assert respond("blueprint", Game(stacks=(500, 500))).mbb > 30


def test_an_agent_whose_policy_is_unknown_is_refused():
    with pytest.raises(InputError, match="random"):
        respond("random", NO_LIMIT)


def test_the_command(holdem):
    assert json.loads(holdem("exploit", "fold", "--method", "preflop", "--json").out)["mbb"] == 750
    assert "no use for --ray" in holdem("exploit", "fold", "--method", "preflop", "--ray", "local").err
