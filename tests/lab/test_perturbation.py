from itertools import product

import numpy as np
import pytest
from scipy.optimize import linprog

from offline.lab.core import games
from offline.lab.core.abstract_game import AbstractGame
from offline.lab.core.classes import Classes
from offline.lab.methods.perturbation import largest_regret, perturbed
from offline.lab.solvers.solving import solve
from tests.lab import walk

KUHN = AbstractGame(games.kuhn(), Classes.every_view(games.kuhn()))
FLOORS = (0.05, 0.2)


def corners(plex, floor):
    """Every pure strategy of Kuhn poker, played with a trembling hand."""
    choices = product([(floor, 1 - floor), (1 - floor, floor)], repeat=len(plex.parents))
    return np.array([plex.plan(np.append(1, choice)) for choice in choices])


@pytest.fixture(scope="module")
def trembling_value():
    first, second = map(corners, KUHN.plexes, FLOORS)
    return 1 / linprog(np.ones(64), -(first @ KUHN.matrix() @ second.T + 3).T, -np.ones(64)).fun - 3


@pytest.mark.parametrize("algorithm", ["cfr", "cfr+", "dcfr", "egt", "egt-aggressive", "mirror-prox"])
def test_trembling_solvers_find_the_value_of_the_matrix_game(algorithm, trembling_value):
    solution = solve(perturbed(KUHN, FLOORS), algorithm, target=5e-4, iterations=2000)
    assert solution.exploitability <= 5e-4
    assert solution.value == pytest.approx(trembling_value, abs=1e-3)
    assert abs(trembling_value + 1 / 18) > 0.05
    for plex, plan, floor in zip(KUHN.plexes, solution.plans, FLOORS, strict=True):
        assert plex.behaviour(plan).min() == pytest.approx(floor, abs=2e-3)


def test_a_trembling_best_response_is_the_best_corner(random_plans):
    plans = random_plans(KUHN)
    best = (corners(KUHN.plexes[1], FLOORS[1]) @ KUHN.gradient(1, plans[0])).max()
    assert perturbed(KUHN, FLOORS).best_response(1, plans[0]) == pytest.approx(best)


@pytest.mark.parametrize("seed", range(3))
def test_the_largest_regret_matches_a_walk_from_every_information_set(seed, random_plans):
    rules = games.kj()
    game = AbstractGame(rules, classes := Classes.by_rank(rules, 2))
    tree, plans, regrets = game.tree, random_plans(game, seed), []
    tables, deals = walk.tables(game, plans), list(walk.deals(rules, classes))

    def visit(seat, node, reached):
        """What best play and the plans' play win from here, over some deals and their opposing reach."""
        at, children = tree.street[node], tree.children(node)
        if not children:
            return np.full(
                2, sum(w * (1 - 2 * seat) * walk.won(tree, None, *deal, node) for deal, w in reached)
            )
        if tree.seat[node] != seat:
            return sum(
                visit(
                    seat, child, [(deal, w * tables[node][deal[0][1 - seat][at], n]) for deal, w in reached]
                )
                for n, child in enumerate(children)
            )
        total = np.zeros(2)
        for own in {deal[0][seat][at] for deal, _ in reached}:
            part = [(deal, w) for deal, w in reached if deal[0][seat][at] == own]
            best, played = np.array([visit(seat, child, part) for child in children]).T
            total += (both := (best.max(), tables[node][own] @ played))
            regrets.append((both[0] - both[1]) / sum(w for _, w in part))
        return total

    for seat in (0, 1):
        visit(seat, 0, [(deal, 1.0) for deal in deals])
    assert largest_regret(game, plans) == pytest.approx(max(regrets))
