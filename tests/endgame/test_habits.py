"""Habits, against the slow twin and against a spot whose answers are known in closed form."""

from dataclasses import replace

import numpy as np
import pytest

from bot.endgame.endgame import Endgame, Gadget, Habit
from bot.endgame.solver import Solver
from bot.errors import InputError
from bot.formats.ranges import parse_range
from bot.poker.betting import CALL
from bot.poker.cards import HAND_CARDS, HAND_COUNT, PREFLOP_CLASS, parse_cards
from bot.poker.game import BOARD_SIZES
from bot.poker.tree import DECISION
from tests.endgame.test_reference_kernel import assert_twins_agree, random_spot
from tests.endgame.test_spot_solving import spot_of

ACES, QUEENS, KINGS = (parse_range(pair) > 0 for pair in ("AA", "QQ", "KK"))
SHOVED = 2


def endgame_of(spot, *habits):
    return Endgame(spot.tree(), spot.board, spot.ranges, spot.pot, habits=habits)


def polarized(*habits):
    """Aces or queens may shove one pot into kings. Left free, queens bluff and kings call half the time."""
    return endgame_of(spot_of("Ts3h2h5c9s", "AA,QQ", "KK"), *habits)


def solved(endgame):
    solver = Solver(endgame, precise=True)
    assert solver.solve(0.01, 20_000).exploitability_pct <= 0.01
    return solver


def random_habits(spot, seed, kinds):
    """Each decision gets up to two habits."""
    rng, tree, habits = np.random.default_rng(seed), spot.tree(), []
    deck = [card for card in range(52) if card not in spot.board]
    for node in np.flatnonzero(tree.kind == DECISION).tolist():
        for kind in rng.choice(kinds, rng.integers(3)):
            rows = {"hands": np.arange(HAND_COUNT), "cells": PREFLOP_CLASS}.get(kind, 0)
            policy = rng.dirichlet(np.ones(tree.child_count[node]), HAND_COUNT)[rows]
            share = rng.choice([0, 0.1, 0.6, 1], HAND_COUNT)[rows]
            dealt = rng.integers(BOARD_SIZES[tree.street[node]] - len(spot.board) + 1)
            cards = tuple(rng.choice(deck, dealt, replace=False).tolist()) if kind == "cards" else None
            habits.append(Habit(node, policy, share, cards))
    return tuple(habits)


@pytest.mark.parametrize(
    ("share", "calls", "bluffs", "value"),
    [(0.3, 0.5, 0.5, 25), (0.8, 0.8, 0, 40), (1.0, 1, 0, 50)],
)
def test_a_caller_is_exploited_once_the_free_share_cannot_make_up_for_the_habit(share, calls, bluffs, value):
    solver = solved(polarized(Habit(SHOVED, np.array([0, 1]), share)))
    assert solver.strategy(SHOVED)[KINGS, 1].mean() == pytest.approx(calls, abs=0.01)
    assert solver.policy(SHOVED)[KINGS, 1].mean() == pytest.approx(calls, abs=0.01)
    assert solver.strategy(0)[QUEENS, 1].mean() == pytest.approx(bluffs, abs=0.01)
    assert solver.evaluate().value_oop == pytest.approx(value, abs=0.05)


def test_some_hands_can_be_locked_and_the_others_left_free():
    solver = solved(polarized(Habit(0, np.array([0.8, 0.2]), 1.0 * QUEENS)))
    assert solver.ranges(SHOVED)[0][QUEENS].sum() == pytest.approx(0.1)
    assert solver.strategy(SHOVED)[KINGS, 0] == pytest.approx(1, abs=0.01)
    best = solver.hand_values(0, 0, (), solver.endgame.ranges[1], best=True)
    assert best[QUEENS] == pytest.approx(0.8 * -50 + 0.2 * 50, abs=0.1)


def test_a_later_habit_takes_its_share_first():
    solver = Solver(polarized(Habit(0, np.array([1, 0])), Habit(0, np.array([0, 1]), 0.25 * QUEENS)))
    assert solver.strategy(0)[QUEENS, 1] == pytest.approx(0.25)
    assert solver.strategy(0)[ACES, 1] == pytest.approx(0)


def test_a_lock_takes_the_place_of_a_habit():
    solver = Solver(polarized(Habit(SHOVED, np.array([0, 1]), 0.8)))
    solver.iterate(20)
    solver.lock(SHOVED, np.tile([0.9, 0.1], (HAND_COUNT, 1)))
    reached = solver.solve(0.01, 1000)
    assert solver.policy(SHOVED)[KINGS, 1] == pytest.approx(0.1)
    assert reached.value_oop == pytest.approx(0.9 * 50, abs=0.05)


