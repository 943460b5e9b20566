import numpy as np
import pytest

from bot.errors import InputError
from bot.poker.game import LIMIT
from offline.evaluation.best_response.controls import _fit
from offline.evaluation.best_response.estimate import estimate
from offline.evaluation.best_response.opponent import blind_opponent
from offline.evaluation.best_response.preflop import IN_CLASS, Preflop
from offline.evaluation.best_response.sample import all_flops, draw_flops
from offline.evaluation.players.baselines import AlwaysCall


@pytest.fixture(scope="module")
def measure():
    """Estimates in a made-up game, where checking and raising are close and every flop is noisy."""
    opponent, rng = blind_opponent(AlwaysCall, LIMIT), np.random.default_rng(1)
    preflop = Preflop(opponent, opponent.sides[0])
    chips = rng.normal(0, 0.3, (2, 169)) + rng.normal(0, 2, (1755, 2, 169)) + rng.normal(0, 1, (1755, 1, 1))
    values = 1225 * IN_CLASS.sum(axis=0) * chips

    def run(count, seed, shift=0):
        sample = draw_flops(count, seed)
        return estimate([preflop], [values[sample.chosen] + shift], sample, LIMIT.big_blind)

    return run


@pytest.mark.parametrize("count", [2, 3, 25, 900, 1754, 1755])
def test_a_sample_has_distinct_flops_that_stand_for_all(count):
    sample, (flops, shares) = draw_flops(count, 3), all_flops()
    assert len(set(sample.chosen)) == count
    assert sample.weights.sum() == pytest.approx(1)
    assert np.array_equal(sample.chosen, draw_flops(count, 3).chosen)
    is_monotone = np.ptp(flops % 4, axis=1) == 0
    assert shares @ is_monotone == pytest.approx(4 * 286 / 22100)
    if count >= 900:
        assert sample.weights @ is_monotone[sample.chosen] == pytest.approx(4 * 286 / 22100, abs=0.002)


def test_the_interval_covers_the_exact_value_and_the_bias_is_mostly_removed(measure):
    exact, found = measure(1755, 0), [measure(24, seed) for seed in range(60)]
    assert exact.ci95 == exact.bias == 0
    errors = np.array([run.mbb - exact.mbb for run in found])
    widths, biases = np.array([(run.ci95, run.bias) for run in found]).T
    assert (abs(errors) < widths).sum() >= 54
    assert widths.mean() < 3.5 * errors.std()
    assert abs(errors.mean()) < 0.6 * (errors + biases).mean()


@pytest.mark.parametrize("count", [4, 8, 12])
def test_a_small_samples_interval_covers_the_exact_value_too(measure, count):
    exact, found = measure(1755, 0), [measure(count, seed) for seed in range(60)]
    assert sum(abs(run.mbb - exact.mbb) < run.ci95 for run in found) >= 54


def test_a_flops_error_is_that_of_a_regression_that_never_saw_it():
    rng = np.random.default_rng(1)
    controls, values, weights = rng.normal(size=(5, 7, 3)), rng.normal(size=(5, 7)), rng.dirichlet([9] * 5)
    _, errors = _fit(controls, values, weights)
    design = np.concatenate([controls, np.tile(np.eye(7), (5, 1, 1))], axis=2)
    for flop in range(5):
        roots = np.sqrt(weights * (np.arange(5) != flop))[:, None]
        fitted = np.linalg.lstsq((design * roots[..., None]).reshape(35, -1), (values * roots).ravel())[0]
        assert errors[flop] == pytest.approx(values[flop] - design[flop] @ fitted, abs=1e-4)


def test_a_paired_difference_cancels_the_luck_of_the_flops(measure):
    first, second = measure(24, 1, shift=1225 * IN_CLASS.sum(axis=0)), measure(24, 1)
    gap, width = first.minus(second)
    assert gap == pytest.approx(100 * 22100 / 17296)
    assert width == pytest.approx(first.bias)
    assert width < first.ci95 / 2
    with pytest.raises(InputError, match="same flops"):
        first.minus(measure(24, 2))
