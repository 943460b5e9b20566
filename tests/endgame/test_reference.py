"""The reference solver itself, against results that are known without it."""

import json
from pathlib import Path

import numpy as np
import pytest

from bot.endgame.spot import load_spot, parse_spot
from bot.poker.cards import HAND_COUNT
from tests.endgame.reference import Reference

SPOTS = Path(__file__).parents[1] / "fixtures" / "spots"


def reference_of(spot):
    return Reference(spot.tree(), spot.board, spot.ranges, spot.pot)


def all_in_only(board, oop, ip, stack=100):
    spot = {"board": board, "pot": 100, "stack": stack, "ranges": {"oop": oop, "ip": ip}, "bet_sizes": {}}
    return reference_of(parse_spot(json.dumps(spot)))


def always_first_action(tree):
    """Check, or fold to a bet."""
    return lambda node, cards: np.tile(np.arange(tree.child_count[node]) == 0, (HAND_COUNT, 1))


def test_the_polarized_river_has_its_textbook_value():
    reference = all_in_only("Ts3h2h5c9s", "AA,QQ", "KK")
    value, exploitability = reference.evaluate(reference.solve(300))
    assert value == pytest.approx(25, abs=0.1)
    assert 0 <= exploitability < 0.3


def test_a_player_who_always_folds_loses_the_pot_to_a_best_response():
    reference = all_in_only("Ts3h2h5c", "AA,QQ", "KK")
    assert reference.evaluate(always_first_action(reference.tree))[1] == pytest.approx(50)


@pytest.mark.parametrize(
    ("board", "kings_win"),
    [
        ("2c7d9hJs", 2 / 44),
        # Of the 990 pairs of cards, 2 * 41 hold one king and no ace, and one holds both kings.
        ("2c7d8h", 83 / 990),
    ],
)
def test_equity_equals_a_count_of_outs(board, kings_win):
    reference = all_in_only(board, "AsAh", "KsKh", stack=0)
    assert reference.evaluate(None) == pytest.approx((50 - 100 * kings_win, 0))


def test_a_river_value_lies_within_the_stored_bounds():
    path = SPOTS / "river08_twopair_tight_tiny.json"
    spot, (low, high) = load_spot(path), json.loads(path.read_text())["reference"]["value_oop_bounds"]
    reference = reference_of(spot)
    value, exploitability = reference.evaluate(reference.solve(400))
    slack = 2 * exploitability / 100 * spot.pot
    assert exploitability < 0.05
    assert low - slack <= value <= high + slack
