"""Node locking, from the spot file to the result."""

import json
import re
from pathlib import Path

import pytest

from bot.errors import InputError
from bot.solving import solve
from tests.endgame.shapes import RIVER, spot_with

# The bounds on each locked game's value that postflop-solver (9d1509f) proves with its best responses.
PEER_LOCKS = json.loads((Path(__file__).parents[1] / "fixtures" / "peer_locks.json").read_text())
POLARIZED = RIVER | {"stack": 100, "bet_sizes": {}}
TURN = POLARIZED | {"board": "Ks9h5d3c"}
NUTS_OR_AIR = POLARIZED | {"ranges": {"oop": "AA,TT", "ip": "JJ"}}


@pytest.mark.parametrize("peer", PEER_LOCKS)
def test_the_value_is_postflop_solvers(peer):
    solution = solve(peer["spot"], target_pct=0.1, threads=1)
    least, most = peer["value_oop"]
    assert solution.target_reached
    assert least - 0.2 <= solution.value_oop <= most + 0.2


@pytest.mark.parametrize(("calls", "bluffs", "value"), [(0.2, 1, 40), (0.75, 0, 37.5)])
def test_a_locked_caller_is_exploited_in_full(calls, bluffs, value):
    solution = solve(NUTS_OR_AIR | {"locks": {"allin": [1 - calls, calls]}}, target_pct=0.05)
    assert solution.value_oop == pytest.approx(value, abs=0.1)
    assert solution.exploitability_pct <= 0.05
    assert solution.strategy()["hands"]["TsTh"][1] == pytest.approx(bluffs, abs=0.01)
    assert solution.strategy("allin")["frequencies"] == pytest.approx([1 - calls, calls])
    assert solution.as_json()["locked"]


def test_the_hands_of_a_result_can_be_locked_as_they_are():
    hands = solve(NUTS_OR_AIR, max_iterations=3).strategy()["hands"]
    again = solve(NUTS_OR_AIR | {"locks": {"": hands}}).strategy()["hands"]
    assert again == {hand: pytest.approx(row, abs=1e-6) for hand, row in hands.items()}


def test_a_weight_locks_that_share_of_a_hand():
    locks = {"": {"TT": "check", "TsTh:0.25": "allin", "AA:0.4": "check"}}
    hands = solve(NUTS_OR_AIR | {"locks": locks | {"allin": "call"}}, target_pct=0.01).strategy()["hands"]
    found = [hands[hand][1] for hand in ("TsTh", "TdTc", "AsAh")]
    assert found == pytest.approx([0.25, 0, 0.6], abs=0.01)


def test_a_lock_for_one_card_is_an_exception_to_that_for_all():
    locks = {"check, check, 2d, allin": "call", "check, check, allin": "fold"}
    solution = solve(TURN | {"locks": locks}, max_iterations=5, threads=1)
    found = [solution.strategy(f"check, check, {card}, allin")["hands"]["JsJh"] for card in ("2d", "2h")]
    assert found == [[0, 1], [1, 0]]


@pytest.mark.parametrize(
    "strategy",
    [
        {"fold": 0.25, "call": 0.75},
        {"Call": "75%", " FOLD": "0.25"},
        [0.25, 0.75],
        {"JJ": [0.25, 0.75]},
        {"uniform": "fold", "JJ:75%": "call"},
        {"JJ": [0.25, 0.75], "all": "call"},
    ],
)
def test_the_forms_of_a_lock_agree(strategy):
    spot = spot_with(**POLARIZED, locks={"All-in": strategy})
    assert spot.locks[0].fixed[spot.ranges[1] > 0].tolist() == [[0.25, 0.75]] * 6
    assert not spot.warnings


@pytest.mark.parametrize(
    ("locks", "cause"),
    [
        ({"bet 7": "call"}, r"line \d+: the lock at 'bet 7': 'bet 7' is not one of .*: check, allin 100"),
        ({"allin": {"JJ": "check"}}, "'JJ': 'check' is not one of .*: fold, call"),
        ({"allin": {"call": 0.5}}, "sum to 0.5, not 1"),
        ({"allin": {"call": 70, "fold": 30}}, "sum to 100, not 1"),
        ({"allin": {"call": 1.5, "fold": -0.5}}, "'-0.5' does not fit"),
        ({"allin": {"call": 0.5, "CALL": 0.5}}, "one action twice"),
        ({"allin": {"call": 1, "JJ": "fold"}}, "an action among ranges"),
        ({"allin": {"JX": "call"}}, "not a hand"),
        ({"allin": [1, 0, 0]}, "a number for each of: fold, call"),
        ({"allin": {}}, "sum to 0"),
        ({"allin, call": "call"}, "the betting is over"),
        ({"allin": "call", "allin 100": "fold"}, "an earlier lock has this decision"),
        ({"check, check, Ks": "check"}, "duplicate card Ks"),
        ({"check, check, check, 2d": "check"}, "name the river card where the river begins"),
        ([{"line": "allin"}], "a map from lines to strategies"),
    ],
)
def test_a_bad_lock_names_its_cause(locks, cause):
    with pytest.raises(InputError, match=cause):
        spot_with(**TURN, locks=locks)


def test_a_river_card_is_not_taken_for_the_turn():
    with pytest.raises(InputError, match="name the turn card"):
        spot_with(**POLARIZED | {"board": "Ks9h5d"}, locks={"check, check, check, check, 2d": "check"})


def test_a_depth_limit_refuses_a_lock_beyond_it():
    with pytest.raises(InputError, match="'check, check' is past the flop"):
        solve(POLARIZED | {"board": "Ks9h5d", "locks": {"check, check": "check"}}, depth_limit=True)


@pytest.mark.parametrize(
    ("strategy", "cause"),
    [
        ({"AA": "call"}, "has none of these hands: 'AA'"),
        ({"JsJh,JsJd": "call", "JsJh,JdJc,JhJd": "fold"}, "'JsJh,JdJc,JhJd' and 'JsJh,JsJd' overlap"),
    ],
)
def test_a_doubtful_range_has_a_warning(strategy, cause):
    (warning,) = spot_with(**POLARIZED, locks={"allin": strategy}).warnings
    assert re.search(cause, warning)


@pytest.mark.filterwarnings("error")
def test_the_spots_in_the_manual_solve():
    root = Path(__file__).parents[2]
    whole, *parts = re.findall(r"```json\n(.*?)```", (root / "docs" / "solve.md").read_text(), re.DOTALL)
    assert whole == (root / "examples" / "spots" / "locked.json").read_text()
    assert parts
    for part in ("", *parts):
        spot = json.loads(whole) | json.loads(f"{{{part}}}")
        assert solve(spot, target_pct=5, threads=1).target_reached
