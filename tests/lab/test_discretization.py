from itertools import combinations_with_replacement

import numpy as np
import pytest

from bot.errors import InputError
from offline.lab.methods.discretization import Discretization, Payoffs, uniform


def test_linear_payoffs_get_the_points_of_theorem_15():
    knots = np.array([2.0, 3, 7, 10])
    found = Payoffs(
        knots, np.array([[2 * knots, 1 - knots], [knots, knots]]), np.array([0.3, 0.7])
    ).best_points(4)
    assert found.points == pytest.approx([3, 5, 7, 9], abs=1e-4)
    assert np.concatenate(found) == pytest.approx(np.concatenate(uniform(2, 10, 4)), abs=1e-4)


@pytest.mark.parametrize("seed", range(2))
def test_no_points_on_a_grid_have_a_smaller_bound(seed):
    values = np.random.default_rng(seed).exponential(size=(2, 2, 4)).cumsum(axis=2) * [[1], [-1]]
    payoffs = Payoffs(np.array([0, 0.2, 0.7, 1]), values, np.array([0.4, 0.6]))
    grid = combinations_with_replacement(np.linspace(0, 1, 14), 3)
    best = min(payoffs.bound(Discretization(np.array([a, c]), np.array([0, b, 1]))) for a, b, c in grid)
    assert 0.7 * best < payoffs.bound(payoffs.best_points(2)) <= best + 1e-6


def test_a_payoff_that_turns_back_is_refused():
    with pytest.raises(InputError, match="only rise or only fall"):
        Payoffs(np.arange(3.0), np.array([[[0, 1, 0]]]), np.ones(1)).best_points(2)
