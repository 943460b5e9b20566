import copy
import json
from itertools import islice, product
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from bot.agent.bot import Bot
from bot.agent.decision import Decision
from bot.agent.settings import BotSettings
from bot.poker.betting import CALL, raise_to
from bot.poker.cards import (
    HAND_CARDS,
    HAND_COUNT,
    PREFLOP_CLASS,
    PREFLOP_NAMES,
    hand_index,
    live_hands,
    parse_cards,
)
from bot.poker.dealer import deals
from bot.poker.game import NO_LIMIT, Game
from bot.poker.hand import Deal
from offline.evaluation.match import play_match
from offline.evaluation.play import aivat_table as table
from offline.evaluation.play import referee
from offline.evaluation.play.referee import Seat, play_hand
from offline.evaluation.players.baselines import AlwaysRaise
from offline.evaluation.variance import holdem_cards
from offline.evaluation.variance.all_in import exact_edge
from offline.evaluation.variance.holdem_cards import HoldemCards, is_blind_to_suits

EVERY_RUN_OUT = 99


def cards(seed=0):
    return HoldemCards(np.random.default_rng(seed))


def slow_edge(board, first, second):
    net = met = 0
    for own, other in product(np.flatnonzero(first), np.flatnonzero(second)):
        holes = tuple(tuple(HAND_CARDS[hand].tolist()) for hand in (own, other))
        if not set(holes[0]) & set(holes[1]):
            net += first[own] * second[other] * exact_edge(holes, board)
            met += first[own] * second[other]
    return net / met


def two_ranges(board):
    """Of high cards only, so that they often block and tie each other."""
    rng, ranges = np.random.default_rng(1), np.zeros((2, HAND_COUNT))
    for weights in ranges:
        weights[rng.choice(np.flatnonzero(live_hands([*board, *range(36)])), 9)] = rng.random(9)
    return ranges


@pytest.mark.parametrize("board", ["Kh9h4hTs", "Kh9h4hTsTd"])
def test_ranges_meet_exactly_on_the_turn_and_river(board):
    first, second = two_ranges(board := parse_cards(board))
    assert cards().edge(board, first, second, EVERY_RUN_OUT) == pytest.approx(
        slow_edge(board, first, second), abs=1e-6
    )
    # More ranges than the kernel has lanes.
    net = cards().net_wins(board, np.outer(np.arange(11), second), 1)
    assert net == pytest.approx(np.outer(np.arange(11), net[1]), abs=1e-4)


@pytest.mark.parametrize("board", ["Kh9h4c", "Kh9h4hTs"])
def test_sampled_run_outs_have_no_bias(board):
    first, second = two_ranges(board := parse_cards(board))
    second *= HAND_CARDS[:, 1] < 48
    exact = slow_edge(board, first, second)
    edges = [cards(seed).edge(board, first, second, 1) for seed in range(300)]
    assert abs(np.mean(edges) - exact) < 4 * np.std(edges) / 300**0.5 < abs(exact) / 8


def test_a_hand_meets_a_range_exactly_before_the_flop():
    single = np.eye(HAND_COUNT)[hand_index(parse_cards("AhTh"))]
    blind = (PREFLOP_NAMES.index("AKo") == PREFLOP_CLASS) + 0.3 * (
        PREFLOP_NAMES.index("87s") == PREFLOP_CLASS
    )
    assert (is_blind_to_suits(blind), is_blind_to_suits(single)) == (True, False)
    exact = slow_edge((), single, blind)
    assert cards().edge((), single, blind, 1) == pytest.approx(exact, abs=1e-6)
    assert cards().edge((), blind, single, 1) == pytest.approx(-exact, abs=1e-6)


@pytest.fixture(scope="module")
def blueprint():
    return Bot(BotSettings(endgame=False, seed=1))


class Unknown:
    def __init__(self, player):
        self.act = player.act


@pytest.mark.parametrize(("unknown", "variance_left"), [(0, 0.25), (1, 0.6), (2, 0.8)])
def test_in_holdem_the_corrections_average_zero(blueprint, unknown, variance_left):
    game, results = Game(stacks=(1200, 1200)), []
    players = [Unknown(blueprint)] * unknown + [blueprint] * (2 - unknown)
    for number, deal in enumerate(islice(deals(1), 100)):
        seats = [Seat("", player, str(number)) for player in players]
        hand = play_hand(number, game, deal, seats).logged
        results.append((hand.payoffs[0], table.aivat_value(hand.betting, deal, seats, number)))
    raw, estimated = np.array(results).T
    assert abs(np.mean(estimated - raw)) < 4 * np.std(estimated - raw) / 100**0.5
    assert estimated.var() < variance_left * raw.var()


