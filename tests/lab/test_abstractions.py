from itertools import product

import numpy as np
import pytest

from offline.lab.abstraction.allocation import Points, allocate
from offline.lab.abstraction.gameshrink import gameshrink, lossless
from offline.lab.abstraction.lossy import expectation_based, potential_aware
from offline.lab.abstraction.lossy_gameshrink import lossy_gameshrink
from offline.lab.abstraction.signal_tree import SignalTree
from offline.lab.abstraction.strategy_based import strategy_based
from offline.lab.core import games
from offline.lab.core.abstract_game import AbstractGame
from offline.lab.core.classes import Classes
from offline.lab.solvers.solving import solve
from offline.parallel.workers import Workers


@pytest.fixture(scope="module")
def rhode_island():
    return SignalTree.of(games.rhode_island())


def test_rhode_island_shrinks_to_the_published_linear_program(rhode_island):
    game = AbstractGame(rhode_island.game, rhode_island.classes)
    sequences, decisions = game.plexes[0].size, len(game.plexes[0].parents)
    assert (rhode_island.classes.counts, sequences) == ((13, 205, 1774), 883_741)
    # The 2006 paper gives its rows and non-zero coefficients.
    assert sequences + decisions + 1 == 1_237_238
    assert game.entries() + 2 * (sequences + decisions) == 50_428_638


def test_expectation_tells_apart_as_many_classes_as_in_the_thesis(rhode_island):
    assert expectation_based(rhode_island, (13, 205, 1774)).counts == (13, 204, 1748)


def test_potential_tells_apart_the_two_that_expectation_cannot(rhode_island):
    assert potential_aware(rhode_island, (13, 205, 1774)).counts[:2] == (13, 205)


@pytest.mark.parametrize("game", [games.leduc(4), games.rhode_island(4)], ids=lambda game: game.name)
def test_real_cards_gain_nothing_against_lossless_classes(game, random_plans):
    real = AbstractGame(game, Classes.every_view(game))

    def gain(classes):
        played = AbstractGame(game, classes)
        plans = random_plans(played)
        return real.exploitability(played.played_in(real, plans)) - played.exploitability(plans)

    assert gain(lossless(game)) == pytest.approx(0, abs=1e-9)
    assert sum(lossless(game).counts) < sum(real.seats[0].counts) / 3
    assert gain(gameshrink(game)) > 0.001 * game.ante


def test_thresholds_run_from_gameshrink_to_seeing_nothing():
    tree = SignalTree.of(games.rhode_island(6))
    counts = [lossy_gameshrink(tree, [threshold] * 3).counts for threshold in (0, 0.05, 0.2, 4)]
    assert (counts[0], counts[-1]) == (tree.classes.counts, (1, 1, 1))
    assert (np.diff([each[-1] for each in counts]) < 0).all()


def test_lossy_gameshrink_merges_at_the_cost_of_the_cheapest_matching():
    # In Kuhn poker the jack's results are (-1, -1) and the queen's (-1, 1): a mean square of 2 apart.
    tree = SignalTree.of(games.kuhn())
    assert [lossy_gameshrink(tree, [threshold]).counts for threshold in (1.99, 2)] == [(3,), (1,)]


@pytest.mark.parametrize("seed", range(5))
def test_the_integer_program_finds_the_best_allocation(seed):
    rng = np.random.default_rng(seed)
    errors = [1e-7 * rng.random(count) for count in (4, 1, 3, 5)]

    def total(counts):
        return sum(each[count - 1] for each, count in zip(errors, counts, strict=True))

    allowed = [each for each in product(*(range(1, len(e) + 1) for e in errors)) if sum(each) <= 8]
    assert tuple(allocate(errors, 8)) == min(allowed, key=total)


def test_k_means_weighs_its_points():
    points = Points(np.array([[0.0], [0.0], [1.0], [10.0], [12.0]]), np.array([1, 2, 1, 1, 1]))
    error, labels = points.cluster(2, np.random.default_rng(0))
    assert (labels == labels[0]).tolist() == [True, True, True, False, False]
    assert error == pytest.approx(3 * 0.25 + 0.75 + 2)


def test_squaring_spends_buckets_on_the_stronger_hands():
    tree = SignalTree.of(games.leduc(30))
    plain, squared = (expectation_based(tree, (3, 3), power).labels[0] for power in (1, 2))
    assert (squared == squared[0]).sum() > (plain == plain[0]).sum()


@pytest.mark.parametrize(
    "method", [expectation_based, potential_aware, lambda *given: strategy_based(*given, Workers())]
)
def test_more_buckets_are_used_and_lose_less(method):
    tree, lost = SignalTree.of(games.leduc(8)), []
    real = AbstractGame(tree.game, lossless(tree.game))
    for buckets in (2, 2), (4, 10):
        classes = method(tree, buckets)
        assert classes.counts == buckets
        played = AbstractGame(tree.game, classes)
        lost.append(real.exploitability(played.played_in(real, solve(played).plans)))
    assert lost[1] < lost[0] / 2
