from dataclasses import replace

import numpy as np
import pytest

from bot.jit.deadline import Deadline
from bot.multiway.solver import Leaves, Solver
from bot.multiway.tree import build_street
from bot.poker.betting import CALL, FOLD, Betting, raise_to
from bot.poker.game import Game
from tests.multiway.twin import Twin

CLASSES = 37


def raise_once_then_all_in(betting):
    actions = [FOLD, CALL] if betting.to_call else [CALL]
    if (bounds := betting.raise_range) and betting.raises < 2:
        actions.append(raise_to(bounds[1] if betting.raises else min(max(300, bounds[0]), bounds[1])))
    return actions


def problem(stacks, correlation=0.6):
    """Classes have random strengths, ranges and card removal, and the later seat of a pair has an edge."""
    random = np.random.default_rng(len(stacks))
    tree = build_street(Betting.start(Game.table(stacks, ante=10)), raise_once_then_all_in)
    strengths, meets = random.normal(size=CLASSES), random.uniform(0.3, 0.5, (CLASSES, CLASSES))
    shares = 1 / (1 + np.exp(strengths - strengths[:, None]))
    is_later = np.tri(len(stacks), k=-1, dtype=int)
    leaves = Leaves(meets + meets.T, [0.9 * shares, 0.9 * shares + 0.1], is_later, correlation)
    return tree, leaves, random.uniform(size=(len(stacks), CLASSES)) ** 3


TABLES = [(900, 1500), (700, 250, 1600), (1200, 250, 280, 2000)]


@pytest.mark.parametrize("stacks", TABLES)
@pytest.mark.parametrize(("tremble", "bunching"), [(0, False), (0.05, True)])
def test_regrets_payoffs_and_gains_match_the_twin(stacks, tremble, bunching):
    tree, leaves, ranges = problem(stacks)
    leaves = replace(leaves, bunching=bunching)
    forced = tremble * np.random.default_rng(0).uniform(size=(tree.size, CLASSES)) if tremble else None
    solver, twin = Solver(tree, leaves, ranges, forced), Twin(tree, leaves, ranges, forced)
    solver.iterate(3)
    twin.iterate(3)
    assert solver._work.strategy.regrets[:, :CLASSES] == pytest.approx(twin.regrets, abs=2e-3)

    solution = solver.solution()
    for seat in range(len(stacks)):
        payoff, best = (twin.value(solution.strategy, seat, is_best) for is_best in (False, True))
        assert (solution.payoffs[seat], solution.gains[seat]) == pytest.approx(
            (payoff, best - payoff), abs=0.02
        )


@pytest.mark.parametrize("stacks", TABLES)
@pytest.mark.parametrize("rare", [0, 0.003])
def test_no_seat_gains_much_in_the_end(stacks, rare):
    solver = Solver(*problem(stacks))
    assert solver.solution().gains.max() > 20
    solver.iterate(400, rare=rare)
    assert solver.solution().gains.max() < 0.3


def test_a_fold_is_worth_what_was_spent_and_the_best_action_is_played():
    solver = Solver(*problem(TABLES[1]))
    solver.iterate(400)
    solution = solver.solution()
    values, policy = solution.action_values(0), solution.policy(0)
    assert values[:, 0] == pytest.approx(-10)
    assert (values * policy).sum(axis=1) == pytest.approx(values.max(axis=1), abs=1)


def test_a_warm_start_saves_iterations():
    deep = problem((1200, 400, 800, 2000))
    trained, cold = Solver(*deep), Solver(*deep)
    trained.iterate(300)
    warm = Solver(*deep, start=trained.strategy())
    assert warm.strategy() == pytest.approx(trained.strategy(), abs=1e-5)
    warm.iterate(10)
    cold.iterate(10)
    assert warm.solution().gains.max() < cold.solution().gains.max() / 4


def test_a_locked_decision_is_kept():
    tree, leaves, ranges = problem(TABLES[1])
    forced = np.zeros((tree.size, 1))
    forced[tree.children(0), 0] = 0.2, 0.8, 0
    solver = Solver(tree, leaves, ranges, forced)
    solver.iterate(200)
    solution = solver.solution()
    assert solution.policy(0) == pytest.approx(np.tile([0.2, 0.8, 0], (CLASSES, 1)), abs=1e-5)
    assert solution.gains.max() < 0.3


def test_iterations_are_the_same_in_one_go_or_several_and_stop_at_a_deadline():
    whole, parts = Solver(*problem(TABLES[2])), Solver(*problem(TABLES[2]))
    whole.iterate(21, rare=0.01)
    parts.iterate(20, rare=0.01)
    parts.iterate(1000, Deadline(0), rare=0.01)
    assert parts.iterations == 21
    assert np.array_equal(whole.strategy(), parts.strategy())
