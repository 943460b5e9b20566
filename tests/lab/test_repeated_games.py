import numpy as np
import pytest

from bot.errors import InputError
from offline.lab.methods.matrix_games import equilibria
from offline.lab.methods.repeated_games import solve_repeated, uninformed_play

MATRICES, PRIOR = np.random.default_rng(3).random((2, 3, 3)), np.array([0.35, 0.65])


def test_the_value_is_the_best_split_of_the_prior():
    beliefs = np.linspace(0, 1, 401)
    averages = beliefs[:, None, None] * MATRICES[0] + (1 - beliefs[:, None, None]) * MATRICES[1]
    values = np.einsum("gr,grc->gc", equilibria(averages)[0], averages).min(axis=1)
    low, high = beliefs <= PRIOR[0], beliefs > PRIOR[0]
    shares = (PRIOR[0] - beliefs[low, None]) / (beliefs[high] - beliefs[low, None])
    best = ((1 - shares) * values[low, None] + shares * values[high]).max()
    assert best > np.interp(PRIOR[0], beliefs, values) + 0.01
    assert solve_repeated(MATRICES, PRIOR, 0.025).value == pytest.approx(best, abs=0.005)


def test_the_lottery_wins_the_value_from_an_opponent_who_learns_the_draw():
    matrices, prior = np.random.default_rng(0).random((3, 2, 3)), np.array([0.2, 0.3, 0.5])
    found = solve_repeated(matrices, prior, 0.125)
    won = np.einsum("s,sd,dr,src->dc", prior, found.lottery, found.plays, matrices).min(axis=1).sum()
    assert (won, prior @ found.ceilings) == pytest.approx((found.value, found.value))
    assert found.lottery.sum(axis=1) == pytest.approx(1)


def test_blackwells_strategy_holds_every_state_to_its_ceiling():
    ceilings, means = solve_repeated(MATRICES, PRIOR, 0.05).ceilings, np.zeros(2)
    for stage in range(1, 101):
        payoffs = MATRICES @ uninformed_play(MATRICES, ceilings, means)
        means += (payoffs[:, payoffs[1].argmax()] - means) / stage
    assert (means < ceilings + 0.02).all()
    assert (MATRICES.mean(axis=2).max(axis=1) > ceilings + 0.05).any()


@pytest.mark.parametrize(
    ("prior", "accuracy", "cause"),
    [([1.0], 0.1, "each of 2 states"), ([0.5, 0.5], 0, "above 0"), ([0.5, 0.5], 1e-9, "linear programs")],
)
def test_bad_input_names_its_cause(prior, accuracy, cause):
    with pytest.raises(InputError, match=cause):
        solve_repeated(MATRICES, np.array(prior), accuracy)
