import numpy as np
import pytest
from scipy.optimize import linprog

from bot.blueprint.library import load_library
from bot.endgame.coarse import Classes, solve_coarsely
from bot.endgame.values.preflop import MEETS
from bot.formats.acpc import parse_betting
from bot.jit.deadline import Deadline
from bot.poker.betting import CALL, FOLD, Betting, raise_to
from bot.poker.cards import HAND_COUNT, PREFLOP_CLASS
from bot.poker.game import NO_LIMIT, Game
from bot.poker.tree import all_in, build_tree

NUTS, AIR, CATCHER = range(3)
RIVER = parse_betting("r500c/cc/cc/", NO_LIMIT)


def polar(later=None):
    """Seat 0 has the nuts a quarter of the time and otherwise air. Seat 1 beats only the air."""
    edges = np.zeros((32, 32), np.float32)
    edges[[NUTS, AIR], CATCHER] = 1, -1
    ranges = np.zeros((2, HAND_COUNT))
    ranges[0, [NUTS, AIR]], ranges[1, CATCHER] = (1, 3), 1
    return Classes(np.arange(HAND_COUNT).clip(max=3), np.ones((32, 32), np.float32), edges, later), tuple(
        ranges
    )


def one_bet(*first):
    return build_tree(RIVER, lambda now: first if now == RIVER else [FOLD, CALL][not now.to_call :])


@pytest.mark.parametrize("pots", [0.5, 1, 3])
def test_a_polar_range_bluffs_and_is_called_as_the_closed_form_says(pots):
    solution = solve_coarsely(one_bet(CALL, raise_to(500 + int(1000 * pots))), *polar(), 1000)
    assert solution.policy(0)[[NUTS, AIR], 1] == pytest.approx([1, pots / (1 + pots) / 3], abs=0.005)
    assert solution.policy(2)[CATCHER, 1] == pytest.approx(1 / (1 + pots), abs=0.005)
    assert solution.action_values(0).max(axis=1)[[NUTS, AIR]] == pytest.approx(
        [500 + 1000 * pots / (1 + pots), -500], abs=5
    )
    assert solution.exploitability_pct < 0.2


def test_a_bet_that_the_earlier_tree_lacked_gains_the_bluffs_nothing():
    earlier = solve_coarsely(one_bet(CALL, raise_to(1000)), *polar(), 500)
    solution = solve_coarsely(
        one_bet(raise_to(3500)), *polar(), 1000, alternatives=earlier.action_values(0).max(axis=1)
    )
    assert solution.policy(1)[CATCHER, 1] == pytest.approx(1 / 4, abs=0.01)
    assert solution.policy(0)[[NUTS, AIR], 0] == pytest.approx([1, 1 / 4], abs=0.02)


def test_a_bet_that_no_hand_should_make_is_still_answered_so_that_none_gains():
    alternatives = np.zeros(32)
    alternatives[[NUTS, AIR]] = 3000, -500
    solution = solve_coarsely(one_bet(raise_to(3500)), *polar(), 500, alternatives=alternatives)
    assert (solution.action_values(0).max(axis=1) - alternatives)[[NUTS, AIR]].max() < -200


def test_a_caller_who_cannot_fold_enough_is_never_bluffed():
    tree = one_bet(CALL, raise_to(1500))
    forced = np.zeros((tree.size, 32))
    forced[tree.follow([raise_to(1500), CALL])] = 0.8
    solution = solve_coarsely(tree, *polar(), 200, forced=forced)
    assert solution.policy(0)[[NUTS, AIR], 1] == pytest.approx([1, 0], abs=0.001)
    assert solution.policy(2)[CATCHER] == pytest.approx([0.2, 0.8], abs=0.001)
    assert solution.action_values(0)[NUTS, 1] == pytest.approx(1300, abs=1)
    assert solution.exploitability_pct < 0.01


def test_later_streets_count_where_the_tree_is_cut_off():
    flop = parse_betting("r500c/", NO_LIMIT)
    tree = build_tree(flop, lambda _: [CALL], last_street=1)
    solution = solve_coarsely(tree, *polar(lambda stake: np.float32(stake / 5000)), 1)
    assert solution.action_values(0).max(axis=1)[[NUTS, AIR]] == pytest.approx([550, -450])
    assert solution.action_values(1).max(axis=1)[CATCHER] == pytest.approx(200)


def test_push_or_fold_has_the_value_of_the_linear_program():
    start, edges = (
        Betting.start(Game(stacks=(1000, 1000))),
        2 * load_library().blueprints[0].preflop_equity - 1,
    )
    tree = build_tree(start, lambda now: [FOLD, all_in(now) or CALL])
    classes = Classes(PREFLOP_CLASS, *(np.pad(table, (0, 23)).astype(np.float32) for table in (MEETS, edges)))
    solution = solve_coarsely(tree, classes, (np.ones(HAND_COUNT),) * 2, 250)

    shares = np.bincount(PREFLOP_CLASS) / HAND_COUNT
    pairs = shares[:, None] * MEETS * shares / (shares @ MEETS @ shares)
    # The pushes, and then what the small blind wins from each class of the big blind's, which folds or calls.
    bounds = np.block([[-100 * pairs.T, np.eye(169)], [-1000 * (pairs * edges).T, np.eye(169)]])
    best = linprog(
        -np.r_[50 * pairs.sum(axis=1), np.ones(169)],
        bounds,
        np.zeros(338),
        bounds=[(0, 1)] * 169 + [(None, None)] * 169,
    )
    assert shares @ solution.action_values(0).max(axis=1)[:169] == pytest.approx(-best.fun - 50, abs=0.01)


def test_a_deadline_ends_the_solve_early():
    assert 0 < solve_coarsely(one_bet(CALL, raise_to(1000)), *polar(), 1000, Deadline(0)).iterations < 100


def test_tables_that_the_kernels_would_overrun_are_refused():
    with pytest.raises(ValueError, match="whole blocks"):
        Classes(PREFLOP_CLASS, MEETS, MEETS)