def test_a_gadget_counts_the_values_that_the_habits_leave():
    # Against kings that always call, aces make 150 and queens -50, so only the queens take the payoff.
    endgame = polarized(Habit(SHOVED, np.array([0, 1])))
    solver = solved(replace(endgame, gadget=Gadget(0, np.where(ACES, 120.0, -40.0))))
    entered = solver.ranges(0)[0]
    assert (entered[ACES].sum(), entered[QUEENS].sum()) == pytest.approx((0.5, 0), abs=0.01)


@pytest.mark.parametrize(("seed", "cards"), [(0, 5), (1, 5), (2, 5), (3, 4), (4, 4), (5, 3)])
def test_the_twins_agree(seed, cards):
    spot = random_spot(seed, cards)
    habits = random_habits(spot, seed, ["plain", "hands", "cards"])
    solver = assert_twins_agree(spot, 9, habits, threads=1 + seed % 2)
    assert solver.solve(0.2, 1000).exploitability_pct <= 0.2


@pytest.mark.parametrize(("kind", "merges"), [("plain", True), ("cells", True), ("hands", False)])
def test_suits_stay_merged_only_if_the_habits_treat_them_alike(kind, merges):
    spot = random_spot(1, "Ks9s5s2s", (True, True))
    solver = assert_twins_agree(spot, 9, random_habits(spot, 1, [kind]))
    assert len(solver._boards.cards) == (23 if merges else 49)


@pytest.mark.parametrize("by_hand", [False, True])
def test_a_habit_after_one_card_leaves_its_equals_free(by_hand):
    spot = spot_of("Ts9s3s2s", "AA,QQ", "KK,JJ")
    node, (heart, club) = spot.tree().follow([CALL, CALL]), parse_cards("4h4c")
    share = 1.0 * (HAND_CARDS[:, 1] % 4 != 1) if by_hand else 1.0
    solver = assert_twins_agree(spot, 60, (Habit(node, np.array([0, 1]), share, (heart,)),))
    bound = QUEENS & (np.asarray(share) > 0)
    assert solver.strategy(node, (heart,))[bound, 1] == pytest.approx(1)
    assert solver.strategy(node, (club,))[bound, 1].mean() < 0.9


def test_a_habit_for_all_hands_needs_no_table():
    spot = random_spot(1, 4)
    habits = random_habits(spot, 1, ["plain"])
    extra = Solver(endgame_of(spot, *habits)).memory_bytes - Solver(endgame_of(spot)).memory_bytes
    assert 0 < extra < 300 * len(habits)


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"node": -1}, "numbered from 0"),
        ({"node": 1.0}, "numbered from 0"),
        ({"node": 999}, "numbered from 0"),
        ({"policy": np.ones(3) / 3}, r"shape \(3,\), not \(2,\) or \(1326, 2\)"),
        ({"policy": ["bet", "check"]}, "must be numbers"),
        ({"policy": np.array([0.5, 0.6])}, "sum to 1"),
        ({"policy": np.array([1.5, -0.5])}, "sum to 1"),
        ({"policy": np.array([np.nan, 1])}, "sum to 1"),
        ({"policy": np.outer(ACES, [0.5, 0.5])}, "sum to 1, not .* for Q"),
        ({"policy": np.tile([0.5, -0.5], (HAND_COUNT, 1))}, "sum to 1"),
        ({"share": 1.5}, "from 0 to 1, not 1.5"),
        ({"share": np.full(HAND_COUNT, np.nan)}, "from 0 to 1, not nan"),
        ({"share": np.ones(169)}, r"shape \(169,\)"),
        ({"cards": (52,)}, "from 0 to 51"),
        ({"cards": "4h"}, "from 0 to 51"),
        ({"cards": parse_cards("4h4c")}, "names 2 dealt cards, but that decision comes after 1"),
        ({"cards": parse_cards("Ts")}, "on the board already"),
    ],
)
def test_a_malformed_habit_is_refused(fields, cause):
    spot = spot_of("Ts9s3s2s", "AA,QQ", "KK")
    habit = Habit(spot.tree().follow([CALL, CALL]), np.array([0.5, 0.5]))
    with pytest.raises(InputError, match=f"the habit at node .*{cause}"):
        Solver(endgame_of(spot, replace(habit, **fields)))


def test_a_habit_needs_a_decision():
    with pytest.raises(InputError, match="nobody acts"):
        Solver(polarized(Habit(polarized().tree.follow([CALL, CALL]), np.ones(1))))
