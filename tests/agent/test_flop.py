"""Live solves of the flop."""

import logging
import shutil
from dataclasses import replace

import numpy as np
import pytest
from fastapi.testclient import TestClient

from bot.agent.decision import Decision
from bot.agent.reasoner import Reasoner
from bot.agent.search import bet_abstraction, cost_model
from bot.agent.search.cost_model import CostModel
from bot.agent.search.subgame import build_subgame, opponent_values
from bot.agent.tracking.range_policy import RangePolicy
from bot.blueprint.library import SHIPPED
from bot.endgame.solver import Solver
from bot.endgame.values.model import Models
from bot.errors import InputError
from bot.formats.acpc import parse_betting
from bot.poker.betting import CALL, raise_to
from bot.poker.game import LIMIT, NO_LIMIT, Game
from bot.server.app import create_app
from tests.agent.test_solving import PLENTY_OF_TIME, last_session, last_solver
from tests.server.stand_in import wait_until

FLOP = "Qh7c2d"


def with_nan(model, street):
    network = getattr(model, street)
    return replace(model, **{street: network._replace(first=network.first * np.float32("nan"))})


@pytest.fixture
def bundle_alone(tmp_path):
    shutil.copytree(SHIPPED / "nolimit-12bb", tmp_path / "nolimit-12bb")
    return tmp_path


def test_the_flop_is_solved_with_the_real_bet_and_without_the_bots_cards(new_bot, hand):
    bot = new_bot()
    first, second = (bot.review(hand("r313c/r417", hole, FLOP)) for hole in ("AsKd", "7s7d"))
    assert (first.source, first.method, first.iterations) == ("endgame", "flop solve", 40)
    assert np.array_equal(first.policy, second.policy)
    assert last_solver(bot).endgame.pot == 626
    assert raise_to(417) in last_solver(bot).endgame.tree.actions(0)


def test_an_off_tree_bet_gets_a_hedged_nested_solve_from_what_was_played(new_bot, hand):
    bot = new_bot()
    before = bot.review(hand("r300c/", "AsKd", FLOP))
    after = bot.review(hand("r300c/cr777", "AsKd", FLOP))
    played = before.own_range * before.policy[:, before.actions.index(CALL)]
    assert (after.method, after.translations) == ("safe nested solve", ())
    assert last_solver(bot).endgame.gadget.bound.max() > 0.5
    assert np.abs(after.own_range - played / played.sum()).sum() < 0.005


def test_a_bet_of_the_tree_reuses_the_solution(new_bot, hand):
    bot = new_bot()
    bot.act(hand("r300c/", "AsKd", FLOP))
    assert bot.review(hand("r300c/cr498", "AsKd", FLOP)).method == "earlier solve"


@pytest.mark.parametrize(("hole", "kind"), [("Qc3h", "fold"), ("6d6c", "call"), ("Ah9d", "fold")])
def test_a_huge_shove_is_called_only_with_a_huge_hand(new_bot, hand, share, hole, kind):
    assert share(new_bot(iterations=120).act(hand("r250c/r20000", hole, "Qd6s4h")), kind) > 0.9


def test_the_turn_follows_the_flops_solution(new_bot, hand):
    bot = new_bot()
    flop = bot.review(hand("r300c/", "AsKd", FLOP))
    turn = bot.review(hand("r300c/cc/", "AsKd", FLOP + "3s"))
    played = flop.own_range * flop.policy[:, flop.actions.index(CALL)] * (turn.own_range > 0)
    assert turn.method == "safe turn solve"
    assert np.abs(turn.own_range - played / played.sum()).sum() < 0.005


@pytest.mark.parametrize("seat", [0, 1])
def test_the_models_turn_payoffs_are_nearer_an_exact_solves_than_the_blueprints_are(new_bot, hand, seat):
    bot = new_bot(endgame=False)
    bot.act(hand("r250r1050c/r1743c/", "AsKd", FLOP + "9h"))
    root = last_session(bot).policies[-1].belief
    exact = Solver(build_subgame(root, seat, bet_abstraction.live_tree(root.betting, (), 2), None))
    exact.iterate(60)
    values = exact.hand_values(1 - seat, 0, (), exact.endgame.ranges[seat], True)
    modelled, by_blueprint = (
        root.ranges[1 - seat]
        @ np.abs(opponent_values(root, seat, model, has_time=not model) - values)
        / root.betting.pot
        for model in (new_bot()._reasoner.models.pick(NO_LIMIT), None)
    )
    assert modelled < min(0.04, by_blueprint)
    with pytest.raises(FloatingPointError, match="value model"):
        opponent_values(
            root, seat, with_nan(new_bot()._reasoner.models.pick(NO_LIMIT), "turn"), has_time=False
        )


