"""Trees as solver users state them."""

import hashlib
import json
import math
import re
from pathlib import Path

import pytest

from bot.errors import InputError
from bot.poker.tree_size import estimate_nodes
from tests.endgame.shapes import offered, spot_with, whole_lines

# The count and the digest of `whole_lines` in the trees that postflop-solver (9d1509f) builds.
PEER_TREES = json.loads((Path(__file__).parents[1] / "fixtures" / "peer_trees.json").read_text())
TURN = "Ks9h5d3c"
HALF = {"bet": "50%", "raise": "3x"}


@pytest.mark.parametrize("peer", PEER_TREES)
def test_the_tree_is_postflop_solvers(peer):
    lines = whole_lines(spot_with(**peer["keys"]))
    assert len(lines) == peer["lines"]
    assert hashlib.sha256("\n".join(lines).encode()).hexdigest().startswith(peer["sha256"])


@pytest.mark.parametrize(
    ("keys", "river", "line", "actions"),
    [
        ({}, {"ip": {"bet": "25%"}}, "", "check, bet 50, allin 1000"),
        ({}, {"ip": {"bet": "25%"}}, "check", "check, bet 25, allin 1000"),
        ({}, {"ip": {"bet": "25%"}}, "bet 50", "fold, call, raise 150, allin 1000"),
        ({"all_in": False}, {}, "", "check, bet 50"),
        ({"all_in": False}, {"bet": "a"}, "", "check, allin 1000"),
        ({"all_in": False}, {}, "bet, raise, raise", "fold, call, allin 1000"),
        ({"all_in": False}, {"ip": {"all_in": True}}, "check", "check, bet 50, allin 1000"),
        ({"all_in": "999%"}, {}, "", "check, bet 50"),
        ({"all_in": "1000%"}, {}, "", "check, bet 50, allin 1000"),
        ({"force_all_in": 0.55}, {}, "bet, raise", "fold, call, allin 1000"),
        ({"force_all_in": 0.54}, {}, "bet, raise", "fold, call, raise 450, allin 1000"),
        ({"max_raises": 0}, {}, "bet 50", "fold, call"),
        ({"max_raises": 0}, {"max_raises": 1}, "bet 50", "fold, call, raise 150, allin 1000"),
        ({"max_raises": 0}, {"max_raises": 1}, "bet 50, raise 3x", "fold, call"),
        ({"max_raises": 0, "add_lines": ["bet 50, raise 100%"]}, {}, "bet 50", "fold, call, raise 250"),
        ({"add_lines": ["bet 20"]}, {}, "bet 20", "fold, call, raise 60, allin 1000"),
        ({"remove_lines": ["bet 50, allin"]}, {}, "bet 50", "fold, call, raise 150"),
        (
            {"add_lines": ["bet 20"], "remove_lines": ["bet 20, raise"]},
            {},
            "bet 20",
            "fold, call, allin 1000",
        ),
    ],
)
def test_the_actions_on_offer(keys, river, line, actions):
    assert offered(spot_with(**keys, bet_sizes={"river": HALF | river}), line) == actions


def test_only_a_caller_who_acts_first_has_the_donk_sizes():
    spot = spot_with(board=TURN, all_in=False, bet_sizes={"turn": HALF, "river": HALF | {"donk": "10%"}})
    assert offered(spot, "check, bet 50, call") == "check, bet 20"
    assert offered(spot, "bet 50, raise 150, call") == "check, bet 40"
    assert offered(spot, "bet 50, call") == offered(spot, "check, bet 50, call, check") == "check, bet 100"


@pytest.mark.parametrize(
    "line",
    [
        "check, bet 30, call, check, bet 80",
        "Check Bet 30% call check bet 50%",
        ["check", "bet 30", "call", "check", "bet 80"],
        [0, 30, 30, 30, 110],
        "0 30 30 30 110",
    ],
)
def test_without_sizes_the_tree_has_the_added_bets_and_no_others(line):
    assert whole_lines(spot_with(board=TURN, add_lines=[line])) == [
        "check, check, check, check",
        "check, bet 30, fold",
        "check, bet 30, call, check, check",
        "check, bet 30, call, check, bet 80, fold",
        "check, bet 30, call, check, bet 80, call",
    ]


