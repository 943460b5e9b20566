import numpy as np
import pytest

from bot.agent.settings import BotSettings
from bot.poker.betting import CALL
from bot.poker.cards import PREFLOP_CLASS, PREFLOP_NAMES, parse_cards
from bot.poker.game import FLOP, PREFLOP, Game
from bot.poker.tree import Menu
from offline.evaluation.best_response.flop import Postflop
from offline.evaluation.best_response.opponent import blueprint_opponent, street_starts
from offline.evaluation.best_response.preflop import Preflop
from tests.evaluation.best_response.twin import Twin

RANGE = [PREFLOP_NAMES.index(name) for name in ("KK", "A9s", "QJs", "54s")]


def test_a_flop_has_the_values_of_the_slow_twin(random_blueprint):
    # Six renamings of the suits keep this flop, and two or six keep each turn.
    flop = parse_cards("Qs9s5s")
    # All-ins on every street, rivers of several shapes, and one with two sizes to answer.
    menu = Menu(((), ((0.5,), ()), ((0.5,), ()), ((0.4, 1.0), ())), commitment=0.6)
    game = Game(stacks=(700, 700))
    blueprint = random_blueprint(game, lambda betting: [CALL] if betting.street == PREFLOP else menu(betting))
    opponent = blueprint_opponent(blueprint, BotSettings(postprocess="none"))
    preflops = [Preflop(opponent, side) for side in opponent.sides]
    weights = np.zeros(169, np.float32)
    weights[RANGE] = 1, 0.7, 0.5, 0.2
    for preflop in preflops:
        preflop.flop_reach[:] = weights
    found = Postflop(opponent, preflops).values(flop)

    rivals = np.flatnonzero(weights[PREFLOP_CLASS])
    own = np.r_[rivals[::3], 0:1326:101]
    twin, (start,) = Twin(blueprint, flop, own, rivals), street_starts(blueprint.tree, FLOP)
    for seat in (0, 1):
        expected = twin.values(start, seat, weights[PREFLOP_CLASS[rivals]]).sum(axis=(0, 1))
        assert np.ptp(expected) > 1000
        assert found[seat][0, own] == pytest.approx(expected, abs=0.02)
