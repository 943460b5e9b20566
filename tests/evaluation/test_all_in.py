import random
from decimal import Decimal
from itertools import combinations

import pytest

from bot.formats.matchlog import LoggedHand, read_log
from bot.poker.cards import parse_cards
from bot.poker.evaluator import evaluate
from bot.poker.game import NO_LIMIT, Game
from offline.evaluation.variance.all_in import all_in_value, exact_edge

# On the turn, 2 of the 44 cards save the kings.
TURN_ALL_IN = "STATE:0:cc/cc/r20000c/:AhAd|KhKd/2c7s9d/3c/Ks:-20000|20000:Ann|Ben"

# The betting, the cards, and the big blind's chips as the ACPC's own program averaged them.
ACPC_AVERAGES = [
    ("r17872r20000c///", "8d5d|2dTh/3c7s2c/Kc/Ah", "-1549.981779"),
    ("cr16679r20000c///", "KhJs|KdJh/QhQc8c/8s/Qd", "145.943711"),
    ("cr7090r19984c/r20000c//", "6sJd|Jc7s/4hTc4c/Td/8h", "-2404.040404"),
    ("cc/r15862r20000c//", "As9h|6dJh/Ks4c3h/7c/Ad", "9737.373737"),
    ("r8493c/cr14533r20000c//", "5s2h|2s5c/5d9dAs/Ks/4c", "0.000000"),
    ("cr9877c/cc/cr17485r20000c/", "2c7d|AdTh/6dJh9d/Kd/Qs", "-15454.545455"),
    ("cc/r7063c/cr10379r19193r20000c/", "AcAh|7c5c/6sKh3s/4c/4d", "-20000.000000"),
    # It leaves alone an all-in on the river, a showdown with chips behind, and a fold.
    ("cc/cc/r3954r10900c/cr16951r20000c", "5d9c|3sAd/Qc8d7d/Jc/3c", "-20000"),
    ("cc/cc/cc/r16765c", "9c4d|Qd6d/8d7sAh/6c/8h", "-16765"),
    ("cr6022r13563r20000f", "4sKh|3dJd", "13563"),
]


def assert_averages_agree_with_the_log(holdem, path):
    hands = read_log(path, NO_LIMIT)
    logged = [hand.payoffs[0] for hand in hands]
    assert [all_in_value(hand.betting, hand.deal) for hand in hands] == pytest.approx(logged, abs=1e-6)
    alice = sum(hand.payoffs[hand.names.index("Alice")] for hand in hands)
    averaged = holdem("score", path, "--json").json["all_in"]
    assert averaged["chips"] == pytest.approx({"Alice": alice, "Bob": -alice}, abs=1e-4)
    assert averaged["matchups"][0]["mbb"] == pytest.approx(10 * alice / len(hands))


def test_it_agrees_with_the_acpcs_averaging(holdem, tmp_path):
    with (tmp_path / "a.log").open("w") as log:
        for number, (betting, cards, chips) in enumerate(ACPC_AVERAGES):
            names = "Bob|Alice" if number % 2 else "Alice|Bob"
            print(f"STATE:{number}:{betting}:{cards}:{chips}|{-Decimal(chips)}:{names}", file=log)
    assert_averages_agree_with_the_log(holdem, tmp_path / "a.log")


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