@pytest.mark.usefixtures("rough_solves")
def test_a_timed_solve_is_pondered_up_to_the_cap(new_bot, hand, monkeypatch):
    monkeypatch.setitem(cost_model._MOST_ITERATIONS, 1, 70)
    bot = new_bot(**PLENTY_OF_TIME)
    decision = bot.act(hand("r300c/", "7s3d", FLOP, Game(stacks=(1500, 1500))))
    wait_until(
        lambda: not bot._scheduler.ponderer._thread and last_solver(bot).iterations > decision.iterations
    )
    assert (decision.source, decision.degraded, last_solver(bot).iterations) == ("endgame", False, 70)


@pytest.mark.usefixtures("rough_solves")
def test_a_flop_that_the_bots_call_has_closed_is_not_pondered(new_bot, hand, monkeypatch):
    monkeypatch.setattr(
        RangePolicy, "decide", lambda policy, *_: Decision(CALL, iterations=policy.iterations)
    )
    bot = new_bot(**PLENTY_OF_TIME)
    decision = bot.act(hand("r300c/r600", "Qs9s", FLOP, Game(stacks=(1500, 1500))))
    wait_until(lambda: not bot._scheduler.demand and not bot._scheduler.ponderer._thread)
    assert last_solver(bot).iterations == decision.iterations


def test_more_time_gives_a_richer_flop_tree_and_too_little_gives_none():
    root = parse_betting("r300c/", NO_LIMIT)
    none, *trees = (CostModel().choose(root, (), seconds, 2) for seconds in (0.05, 0.1, 0.9, 30))
    assert none is None
    assert trees[0].size < trees[1].size < trees[2].size


def test_without_solving_or_without_a_model_the_blueprint_plays_the_flop(new_bot, hand, bundle_alone):
    game = Game(stacks=(1200, 1200))
    for bot in (new_bot(endgame=False), new_bot(strategies=bundle_alone)):
        decision = bot.act(hand("r200c/", "AsKd", FLOP, game))
        assert (decision.source, decision.degraded) == ("blueprint", False)
    assert bot.act(hand("r200c/cc/", "AsKd", FLOP + "3s", game)).source == "endgame"


def test_a_damaged_model_stops_the_bot_from_starting(new_bot, bundle_alone):
    folder = shutil.copytree(SHIPPED / "nolimit-values", bundle_alone / "values")
    next(folder.glob("*.npz")).write_bytes(b"")
    with pytest.raises(InputError, match=r"weights-.*damaged"):
        new_bot(strategies=bundle_alone)


def test_a_nan_from_the_model_gives_the_blueprints_action_a_log_entry_and_a_metric(new_bot, caplog):
    bot, state = new_bot(iterations=5), "r300c/:AsKd|/Qh7c2d"
    bot._reasoner = Reasoner(bot.settings, Models((with_nan(bot._reasoner.models.pick(NO_LIMIT), "flop"),)))
    with TestClient(create_app(bot.settings, load=lambda _: bot)) as client, caplog.at_level(logging.ERROR):
        wait_until(lambda: client.get("/readyz").status_code == 200)
        answer = client.post("/v1/act", json={"matchstate": f"MATCHSTATE:0:1:{state}"}).json()
        assert "holdem_fallbacks_total 1.0" in client.get("/metrics").text
    assert answer["source"] == "fallback"
    assert sum(option["probability"] for option in answer["policy"]) == pytest.approx(1)
    assert [record.exc_info[0] for record in caplog.records] == [FloatingPointError]


def test_limit_has_a_model_of_its_own(new_bot, hand, share):
    bot = new_bot(iterations=80)
    assert bot._reasoner.models.pick(LIMIT).betting == "limit"
    nothing, top_set = (bot.act(hand("rrc/rrrr", hole, "AdKd9c", LIMIT)) for hole in ("7s2h", "AsAc"))
    assert (nothing.source, top_set.source) == ("endgame", "endgame")
    assert share(nothing, "fold") > 0.8
    assert share(top_set, "fold") == 0
