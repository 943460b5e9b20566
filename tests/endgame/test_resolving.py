"""What live play needs of the solver: the gadget, locks, deadlines and bucketed strategies."""

from dataclasses import replace

import numpy as np
import pytest

from bot.endgame.endgame import Endgame, Gadget
from bot.endgame.solver import Solver
from bot.errors import InputError
from bot.formats.acpc import parse_betting
from bot.formats.ranges import parse_range
from bot.jit.deadline import Deadline
from bot.poker.cards import HAND_CARDS, HAND_COUNT, PREFLOP_CLASS, live_hands, parse_cards
from bot.poker.game import Game
from bot.poker.tree import Menu, build_tree
from tests.endgame.reference import Reference


def endgame(board, oop, ip, sizes=(1.0,)):
    board = parse_cards(board)
    root = parse_betting("cc/" * (len(board) - 2), Game(stacks=(500, 500)))
    ranges = parse_range(oop) * live_hands(board), parse_range(ip) * live_hands(board)
    return Endgame(build_tree(root, Menu(((sizes, ()),) * 4)), board, ranges, root.pot)


def solved(problem, iterations=500):
    solver = Solver(problem)
    solver.iterate(iterations)
    return solver


def best_values(solver):
    return solver.hand_values(0, 0, (), solver.endgame.ranges[1], best=True)


def test_the_gadget_protects_against_a_range_that_was_misjudged():
    true = endgame("Ts3h2h5c9s", "AA,QQ", "KK")
    held, earlier = true.ranges[0] > 0, best_values(solved(true))
    misjudged = replace(true, ranges=(parse_range("AA,QQ:0.02"), true.ranges[1]))
    unsafe = best_values(solved(misjudged))
    safe = solved(replace(misjudged, gadget=Gadget(0, earlier)))
    assert (unsafe - earlier)[held].max() > 0.4 * true.pot
    assert (best_values(safe) - earlier)[held].max() < 0.02 * true.pot
    assert safe.exploitability_pct() < 0.2


def test_hands_that_are_bound_to_play_are_solved_for_whatever_their_payoff():
    problem = endgame("Ts3h2h5c9s", "AA,QQ,76s", "KK,JJ")
    rich = np.full(HAND_COUNT, 10.0 * problem.pot)
    bound = solved(replace(problem, gadget=Gadget(0, rich, parse_range("AA,QQ:0.2"))), 1500)
    alone = endgame("Ts3h2h5c9s", "AA,QQ:0.2", "KK,JJ")
    entered = bound.ranges(0)[0]
    assert entered / entered.sum() == pytest.approx(alone.ranges[0] / alone.ranges[0].sum(), abs=1e-3)
    assert bound.exploitability_pct() < 0.2
    exact = Reference(alone.tree, alone.board, alone.ranges, alone.pot).evaluate(bound.strategy)
    assert exact[1] < 0.3


def test_a_locked_strategy_stays_and_is_exploited():
    problem = endgame("Ts3h2h5c9s", "AA,QQ", "KK", sizes=())
    solver = Solver(problem)
    solver.lock(0, np.tile([0.1, 0.9], (HAND_COUNT, 1)))
    solver.iterate(2000)
    assert solver.strategy(0)[problem.ranges[0] > 0, 1] == pytest.approx(0.9, abs=0.02)
    assert solver.strategy(2)[problem.ranges[1] > 0, 1] == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize("threads", [1, 2])
def test_iterations_cut_off_by_a_deadline_do_no_harm(threads):
    problem = endgame("Ts3h2h5c", "99+,AK,76s", "TT-44,AQs,KQ")
    solver = Solver(problem, threads=threads)
    for _ in range(20):
        solver.iterate(100_000, Deadline(0.0002))
        solver.iterate(8)
    reached = solver.evaluate()
    assert solver.iterations < 2000
    assert reached.exploitability_pct < 1
    exact = Reference(problem.tree, problem.board, problem.ranges, problem.pot).evaluate(solver.strategy)
    assert reached == pytest.approx(exact, abs=0.02)


def test_an_expired_deadline_allows_no_iteration():
    solver, deadline = Solver(endgame("Ts3h2h5c9s", "AA,QQ", "KK")), Deadline()
    deadline.expire()
    solver.iterate(10, deadline)
    assert solver.iterations == 0


def test_a_bucketed_strategy_of_a_subtree_is_evaluated_exactly():
    whole = endgame("Ts3h2h5c", "QQ+,76s", "TT-88,AQs")
    tree, nodes = whole.tree.subtree(1)
    assert np.array_equal(nodes[tree.parent[1:]], whole.tree.parent[nodes[1:]])
    rng, offsets = np.random.default_rng(1), 169 * 4 * np.arange(tree.size)
    tables = rng.integers(1, 255, 169 * 4 * tree.size, np.uint8)

    def buckets(board):
        return (PREFLOP_CLASS + board[-1] // 4) % 169

    def strategy(node, cards=()):
        rows = tables[offsets[node] :][: 169 * tree.child_count[node]].reshape(169, -1)
        board = (whole.board + tuple(cards))[: tree.street[node] + 2]
        return (rows / rows.sum(axis=1, keepdims=True))[buckets(board)]

    solver = Solver(replace(whole, tree=tree))
    solver.adopt(buckets, tables, offsets)
    exact = Reference(tree, whole.board, whole.ranges, whole.pot).evaluate(strategy)
    assert solver.evaluate() == pytest.approx(exact, abs=0.02)


def test_the_stated_memory_is_what_is_allocated():
    problem = endgame("Ts3h2h5c", "uniform", "TT-44,AQs,KQ")
    solver = Solver(problem, threads=2)
    state = solver._state
    arrays = [*state.lists, *state.scratch, *(part for part in state if isinstance(part, np.ndarray))]
    assert solver.memory_bytes == pytest.approx(sum(array.nbytes for array in arrays), abs=1000)
    with pytest.raises(InputError, match=f"needs {solver.memory_bytes / 1e6:.1f} MB"):
        Solver(problem, threads=2, max_bytes=solver.memory_bytes - 1)


def test_payoffs_that_tell_suits_apart_keep_the_cards_apart():
    problem = endgame("Ts9s3s2s", "uniform", "uniform", sizes=())
    even, hearts = Gadget(0, np.zeros(HAND_COUNT)), Gadget(0, 50.0 * (HAND_CARDS[:, 0] % 4 == 2))
    merged, apart = (Solver(replace(problem, gadget=gadget)).memory_bytes for gadget in (even, hearts))
    assert merged < 0.8 * apart
    bound = Gadget(0, even.payoffs, 1.0 * (hearts.payoffs > 0))
    assert Solver(replace(problem, gadget=bound)).memory_bytes == apart


def test_a_deadline_inside_an_iteration_leaves_the_gadgets_average_alone():
    problem = endgame("Ts3h2h5c", "22+,A2s+,KTo+", "22+,A2s+,KTo+")
    solver = solved(replace(problem, gadget=Gadget(0, np.zeros(HAND_COUNT))), 10)
    unchanged = 0
    for microseconds in range(20, 420, 20):
        done, entered = solver.iterations, solver.ranges(0)[0]
        solver.iterate(1, Deadline(microseconds / 1e6))
        if solver.iterations == done:
            unchanged += 1
            assert np.array_equal(solver.ranges(0)[0], entered)
    assert unchanged