def test_a_solved_policy_is_the_one_played_and_no_forecast_knows_it(monkeypatch):
    bot, played = Bot(BotSettings(iterations=4, seed=1, threads=1)), []

    class Prodder:
        def act(self, hand, time_ms=None):
            return AlwaysRaise().act(hand) if hand.board[4:] and not hand.betting.raises else Decision(CALL)

    def spy(cards, betting, hands, boards, policies, forecast):
        for (before, _), policy in zip(betting.replay(), policies, strict=True):
            if before.actor == 0:
                assert policy is None
                continue
            decision = played.pop(0)
            row = dict(zip(policy.actions, policy.probabilities[hands[1]], strict=True))
            assert {action: share for action, share in row.items() if share} == pytest.approx(
                dict(decision.policy)
            )
            likely, true = forecast(before), policy.probabilities
            is_same = likely.actions == policy.actions and np.allclose(likely.probabilities, true)
            # A preflop solution depends only on the line, and not on whether that is played.
            assert is_same == (not before.street)

    def act(hand, time_ms=None, right=bot.act):
        played.append(right(hand, time_ms))
        return played[-1]

    bot.act = act
    monkeypatch.setattr(table, "estimate", spy)
    deal = Deal((parse_cards("7c2d"), parse_cards("AsAd")), parse_cards("Ah9h4c5s9d"))
    seats = [Seat("", Prodder(), "0"), Seat("", bot, "1")]
    betting = play_hand(0, NO_LIMIT, deal, seats).logged.betting
    assert played[-1].source == "endgame"
    table.aivat_value(betting, deal, seats, 0)
    assert not played


def test_a_bot_that_cannot_vouch_for_its_policy_counts_as_unknown(blueprint):
    class Maniac(Bot):
        def __init__(self):
            self.settings = blueprint.settings

        def act(self, hand, time_ms=None):
            return Decision(raise_to(777) if hand.betting.pot < 777 else CALL)

    forgetful = copy.copy(blueprint)
    forgetful.settings = blueprint.settings.model_copy(update={"cache_mb": 0})
    for player in (Maniac(), forgetful):
        deal, seats = next(deals(2)), [Seat("", player, "0")] * 2
        betting = play_hand(0, NO_LIMIT, deal, seats).logged.betting
        hidden = [Seat("", Unknown(player), "0")] * 2
        assert table.aivat_value(betting, deal, seats, 0) == table.aivat_value(betting, deal, hidden, 0)


def test_the_cards_of_players_that_ignore_them_leave_no_luck(holdem):
    result = holdem("match", "raise", "call", "--hands", 6, "--json").json
    assert result["aivat"] == {"hands": 6, "mbb": 0, "ci95": 0}


def test_the_estimates_stand_beside_the_chips_and_change_nothing(holdem, tmp_path):
    match = ("match", "random", "call", "--hands", 30, "--seed", 1)
    on, off = holdem(*match, "--json").json, holdem(*match, "--json", "--no-aivat").json
    assert "aivat" not in off
    assert [on[key] for key in ("mbb", "ci95", "all_in")] == [off[key] for key in ("mbb", "ci95", "all_in")]
    mbb, ci95 = on["aivat"]["mbb"], on["aivat"]["ci95"]
    worth = (on["ci95"] / ci95) ** 2
    assert worth > 5
    # Neither looks at its cards, so only one thing counts: `random` folds a third of its small blinds.
    assert mbb == pytest.approx(-500 / 3 / 2, abs=2 * ci95)
    line = f"AIVAT: {mbb:+,.1f} ± {ci95:,.1f} mbb/hand (95%) over 30 hands, worth {worth:,.1f} times as many"
    assert line in holdem(*match, "--report", "r.html").out.splitlines()
    assert f"AIVAT</th><td>{30 * worth:,.0f}</td>" in (tmp_path / "r.html").read_text()


def test_the_estimator_is_on_nobodys_clock(monkeypatch):
    clock = SimpleNamespace(seconds=0)

    def slow(*_):
        clock.seconds += 60
        return 0.0

    monkeypatch.setattr(referee, "time", SimpleNamespace(perf_counter=lambda: clock.seconds))
    monkeypatch.setattr(table, "aivat_value", slow)
    result = play_match(AlwaysRaise, "call", hands=4, time_ms=1)
    assert clock.seconds == 240
    assert (result.conduct[0].late, result.conduct[0].timing().max) == (0, 0)


def test_a_tournament_from_before_the_estimates_resumes_and_gains_them(holdem, tmp_path):
    state = tmp_path / "s.json"
    fields = json.loads(Path(__file__).with_name("tournament_v1.json").read_text())
    fields["agents"] = {"call": "call", "fold": "fold"}
    fields["pairings"][0]["names"] = ["call", "fold"]
    state.write_text(json.dumps(fields))
    command = ("tournament", "call", "fold", "random", "--hands", 4, "--state", "s.json")
    result = holdem(*command, "--json").json
    match = holdem("match", "fold", "random", "--hands", 4, "--seed", 1, "--json").json
    assert result["cross_table"]["call"]["fold"]["mbb"] == 625
    assert result["aivat"]["cross_table"]["fold"] == {"random": match["aivat"]}
    assert result["aivat"]["cross_table"]["random"]["fold"]["mbb"] == -match["aivat"]["mbb"]
    assert holdem(*command, "--json").json == result
    assert "AIVAT" in holdem(*command, "--report", "r.html").out.splitlines()
    assert "<h2>AIVAT</h2>" in (tmp_path / "r.html").read_text()


def test_preflop_equities_need_no_shipped_bundle(monkeypatch, tmp_path):
    (tmp_path / "manifest.json").write_text("damaged")
    monkeypatch.setattr(holdem_cards, "SHIPPED", tmp_path)
    monkeypatch.setattr(holdem_cards, "preflop_equity", lambda _: "worked out")
    assert holdem_cards._preflop_equity() == "worked out"
