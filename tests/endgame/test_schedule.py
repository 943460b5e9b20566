"""The default algorithm: its steps against the slow twin's, and how many of them a solve takes."""

import json

import numpy as np
import pytest

from bot.endgame.endgame import Endgame
from bot.endgame.schedule import tempers
from bot.endgame.solver import Solver
from bot.endgame.spot import load_spot
from bot.formats.ranges import parse_range
from bot.poker.tree import DECISION, FOLD_MOVE
from tests.endgame.reference import Reference
from tests.endgame.test_reference_kernel import random_spot
from tests.endgame.test_spot_solving import SPOTS, solver_of, spot_of


@pytest.mark.parametrize(("seed", "cards"), [(0, 5), (1, 5), (2, 5), (3, 4)])
def test_its_iterations_are_the_twins(seed, cards):
    spot = random_spot(seed, cards)
    game = spot.tree(), spot.board, spot.ranges, spot.pot
    solver, reference = Solver(Endgame(*game), precise=True), Reference(*game)
    solver.iterate(4)
    expected = reference.evaluate(reference.solve_carefully(4, tempers("dcfr", game[0]).tolist()))
    value, exploitability = solver.evaluate()
    assert value == pytest.approx(expected[0], abs=1e-3 * spot.pot)
    assert exploitability == pytest.approx(expected[1], rel=0.01)


@pytest.mark.parametrize("name", ["river02_rainbow_uniform_rich", "turn04_paired_narrow_mid"])
def test_deep_stacks_take_under_half_of_the_peers_iterations(name):
    path = SPOTS / f"{name}.json"
    solver, limit = (
        solver_of(load_spot(path)),
        json.loads(path.read_text())["reference"]["peer_iterations"] // 2,
    )
    assert solver.solve(0.3, limit).exploitability_pct <= 0.3


@pytest.mark.parametrize("iterations", [2, 40])
def test_the_nuts_never_fold_even_in_lines_that_are_soon_given_up(iterations):
    sizes = {"river": {"bet": [0.5, 2], "raise": [1]}}
    spot = spot_of("QhJhTh3c8d", "AhKh,QQ-99,76s", "9h8h,AQs,JJ,54s", 10_000, sizes)
    solver, tree, nuts = solver_of(spot), spot.tree(), parse_range("AhKh") > 0
    solver.iterate(iterations)
    facing = (tree.kind == DECISION) & (tree.seat == 0) & (tree.move[tree.first_child] == FOLD_MOVE)
    assert max(solver.policy(node)[nuts, 0].item() for node in np.flatnonzero(facing).tolist()) == 0