def test_a_line_leaves_other_ways_to_the_same_pot_alone():
    edits = {"add_lines": ["bet 50, call, bet 7"], "remove_lines": ["bet 50, call, check, allin"]}
    spot = spot_with(board=TURN, bet_sizes={"turn": HALF}, **edits)
    assert [
        offered(spot, f"{turn}, call{river}") for turn in ("bet", "check, bet") for river in ("", " check")
    ] == [
        "check, bet 7, allin 950",
        "check",
        "check, allin 950",
        "check, allin 950",
    ]


def test_the_size_of_a_lopsided_tree_is_estimated():
    rich = {"bet": "25%, 50%, 100%", "raise": "3x"}
    sizes = {"turn": rich, "river": {"ip": rich, "donk": "10%, 20%, 40%"}}
    spot = spot_with(board=TURN, bet_sizes=sizes)
    estimate = estimate_nodes(spot.root, spot.menu, math.inf, recall=spot.menu.recall)
    assert estimate == pytest.approx(spot.tree().size, rel=0.05)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"add_lines": ["bet 50, raise 60"]}, r"line \d+: add_lines: .*between 100 and 1000 .*not 60"),
        ({"add_lines": ["bet 1001"]}, "between 1 and 1000"),
        ({"add_lines": ["allin 500"]}, "not one of the actions at the start"),
        ({"add_lines": ["allin, raise 2000"]}, "no raise is possible after 'allin 1000'"),
        ({"add_lines": ["bet 2x"]}, "only a raise"),
        ({"add_lines": ["check, check, bet 5"]}, "the betting is over"),
        ({"add_lines": ["check, check, Kd, bet 5"], "board": TURN}, "leave the cards out"),
        ({"add_lines": [[50, 50, 0]], "board": TURN}, "total since the root.*after 'bet 50, call'"),
        ({"add_lines": [[0, 2.5]]}, "whole totals"),
        ({"add_lines": [0, 60]}, "write a line as"),
        ({"remove_lines": ["bet 50"]}, "remove_lines: .*not one of the actions .*: check, allin 1000"),
        ({"remove_lines": [[50]]}, "not one of the actions"),
        ({"remove_lines": ["check"]}, "must end in the bet or raise"),
        ({"all_in": "often"}, "all_in: 'often' does not fit: write true, false"),
        ({"force_all_in": True}, "force_all_in: .*the most that a call may leave"),
        ({"max_raises": -1}, "max_raises: .*greater than or equal to 0"),
        ({"bet_sizes": {"river": {"ip": {"donk": [1]}}}}, "ip.donk: unknown key"),
        ({"bet_sizes": {"river": {"donk": "2x"}}}, "only a raise"),
        ({"bet_sizes": {"river": {"oop": {"rake": 1}}}}, "rake is out of scope"),
    ],
)
def test_a_bad_tree_names_its_cause(keys, cause):
    with pytest.raises(InputError, match=cause):
        spot_with(**{"bet_sizes": {}} | keys)


def test_a_spot_needs_sizes_or_lines():
    with pytest.raises(InputError, match="bet_sizes: Field required"):
        spot_with()


@pytest.mark.parametrize(
    ("river", "cause"),
    [
        ({"donk": "50%"}, "river.donk: .*no street comes before"),
        ({"ip": {"bet": [75]}}, 'river.ip.bet: .*"75%"'),
        ({"bet": 1, "oop": {"bet": 2}, "ip": {"bet": 2}}, "river.bet: .*the seats have their own"),
        ({"ip": HALF}, "river.ip.raise: these sizes go unused"),
        (HALF | {"max_raises": 0}, "river.raise: .*max_raises is 0"),
        ({"force_all_in": 15}, 'river.force_all_in: .*"15%"'),
    ],
)
def test_a_doubtful_tree_has_a_warning(river, cause):
    (warning,) = spot_with(bet_sizes={"river": river}).warnings
    assert re.search(cause, warning)


def test_raises_that_a_seat_or_a_line_makes_room_for_have_no_warning():
    assert not spot_with(bet_sizes={"river": {"raise": "3x", "ip": {"bet": "50%, a"}}}).warnings
    assert not spot_with(bet_sizes={"river": {"raise": "3x"}}, add_lines=["bet 50"]).warnings


@pytest.mark.parametrize("keys", [{}, {"all_in": False}])
def test_seats_that_are_alike_share_the_work_of_an_estimate(keys):
    spot = spot_with(bet_sizes={"river": HALF}, **keys)
    first, second = (spot.start.to_decision(line).betting for line in ("bet", "check, bet"))
    assert spot.menu.recall(first) == spot.menu.recall(second)
