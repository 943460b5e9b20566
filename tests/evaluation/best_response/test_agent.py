import json
from dataclasses import asdict

import numpy as np
import pytest

from bot.agent.settings import BotSettings
from bot.agent.tracking.belief import PublicBelief
from bot.agent.tracking.blueprint_place import BlueprintPlace
from bot.agent.tracking.range_policy import blueprint_policy
from bot.blueprint.library import SHIPPED
from bot.errors import InputError
from bot.poker.betting import CALL, FOLD, Betting, raise_to
from bot.poker.cards import HAND_CARDS, PREFLOP_CLASS, live_hands
from bot.poker.game import LIMIT, NO_LIMIT, Game
from bot.poker.tree import Menu, all_in
from offline.evaluation.best_response.agent import best_response, blueprint_response
from offline.evaluation.best_response.opponent import blueprint_opponent
from offline.evaluation.players.specs import Defaults, parse_agents
from offline.parallel.workers import Workers


def respond(spec, game=LIMIT, flops=None):
    return best_response(parse_agents([spec], Defaults())[0], game, flops, 1, Workers(2))


@pytest.mark.parametrize("game", [LIMIT, NO_LIMIT])
def test_fold_loses_exactly_its_blinds(game):
    found = json.loads(json.dumps(asdict(respond("fold", game))))
    assert (found["mbb"], found["ci95"], found["seats"]) == (750, 0, [500, 1000])


def test_call_loses_the_published_amount_in_limit():
    found = respond("call", flops=12)
    assert abs(found.mbb - 1163.48) < found.ci95 < 60
    assert "over 12 of 1,755 flops" in str(found)


def test_push_or_fold_has_the_value_that_the_equities_give(random_blueprint):
    def push_or_fold(betting):
        return [FOLD, all_in(betting) or CALL]

    blueprint = random_blueprint(Game(stacks=(1000, 1000)), push_or_fold)
    pushes, calls = (blueprint.policy(node, ())[:, 1] for node in (0, 2))
    meets = np.array([live_hands(cards) for cards in HAND_CARDS]) / 1225
    shown = meets * 1000 * (2 * blueprint.preflop_equity[np.ix_(PREFLOP_CLASS, PREFLOP_CLASS)] - 1)
    big = 50 * meets @ (1 - pushes) + np.maximum(-100 * meets @ pushes, shown @ pushes)
    small = np.maximum(-50, 100 * meets @ (1 - calls) + shown @ calls)

    found = blueprint_response(blueprint, BotSettings(postprocess="none"), None, 1, Workers())
    assert found.seats == pytest.approx((10 * big.mean(), 10 * small.mean()), abs=0.01)
    assert found.ci95 == 0


@pytest.mark.parametrize("rule", ["threshold", "purify", "brown"])
def test_the_tables_are_those_that_the_agent_plays(random_blueprint, rule):
    blueprint = random_blueprint(NO_LIMIT, Menu((((1.0,), ()), ((0.5, 1.0), ()), (), ())))
    settings, uniform = BotSettings(postprocess=rule), np.full(1326, 1 / 1326)
    played = blueprint_opponent(blueprint, settings).sides[0].probabilities
    betting, node = Betting.start(NO_LIMIT), 0
    for action in (raise_to(300), CALL, raise_to(600), CALL):
        board = (3, 17, 40) if betting.street else ()
        belief = PublicBelief(betting, board, (uniform, uniform), BlueprintPlace(blueprint, node))
        table = played[blueprint.offsets[node] :][: blueprint.table(node).size]
        rows = table.reshape(blueprint.table(node).shape)[blueprint.buckets(board)]
        differs = np.abs(rows - blueprint_policy(belief, settings).policy).max(axis=1) > 1e-6
        # At the table, aces have the odds against every hand, and so they never fold.
        assert set(PREFLOP_CLASS[differs]) <= (set() if board else {0})
        betting, node = betting.after(action), blueprint.tree.follow([action], node)


@pytest.mark.parametrize(
    ("spec", "flops", "cause"),
    [
        ("bot", None, "solves endgames"),
        ("random", None, "but not random"),
        ("call", 1, "number of flops"),
        ("call", 1756, "number of flops"),
        (f"blueprint:strategies={SHIPPED / 'nolimit-12bb'}", None, "no bundle for limit"),
    ],
)
def test_what_cannot_be_judged_is_refused(spec, flops, cause):
    with pytest.raises(InputError, match=cause):
        respond(spec, flops=flops)
