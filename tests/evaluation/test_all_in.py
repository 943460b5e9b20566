import random
from itertools import combinations

import pytest

from bot.poker.cards import parse_cards
from bot.poker.evaluator import evaluate
from bot.poker.game import NO_LIMIT, Game
from bot.poker.matchlog import LoggedHand, read_log
from offline.evaluation.variance.all_in import all_in_value, exact_edge

# On the turn, 2 of the 44 cards save the kings.
TURN_ALL_IN = "STATE:0:cc/cc/r20000c/:AhAd|KhKd/2c7s9d/3c/Ks:-20000|20000:Ann|Ben"


def test_it_agrees_with_the_acpcs_averaging(shared, holdem):
    path = shared / "hands" / "nolimit_first200_allin_ev.log"
    hands = read_log(path, NO_LIMIT)
    logged = [hand.payoffs[0] for hand in hands]
    assert [all_in_value(hand.betting, hand.deal) for hand in hands] == pytest.approx(logged, abs=1e-6)
    alice = sum(hand.payoffs[hand.names.index("Alice")] for hand in hands)
    averaged = holdem("score", path, "--json").json["all_in"]
    assert averaged["chips"] == pytest.approx({"Alice": alice, "Bob": -alice}, abs=1e-4)
    assert averaged["matchups"][0]["mbb"] == pytest.approx(alice / 20)


@pytest.mark.parametrize("seed", range(12))
def test_it_agrees_with_dealing_every_board(seed):
    # Few suits make for flushes, and few ranks for full houses and quads.
    deck = [range(52), range(0, 52, 2), range(0, 52, 4), range(12)][seed % 4]
    cards = tuple(random.Random(seed).sample(deck, 7 + seed % 3))
    first, second, board = cards[:2], cards[2:4], cards[4:]
    rests = list(combinations(set(range(52)) - set(cards), 5 - len(board)))
    gaps = [evaluate(first + board + rest) - evaluate(second + board + rest) for rest in rests]
    net = sum((gap > 0) - (gap < 0) for gap in gaps)
    assert exact_edge((first, second), board) == net / len(rests)


def test_a_blind_that_is_all_in_is_averaged_for_the_shorter_stack():
    hand = LoggedHand.parse("STATE:0:///:AhAd|KhKd/2c7s9d/3c/Ks:-30|30:Ann|Ben", Game(stacks=(30, 40)))
    edge = exact_edge((parse_cards("AhAd"), parse_cards("KhKd")), ())
    assert (1 + edge) / 2 == pytest.approx(0.8264, abs=5e-5)
    assert all_in_value(hand.betting, hand.deal) == 30 * edge


def test_score_shows_the_average_beside_the_chips(holdem, tmp_path):
    (tmp_path / "a.log").write_text(f"{TURN_ALL_IN}\nSTATE:1:r20000f:|:-100|100:Ann|Ben\n")
    result = holdem("score", "a.log", "--json").json
    assert result["chips"]["Ann"] == -20_100
    assert result["all_in"]["chips"]["Ann"] == pytest.approx(20_000 * 40 / 44 - 100)
    assert "All-ins averaged: +90,409.1 ± " in holdem("score", "a.log").out


def test_a_match_and_the_score_of_its_log_agree(holdem):
    match = holdem("match", "random", "random", "--hands", 20, "--seed", 1, "--log", "a.log", "--json").json
    [scored] = holdem("score", "a.log", "--json").json["all_in"]["matchups"]
    assert match["all_in"] == pytest.approx({key: scored[key] for key in ("hands", "mbb", "ci95")})
    assert match["all_in"]["mbb"] != match["mbb"]
