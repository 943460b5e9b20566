"""The depth-limited solver, against its slow twin and against exact solves."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.strength.flop.situations import Situation
from bot.agent.search import bet_abstraction
from bot.agent.search.subgame import build_subgame
from bot.endgame.endgame import Endgame, Gadget, Habit, Horizon
from bot.endgame.kernels.cut_off import BLEND, INERTIA, SAMPLE
from bot.endgame.solver import Solver
from bot.endgame.values.run_outs import completions
from bot.formats.ranges import parse_range
from bot.poker.betting import CALL, Betting
from bot.poker.cards import HAND_COUNT, live_hands, parse_cards
from bot.poker.game import FLOP, Game
from bot.poker.tree import DECISION, Menu, build_tree
from tests.values import twin

BOARD = parse_cards("Qs7h2h")
FLOP_SIZES = ((0.4, 1), (0.7,), ())


def posed(network, ranges, stack=600, board=BOARD, first_to_act=(1, 0, 0, 0), sizes=FLOP_SIZES):
    root = Betting.start(Game(blinds=(0, 0), stacks=(stack, stack), ante=50, first_to_act=first_to_act))
    root = root.after(CALL).after(CALL)
    tree = build_tree(root, Menu(((), sizes)), last_street=FLOP)
    return Endgame(tree, board, tuple(ranges), 100, horizon=Horizon(network, root.game)), root


def whole(endgame, root, later):
    """The same flop, with this betting after it. Without any, the hand is checked down."""
    menu = Menu(((), FLOP_SIZES, later, later))
    tree = build_tree(root, lambda betting: menu(betting) if later or betting.street == FLOP else [CALL])
    return replace(endgame, tree=tree, horizon=None)


def lock_flop(solver, seats, solved):
    tree, pending = solved.endgame.tree, [(0, 0)]
    for node, same in pending:
        if tree.kind[node] == DECISION:
            if tree.seat[node] in seats:
                solver.lock(same, solved.policy(node))
            pending += zip(tree.children(node), solver.endgame.tree.children(same), strict=True)


def test_its_iterations_are_the_twins(model, few_hands):
    ranges = few_hands(BOARD, 120)
    endgame, _ = posed(model.flop, ranges)
    solver, hands = Solver(endgame, "cfr+"), np.flatnonzero(ranges[0])
    solver.iterate(3)
    samples = completions(BOARD)[: 3 * SAMPLE, 3:].reshape(3, SAMPLE, 2).tolist()
    sums = twin.solve(
        twin.Board(BOARD, hands), endgame.tree, 600, ranges[:, hands], model.flop, samples, BLEND, INERTIA
    )
    assert len(sums) == (endgame.tree.kind == DECISION).sum()
    for node, table in sums.items():
        reached = table.sum(axis=1) > 1e-3
        expected = table[reached] / table[reached].sum(axis=1, keepdims=True)
        assert solver.strategy(node)[hands[reached]] == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize("cards", ["Qs7h2h", "9d9c9h"])
def test_without_any_excess_it_is_the_game_that_checks_down(model, cards):
    silent = model.flop._replace(controls=np.zeros_like(model.flop.controls))
    ranges = parse_range("JJ+,77,A5s,KQs"), parse_range("TT-88,AQs,65s,22")
    endgame, root = posed(silent, ranges, board=parse_cards(cards))
    solver, exact = Solver(endgame), Solver(whole(endgame, root, ()))
    solver.iterate(12)
    lock_flop(solver, (0, 1), solver)
    lock_flop(exact, (0, 1), solver)
    assert solver.evaluate().value_oop == pytest.approx(exact.evaluate().value_oop, abs=0.05)
    assert solver.action_values(0) == pytest.approx(exact.action_values(0), abs=0.2)


def test_habits_hold_in_the_game_that_is_cut_off(model):
    silent = model.flop._replace(controls=np.zeros_like(model.flop.controls))
    endgame, root = posed(silent, (parse_range("JJ+,77,A5s,KQs"), parse_range("TT-88,AQs,65s,22")))
    leads, checks = np.array([0, 0, 0.9, 0.1]), np.array([1, 0, 0, 0])
    habits = Habit(0, leads, 0.5), Habit(1, checks, parse_range("AQs"))
    solver = Solver(replace(endgame, habits=habits))
    exact = Solver(replace(whole(endgame, root, ()), habits=habits))
    reached, expected = solver.solve(0.05, 500), exact.solve(0.05, 500)
    assert reached.exploitability_pct <= 0.05
    assert reached.value_oop == pytest.approx(expected.value_oop, abs=0.2)
    assert reached.value_oop < Solver(endgame).solve(0.05, 500).value_oop - 1


def test_the_model_plays_the_flop_far_better_than_equity_alone(model):
    silent = model.flop._replace(controls=np.zeros_like(model.flop.controls))
    ranges, board = (parse_range("TT+,AQs+,A5s,76s"), parse_range("QQ-77,AJs,KQs,T9s")), parse_cards("Kh9h4h")
    losses = []
    for network in (model.flop, silent):
        endgame, root = posed(network, ranges, 400, board)
        solver, values = Solver(endgame), []
        solver.iterate(150)
        for seat in (0, 1):
            judge = Solver(whole(endgame, root, ((0.75,), ())))
            lock_flop(judge, (seat,), solver)
            judge.iterate(40)
            values.append(judge.evaluate().value_oop)
        losses.append((values[1] - values[0]) / 2)
    assert losses[0] < min(1, losses[1] / 3)


def test_it_converges_without_swings(model):
    situation = Situation("4-bet", 100, "r200r760r1672c", "9h8h6c")
    tree = bet_abstraction.live_tree(situation.root, (), 2)
    solver, errors = Solver(build_subgame(situation.belief, 1, tree, None, model=model)), []
    solver.iterate(80)
    for _ in range(12):
        solver.iterate(10)
        errors.append(solver.exploitability_pct())
    assert max(errors) < 0.3


def test_two_threads_give_the_same_solution(model):
    endgame, _ = posed(model.flop, [live_hands(BOARD), parse_range("22+,A2+,K9+")])
    one, two = Solver(endgame), Solver(endgame, threads=2)
    for solver in (one, two):
        solver.iterate(8)
    assert np.array_equal(one.strategy(0), two.strategy(0))
    assert one.evaluate() == two.evaluate()


def test_measuring_does_not_change_the_iterations(model, few_hands):
    endgame, _ = posed(model.flop, few_hands(BOARD, 60))
    measured, plain = Solver(endgame), Solver(endgame)
    for _ in range(3):
        measured.iterate(5)
        measured.evaluate()
    plain.iterate(15)
    assert np.array_equal(measured.strategy(0), plain.strategy(0))


def test_the_model_follows_whoever_acts_first(model, few_hands):
    ranges = few_hands(BOARD, 60)
    usual = Solver(posed(model.flop, ranges)[0])
    mirrored = Solver(posed(model.flop, ranges[::-1], first_to_act=(1, 1, 1, 1))[0])
    assert usual.solve(0.3, 300).value_oop == pytest.approx(-mirrored.solve(0.3, 300).value_oop, abs=0.5)
    assert usual.evaluate().value_oop < -1


def test_a_gadget_keeps_each_hand_near_its_payoff(model, few_hands):
    endgame, _ = posed(model.flop, ranges := few_hands(BOARD, 60))
    first = Solver(endgame)
    first.iterate(200)
    payoffs = first.hand_values(1, 0, (), ranges[0], True)
    lopsided = ranges[0], ranges[1] * np.where(payoffs < np.median(payoffs[ranges[1] > 0]), 1, 0.05)
    gains = []
    for gadget in (Gadget(1, payoffs), None):
        solver = Solver(replace(endgame, ranges=lopsided, gadget=gadget))
        solver.iterate(200)
        gains.append(
            np.average(
                np.maximum(solver.hand_values(1, 0, (), ranges[0], True) - payoffs, 0), weights=ranges[1]
            )
        )
    assert gains[0] < gains[1] / 3


def test_one_hand_against_one_is_solved(model):
    endgame, _ = posed(model.flop, (parse_range("QhQd"), parse_range("8c3d")))
    value, exploitability = Solver(endgame).solve(0.5, 300)
    assert 40 < value < 75
    assert exploitability <= 0.5


def test_a_nan_from_the_model_is_raised(model):
    broken = model.flop._replace(third=model.flop.third * np.float32("nan"))
    with pytest.raises(FloatingPointError, match="value model"):
        Solver(posed(broken, np.ones((2, HAND_COUNT)))[0]).iterate(1)
