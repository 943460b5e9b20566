"""Spots whose solutions are known from theory or from another solver."""

import json
import random
from pathlib import Path

import numpy as np
import pytest

from bot.endgame.endgame import Endgame
from bot.endgame.solver import Solver
from bot.endgame.spot import load_spot, parse_spot
from bot.formats.ranges import parse_range
from bot.poker.betting import CALL
from bot.poker.cards import HAND_CARDS, cards_text, live_hands, parse_cards
from bot.poker.tree import DECISION
from tests.endgame.reference import Reference

SPOTS = Path(__file__).parents[1] / "fixtures" / "spots"
SIZES = {street: {"bet": [0.5], "raise": [1]} for street in ("turn", "river")}


def solver_of(spot, **options):
    return Solver(Endgame(spot.tree(), spot.board, spot.ranges, spot.pot), **options)


def spot_of(board, oop, ip, stack=100, sizes=None):
    ranges = {"oop": oop, "ip": ip}
    spot = {"board": board, "pot": 100, "stack": stack, "ranges": ranges, "bet_sizes": sizes or {}}
    return parse_spot(json.dumps(spot))


def assert_within_reference_bounds(path):
    spot, reference = load_spot(path), json.loads(path.read_text())["reference"]
    # The slower a spot is, the looser its target.
    target = max(0.3, reference["peer_cpu_s"] / 3)
    reached = solver_of(spot).solve(target, max_iterations=5000)
    assert -1e-4 <= reached.exploitability_pct <= target
    low, high = reference["value_oop_bounds"]
    # A profile's value is within twice its exploitability of the value of the game.
    slack = (2 * reached.exploitability_pct + 1e-4) / 100 * spot.pot
    assert low - slack <= reached.value_oop <= high + slack


@pytest.mark.parametrize(
    "path", sorted(SPOTS.glob("[rt]*.json")) + sorted(SPOTS.glob("flop01*")), ids=lambda path: path.stem
)
def test_the_value_agrees_with_the_reference_bounds(path):
    assert_within_reference_bounds(path)


@pytest.mark.parametrize(("board", "hands", "stack"), [("Qh8d6d3cKc", 600, 4000), ("Jd9c5c2h", 60, 300)])
def test_weights_that_span_many_orders_of_magnitude_are_solved(board, hands, stack):
    """A strategy's own ranges are like this by the turn: most hands are in them, and many only barely."""
    draw, live = random.Random(1), np.flatnonzero(live_hands(parse_cards(board))).tolist()
    weights, ranges = np.zeros((2, len(HAND_CARDS))), ({}, {})
    for seat in (0, 1):
        for hand in draw.sample(live, hands):
            name = cards_text(draw.sample(HAND_CARDS[hand].tolist(), 2))
            ranges[seat][name] = weights[seat, hand] = 10 ** (-14 * draw.random() ** 2)
    spot = spot_of(board, *ranges, stack, SIZES)
    solver = solver_of(spot)
    reached = solver.solve(0.3, max_iterations=5000)
    value, exploitability = Reference(spot.tree(), spot.board, weights, spot.pot).evaluate(solver.strategy)
    assert (reached.value_oop, reached.exploitability_pct) == pytest.approx((value, exploitability), abs=2e-3)
    assert 0 <= reached.exploitability_pct <= 0.3


@pytest.mark.parametrize("algorithm", ["dcfr", "cfr+"])
def test_the_polarized_river_bluffs_and_calls_half_the_time(algorithm):
    spot = spot_of("Ts3h2h5c9s", "AA,QQ", "KK")
    solver, shove = solver_of(spot, algorithm=algorithm, precise=True), spot.tree().children(0)[1]
    assert solver.solve(0.01).value_oop == pytest.approx(25, abs=0.02)
    for node, hands, share in ((0, "AA", 1), (0, "QQ", 0.5), (shove, "KK", 0.5)):
        assert solver.strategy(node)[parse_range(hands) > 0, 1].mean() == pytest.approx(share, abs=0.02)


@pytest.mark.parametrize("board", ["QsJh2h5c9d", "QsJh2h5c"])
def test_ranges_that_almost_block_each_other_converge(board):
    spot = spot_of(board, "QQ:0.5", "AA,KK,QQ,JJ,TT,99:0.75", 400, SIZES)
    solver, tree = solver_of(spot), spot.tree()
    assert solver.solve(0.3, max_iterations=5000).exploitability_pct <= 0.3
    for node in np.flatnonzero(tree.kind == DECISION).tolist():
        for cards in [()] if tree.street[node] == tree.street[0] else [(1,), (40,), (51,)]:
            policy = solver.strategy(node, cards)
            assert (policy >= 0).all()
            assert policy.sum(axis=1) == pytest.approx(1, abs=1e-5)


def test_a_line_of_probability_zero_has_a_sensible_answer():
    spot = spot_of("Ts3h2h5c9s", "AA,87s", "KK", 1000)
    solver, tree = solver_of(spot), spot.tree()
    solver.iterate(500)
    checked = tree.follow([CALL])
    shoved = tree.children(checked)[1]
    assert solver.ranges(shoved)[1].sum() < 1e-4
    assert solver.strategy(shoved)[parse_range("87s") > 0, 0].min() > 0.99
    assert np.isfinite(solver.action_values(shoved)).all()


@pytest.mark.parametrize(
    ("board", "kings_win"), [("2c7d9hJs3s", 0), ("2c7d9hJs", 2 / 44), ("2c7d8h", 83 / 990)]
)
def test_with_no_chips_behind_the_value_is_the_equity(board, kings_win):
    reached = solver_of(spot_of(board, "AsAh", "KsKh", stack=0)).solve(0.3)
    assert reached.value_oop == pytest.approx(50 - 100 * kings_win, abs=1e-3)
    assert reached.exploitability_pct == pytest.approx(0, abs=1e-3)


@pytest.mark.parametrize("scale", [1e-300, 1e-30, 1e30, 1e308])
def test_only_the_proportions_of_a_range_matter(scale):
    spot = spot_of("Ts3h2h5c9s", {"AA,QQ": scale}, {"KK": scale})
    assert solver_of(spot).solve(0.1, max_iterations=5000).value_oop == pytest.approx(25, abs=0.2)
