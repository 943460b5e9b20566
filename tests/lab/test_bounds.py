"""Error bounds, against exact best responses, and the program that minimises them, against enumeration."""

from itertools import product

import numpy as np
import pytest

from offline.lab.abstraction.bounded import bounded, signal_nodes
from offline.lab.abstraction.bounds import error_bound
from offline.lab.abstraction.gameshrink import gameshrink, lossless
from offline.lab.core import games
from offline.lab.core.abstract_game import AbstractGame
from offline.lab.core.classes import Classes
from offline.lab.core.real_cards import real_exploitability, suit_classes
from offline.lab.solvers.solving import solve
from tests.lab import walk


def test_suit_symmetry_merges_what_counting_says():
    assert suit_classes(games.rhode_island()).counts == (13, 13 * (12 + 13), 9997)
    assert (suit_classes(games.leduc()).counts, suit_classes(games.kuhn()).counts) == ((3, 15), (3,))


@pytest.mark.parametrize("find", [gameshrink, lambda game: Classes.of(game, [np.arange(game.deck) // 3] * 2)])
def test_real_exploitability_is_that_with_every_card_apart(find, random_plans):
    rules = games.leduc(4)
    played, apart = (AbstractGame(rules, each(rules)) for each in (find, Classes.every_view))
    plans = random_plans(played)
    assert real_exploitability(rules, played, plans) == pytest.approx(
        apart.exploitability(played.played_in(apart, plans))
    )


@pytest.mark.parametrize("seed", range(12))
def test_the_bound_is_never_below_the_real_exploitability(seed):
    rng, rules = np.random.default_rng(seed), [games.kuhn(), games.jjqkk(), games.leduc()][seed % 3]
    # One merge at random keeps the bound low enough to be tested.
    keys = [
        np.arange(rules.deck**cards).reshape((rules.deck,) * cards) for cards in range(1, rules.rounds + 1)
    ]
    if rules.rounds == 1:
        keys[0] = rng.integers(2, size=3)
    else:
        own = rng.integers(rules.deck)
        keys[1][own, rng.permutation(rules.deck)[:3]] = -1
    played = AbstractGame(rules, classes := Classes.of(rules, keys))
    assert real_exploitability(rules, played, solve(played, "lp").plans) <= error_bound(rules, classes) + 1e-9


def test_the_bound_counts_errors_of_payoff_and_of_chance():
    # With the jack and queen merged, one of their two deals is wrong by 2, at a stake of 2.
    assert error_bound(games.kuhn(), Classes.of(games.kuhn(), [np.array([0, 0, 1])])) == pytest.approx(
        2 * 2 * 2 / 6
    )
    assert error_bound(games.leduc(), lossless(games.leduc())) == pytest.approx(0, abs=1e-12)
    # With every showdown tied, a hand that also sees a pair has only errors of chance.
    tied, (hole, board) = games.jjqkk()._replace(strength=np.zeros((5, 5), int)), np.indices((5, 5)) // 2
    assert error_bound(tied, Classes.of(tied, [np.zeros(5), np.zeros((5, 5))])) == pytest.approx(0, abs=1e-12)
    assert error_bound(tied, Classes.of(tied, [np.zeros(5), hole == board])) > 1


class Counterexample(games.OrderedGame):
    """Figure 4.6 of Kroer's thesis. The cards are J1, J2, K1 and K2, and the first seat loses one deal."""

    def showdowns(self):
        results = np.ones((4, 4, 4), np.int8)
        results[0, 1, 3] = -1
        return self.possible(3), results


def test_gameshrink_merges_the_kings_that_theorem_12_keeps_apart():
    rules = Counterexample(*games.kj())
    shrunk, apart = gameshrink(rules), Classes.every_view(rules)
    assert shrunk.labels[0][2] == shrunk.labels[0][3]
    # Only one of those kings leaves the second seat the card that it needs.
    assert lossless(rules).labels[0][2] != lossless(rules).labels[0][3]
    assert error_bound(rules, shrunk) > 0.1 > error_bound(rules, apart)


@pytest.fixture(scope="module")
def without_chance_error():
    """The size and bound of every abstraction of JJQKK's ranks that the program may choose."""
    rules = games.jjqkk()
    ranks = Classes.of(rules, [np.array([0, 0, 1, 2, 2])] * 2)
    dealt = np.array([held for held, _ in walk.deals(rules, ranks)])
    found = []
    for first in map(np.array, walk.partitions(3)):
        families = [np.flatnonzero(first[ranks.parents()[1]] == group) for group in range(first.max() + 1)]
        for splits in product(*(walk.partitions(len(family)) for family in families)):
            second = np.zeros(8, int)
            for number, (family, split) in enumerate(zip(families, splits, strict=True)):
                second[family] = 8 * number + np.array(split)
            own, other = dealt[:, 0], dealt[:, 1]
            cases = (own[:, 1], second[other[:, 1]], second), (own[:, 0], second[own[:, 1]], first)
            if all(has_equal_odds(*case) for case in cases):
                classes = ranks.merged(rules, [first, second])
                found.append((signal_nodes(rules, classes), error_bound(rules, classes)))
    return found


def has_equal_odds(views, outcomes, groups):
    odds = (
        np.bincount(views * 24 + outcomes, minlength=24 * len(groups)).reshape(-1, 24)
        / np.bincount(views)[:, None]
    )
    return (odds == odds[(groups[:, None] == groups).argmax(axis=0)]).all()


@pytest.mark.parametrize(("most_error", "most_nodes"), [(5, np.inf), (18, np.inf), (np.inf, 20), (np.inf, 9)])
def test_the_program_finds_the_best_abstraction(without_chance_error, most_error, most_nodes):
    rules = games.jjqkk()
    classes = bounded(rules, most_error, most_nodes)
    allowed = [each for each in without_chance_error if each[0] <= most_nodes and each[1] <= most_error]
    best = min(allowed, key=lambda each: each if most_nodes == np.inf else each[::-1])
    assert (signal_nodes(rules, classes), error_bound(rules, classes)) == pytest.approx(best, abs=1e-9)
