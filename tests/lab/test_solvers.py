import math
from itertools import islice

import numpy as np
import pytest
from scipy.optimize import linprog, minimize

from bot.errors import InputError
from offline.lab.core import games
from offline.lab.core.abstract_game import AbstractGame
from offline.lab.core.classes import Classes
from offline.lab.core.treeplex import Treeplex
from offline.lab.methods.matrix_games import equilibria
from offline.lab.solvers import lp
from offline.lab.solvers.egt import Technique
from offline.lab.solvers.entropy import DilatedEntropy
from offline.lab.solvers.projection import Projector
from offline.lab.solvers.solving import ALGORITHMS, solve

LEDUC_VALUE = -0.085606424078
KUHN = AbstractGame(games.kuhn(), Classes.every_view(games.kuhn()))

# Iterations, and an exploitability about twice what they reach. Even play has 2.37.
CONVERGENCE = {
    "lp": (1, 1e-10),
    "cfr": (1000, 0.02),
    "cfr+": (1000, 0.0005),
    "dcfr": (1000, 0.0004),
    "egt": (1000, 0.016),
    "egt-aggressive": (1000, 0.007),
    "egt-sampled": (2000, 0.006),
    "mirror-prox": (1000, 0.05),
    "smoothing": (1000, 0.09),
    "mccfr": (5, 0.04),
}


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_solves_leduc(leduc, algorithm):
    iterations, bound = CONVERGENCE[algorithm]
    solution = solve(leduc, algorithm, iterations=iterations)
    assert 0 <= solution.exploitability + 1e-12 < bound
    assert solution.value == pytest.approx(LEDUC_VALUE, abs=2 * bound)
    for plex, plan in zip(leduc.plexes, solution.plans, strict=True):
        assert np.allclose(plex.plan(plex.behaviour(plan)), plan)


def test_iterated_smoothing_gains_each_digit_in_about_as_many_steps():
    steps = np.diff(
        [solve(KUHN, "smoothing", target=goal).checks[-1].iterations for goal in (1e-3, 1e-5, 1e-7)]
    )
    assert steps[1] < 2 * steps[0]


def test_egt_with_theorys_settings_keeps_its_excessive_gap(leduc):
    technique = Technique(leduc)
    point = technique.start(technique.safe)
    for iteration in range(50):
        assert point.has_excessive_gap
        point = technique.step(point, 2 / (iteration + 3))
    assert all(map(np.allclose, point.gradients, leduc.gradients(point.plans)))
    assert not technique.step(technique.tuned_start(), 0.999).has_excessive_gap


def test_the_weights_are_those_of_kroers_corollary():
    # One set, whose first action leads to two more, the first of which leads on to a last.
    entropy = DilatedEntropy.of(Treeplex(np.array([1, 3, 5, 7, 9]), np.array([0, 1, 1, 3])))
    assert entropy.weights.tolist() == [2 + 2 * 2 + 4 * 3 + 8 * 3, 2 + 2 * 1 + 4 * 1, 2, 2]
    assert entropy.norm == 4


@pytest.mark.parametrize("seed", range(3))
def test_smoothed_responses_match_a_general_optimiser(seed):
    plex, gradient = KUHN.plexes[0], np.random.default_rng(seed).normal(size=13)
    entropy, owners = DilatedEntropy.of(plex), plex.owners()

    def cost(logits):
        behaviour = plex.behaviour(np.exp(logits))
        plan, surprise = plex.plan(behaviour), np.log(behaviour[1:] * np.diff(plex.starts)[owners])
        return 0.3 * entropy.weights[owners] @ (plan[1:] * surprise) - gradient @ plan

    found, expected = entropy.respond(gradient, 0.3), minimize(cost, np.zeros(13))
    assert found.value == pytest.approx(-expected.fun)
    assert np.allclose(found.plan, plex.plan(plex.behaviour(np.exp(expected.x))), atol=1e-3)


@pytest.mark.parametrize("scale", [0, 0.1, 1, 100])
def test_no_plan_is_nearer_than_the_projection(leduc, scale):
    for plex in leduc.plexes:
        # Rounding makes knots coincide.
        target = scale * np.random.default_rng(0).normal(size=plex.size).round(1)
        plan = Projector.of(plex)(target)
        assert np.allclose(plex.plan(plex.behaviour(plan)), plan)
        assert plex.best_value(target - plan) == pytest.approx((target - plan) @ plan, abs=1e-8)


def test_matrix_games_have_the_value_that_highs_finds():
    payoffs = np.random.default_rng(0).uniform(-1, 1, (300, 3, 5))
    rows, columns = equilibria(payoffs)
    floors, ceilings = np.einsum("gr,grc->gc", rows, payoffs), np.einsum("grc,gc->gr", payoffs, columns)
    assert np.allclose([rows.sum(axis=1), columns.sum(axis=1)], 1)
    assert np.allclose(floors.min(axis=1), ceilings.max(axis=1))
    for game, floor in islice(zip(payoffs, floors, strict=True), 10):
        assert 1 / linprog([1] * 3, -(game.T + 2), [-1] * 5).fun - 2 == pytest.approx(floor.min())


def test_a_run_stops_at_the_first_of_its_limits(leduc):
    assert solve(leduc, "cfr", iterations=37).checks[-1][:2] == (37, 74)
    assert solve(leduc, "cfr", seconds=0, iterations=math.inf).checks[-1].iterations == 1
    checks = solve(leduc, "cfr+", target=0.05).checks
    assert checks[-1].exploitability <= 0.05 < checks[-2].exploitability


def test_a_linear_program_too_large_is_refused(leduc, monkeypatch):
    monkeypatch.setattr(lp, "MAX_ENTRIES", 100)
    with pytest.raises(InputError, match="use an iterative algorithm"):
        solve(leduc, "lp")
