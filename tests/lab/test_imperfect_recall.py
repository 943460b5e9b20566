import numpy as np
import pytest

from offline.lab.core.die_roll import die_roll
from offline.lab.methods.imperfect_recall import Hands, forgetful
from offline.lab.solvers.solving import solve
from tests.lab import walk


@pytest.mark.parametrize("count", [2, 4])
def test_the_clusters_have_the_least_bound_of_any(count):
    nine = Hands.of(die_roll(3, 0.08))
    hands = Hands(nine.chances[1:], nine.distances[1:, 1:])
    every = np.array([labels for labels in walk.partitions(8) if max(labels) < count])
    widths = ((every[:, :, None] == every[:, None]) * hands.distances).max(axis=2)
    assert hands.bound(hands.cluster(count)) == pytest.approx(2 * (widths @ hands.chances).min())
    greedy = hands.farthest_first(count)
    assert len(set(greedy)) == count
    assert ((greedy[:, None] == greedy) * hands.distances).max() <= 2 * widths.max(axis=1).min()


def test_forgetting_the_first_die_loses_nothing_but_forgetting_more_does():
    game = die_roll(3)
    hands, lost = Hands.of(game), {}
    # Sums of 2 and 3 fare differently against three of the nine opposing rolls, by half of the largest pot.
    assert hands.distances[0, 1] == pytest.approx(13 * 3 / 9)
    for count in 5, 3:
        solution = solve(forgetful(game, clusters := hands.cluster(count)), "cfr+", iterations=300)
        lost[count] = solution.exploitability, hands.bound(clusters), solution.value
        rows = game.seats[1].table(game.plexes[1].behaviour(solution.plans[1]), 1)
        reached = game.seats[1].table(solution.plans[1], 1) > 0
        assert np.allclose(rows[1][reached[1] & reached[3]], rows[3][reached[1] & reached[3]])
    assert lost[5] == pytest.approx((0, 0, solve(game, "lp").value), abs=0.01)
    assert 0.05 < lost[3][0] < lost[3][1]
