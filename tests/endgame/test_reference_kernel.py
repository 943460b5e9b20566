"""The compiled solver against its slow twin, on seeded random spots."""

import random
from functools import cache

import numpy as np
import pytest

from bot.endgame.endgame import Endgame
from bot.endgame.solver import Solver
from bot.endgame.spot import Spot
from bot.poker.cards import HAND_COUNT, PREFLOP_CLASS, live_hands, parse_cards
from bot.poker.game import BOARD_SIZES
from bot.poker.tree import DECISION
from tests.endgame.reference import Reference


def random_range(draw, hands, symmetric):
    if symmetric:
        cells = np.zeros(169)
        cells[draw.sample(range(169), max(hands // 8, 3))] = 1
        return (cells * [draw.uniform(0.1, 1) for _ in range(169)])[PREFLOP_CLASS]
    weights = np.zeros(HAND_COUNT)
    weights[draw.sample(range(HAND_COUNT), hands)] = [draw.uniform(0.01, 1) for _ in range(hands)]
    return weights


def random_spot(seed, board, symmetric=(False, False)):
    """`board` is its text, or the number of cards to draw. Earlier streets get smaller trees and ranges."""
    draw = random.Random(seed)
    board = parse_cards(board) if isinstance(board, str) else tuple(draw.sample(range(52), board))
    bets, raises, hands = {3: (0, 0, 24), 4: (1, 0, 90), 5: (3, 1, 400)}[len(board)]
    fractions = [0.3, 0.5, 0.75, 1, 1.5]
    sizes = [(tuple(draw.sample(fractions, bets)), tuple(draw.sample(fractions, raises))) for _ in range(4)]
    ranges = [random_range(draw, draw.randint(5, hands), each) * live_hands(board) for each in symmetric]
    pot = draw.randint(20, 2000)
    return Spot(board, pot, round(pot * draw.uniform(0.5, 6)), tuple(ranges), tuple(sizes))


def assert_twins_agree(spot, iterations, habits=(), **options):
    game = spot.tree(), spot.board, spot.ranges, spot.pot
    solver, reference = Solver(Endgame(*game, habits=habits), **options), Reference(*game, habits)
    solver.iterate(iterations)
    reported, strategy = solver.evaluate(), cache(solver.strategy)
    value, exploitability = reference.evaluate(strategy)
    assert reported.value_oop == pytest.approx(value, abs=2e-5 * spot.pot)
    assert reported.exploitability_pct == pytest.approx(exploitability, abs=2e-3)

    tree, draw = game[0], random.Random(iterations)
    for node in draw.choices(np.flatnonzero(tree.kind == DECISION).tolist(), k=3):
        deck = [card for card in range(52) if card not in spot.board]
        cards = tuple(draw.sample(deck, BOARD_SIZES[tree.street[node]] - len(spot.board)))
        assert solver.strategy(node, cards).sum(axis=1) == pytest.approx(1, abs=1e-5)
        ranges = reference.ranges(strategy, node, cards)
        for weights, expected, start in zip(solver.ranges(node, cards), ranges, spot.ranges, strict=True):
            np.testing.assert_allclose(weights * start.sum(), expected, atol=1e-5)
        values = solver.action_values(node, cards)
        expected = reference.action_values(strategy, node, cards)
        assert np.isfinite(values).all()
        known = np.isfinite(expected) & (ranges[tree.seat[node]] > 0)[:, None]
        np.testing.assert_allclose(values[known], expected[known], atol=1e-3 * spot.stack)
    return solver


@pytest.mark.parametrize("seed", range(12))
def test_rivers(seed):
    options = {"algorithm": ("dcfr", "cfr+")[seed % 2], "precise": seed % 3 == 0, "threads": 1 + seed // 9}
    assert_twins_agree(random_spot(seed, 5), 1 + 5 * seed, **options)


@pytest.mark.parametrize("seed", range(6))
def test_turns(seed):
    options = {"algorithm": ("dcfr", "cfr+")[seed // 4], "precise": seed % 3 == 0, "threads": 1 + seed % 2}
    assert_twins_agree(random_spot(seed, 4), 2 + 7 * seed, **options)


@pytest.mark.parametrize(
    ("board", "threads"), [("Ks9s5s2s", 2), ("Ks9s5h2h", 1), ("KsKh5s5h", 2), ("7s7h7d2c", 1)]
)
def test_turns_whose_suits_can_be_swapped(board, threads):
    assert_twins_agree(random_spot(threads, board, (True, True)), 15, threads=threads)


@pytest.mark.parametrize("symmetric", [(True, False), (False, True)])
def test_one_lopsided_range_breaks_the_symmetry(symmetric):
    assert_twins_agree(random_spot(3, "Ks9s5s2s", symmetric), 15)


@pytest.mark.parametrize(("board", "symmetric", "threads"), [(3, False, 1), ("Ts8s3s", True, 2)])
def test_flops(board, symmetric, threads):
    assert_twins_agree(random_spot(threads, board, (symmetric, symmetric)), 9, threads=threads)


@pytest.mark.parametrize("seed", range(2))
def test_both_solvers_find_the_same_value(seed):
    spot = random_spot(seed, 5, (True, True))
    game = spot.tree(), spot.board, spot.ranges, spot.pot
    reference = Reference(*game)
    value, exploitability = reference.evaluate(reference.solve(100))
    reached = Solver(Endgame(*game), precise=True).solve(0.02)
    assert reached.exploitability_pct <= 0.02
    assert exploitability < 2
    assert reached.value_oop == pytest.approx(value, abs=2 * (exploitability + 0.02) / 100 * spot.pot)
