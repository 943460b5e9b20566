"""Trees with forced checks and with many all-ins, which the kernels take short cuts through."""

import json
import random
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from benchmarks.solver.peer import spelled_out
from bot.endgame.endgame import Endgame
from bot.endgame.solver import Solver
from bot.endgame.spot import parse_spot
from bot.poker.betting import CALL
from bot.poker.cards import HAND_COUNT
from bot.poker.tree import DECISION, build_tree
from tests.endgame.reference import Reference
from tests.endgame.test_habits import random_habits
from tests.endgame.test_reference_kernel import assert_twins_agree, random_spot
from tests.endgame.test_spot_solving import spot_of


def thinned(spot, seed, kept):
    """The spot with only this share of its bets and raises."""
    draw = random.Random(seed)
    tree = build_tree(
        spot.root, lambda at: [a for a in spot.menu(at) if a.kind != "raise" or draw.random() < kept]
    )
    assert (tree.child_count == 1).any()
    return SimpleNamespace(
        tree=lambda: tree, board=spot.board, ranges=spot.ranges, pot=spot.pot, stack=spot.stack
    )


@pytest.mark.parametrize(
    ("seed", "board", "symmetric", "kept"),
    [
        (1, 5, False, 0.2),
        (1, 4, False, 0.4),
        (2, 4, False, 0),
        (3, "Ks9s5s2s", True, 0.4),
        (4, "KsKh5s5h", True, 0.3),
        (5, 3, False, 0.4),
        (6, "Ts8s3s", True, 0.5),
    ],
)
def test_the_twins_agree(seed, board, symmetric, kept):
    spot = thinned(random_spot(seed, board, (symmetric, symmetric)), seed, kept)
    assert_twins_agree(spot, 7, threads=1 + seed % 2)


def test_habits_hold_behind_a_forced_check():
    spot = thinned(random_spot(7, 4), 7, 0.3)
    assert_twins_agree(spot, 7, random_habits(spot, 7, ["plain", "hands", "cards"]))


def test_every_decision_has_its_values_and_can_be_adopted():
    spot = thinned(random_spot(8, 4), 8, 0.4)
    tree, river = spot.tree(), (min(set(range(52)) - set(spot.board)),)
    game, offsets = (tree, spot.board, spot.ranges, spot.pot), 4 * np.arange(tree.size)
    solver, reference = Solver(Endgame(*game)), Reference(*game)
    tables = np.random.default_rng(8).integers(1, 255, 4 * tree.size, np.uint8)
    solver.adopt(lambda board: np.zeros(HAND_COUNT, int), tables, offsets)

    def strategy(node, cards=()):
        row = tables[offsets[node] :][: tree.child_count[node]]
        return np.tile(row / row.sum(), (HAND_COUNT, 1))

    for node in np.flatnonzero(tree.kind == DECISION).tolist():
        cards = river[: tree.street[node] - tree.street[0]]
        expected = reference.action_values(strategy, node, cards)
        known = np.isfinite(expected)
        assert solver.action_values(node, cards)[known] == pytest.approx(
            expected[known], abs=1e-3 * spot.stack
        )


@pytest.mark.parametrize("threads", [1, 2])
def test_more_all_ins_than_lanes(threads):
    sizes = {"turn": {"bet": [0.3, 0.6, 1], "raise": [0.6]}}
    spot = spot_of("Ks9s5h2h", "KK,99,AQs,76s", "AA,KQs,99,43s", 600, sizes)
    tree = spot.tree()
    assert ((tree.street == tree.street[0]) & (tree.spent.min(axis=1) == tree.spent.max())).sum() > 16
    assert_twins_agree(spot, 3, threads=threads)


def test_a_board_that_blocks_both_ranges_adds_nothing():
    assert_twins_agree(spot_of("2c7d8h", "AsAh", "KsKh"), 3)


def test_a_forced_check_takes_no_memory():
    spot = spot_of("Ks9s5h2h", "uniform", "uniform")
    checked, shown = (
        Endgame(tree, spot.board, spot.ranges, spot.pot)
        for tree in (build_tree(spot.root, lambda _: [CALL]), replace(spot, stack=0).tree())
    )
    assert Solver(checked).memory_bytes < 1.05 * Solver(shown).memory_bytes
    assert Solver(checked).evaluate() == pytest.approx(Solver(shown).evaluate(), abs=1e-3)


@pytest.mark.parametrize(
    "keys", [{"add_lines": [[0, 60, 180, 400], [60, 60, 200]]}, {"bet_sizes": {"turn": {"bet": ["e"]}}}]
)
def test_the_benchmark_hands_a_peer_the_same_tree(keys):
    ranges = {"oop": "AA", "ip": "KK"}
    spot = parse_spot(json.dumps({"board": "Ah8c3d2s", "pot": 200, "stack": 400, "ranges": ranges, **keys}))
    for column, expected in zip(parse_spot(spelled_out(spot)).tree(), spot.tree(), strict=True):
        assert np.array_equal(column, expected)
