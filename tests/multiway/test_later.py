import random

import numpy as np
import pytest

from benchmarks.helpers.three_way import RIVER_MENU, River, add, narrow_spot
from bot.multiway.classes import find_classes
from bot.multiway.later import LaterStreets
from bot.multiway.solver import Leaves, Solver
from bot.multiway.tree import build_street
from bot.poker.betting import CALL, raise_to
from bot.poker.game import TURN


@pytest.mark.parametrize("has_side_pot", [False, True])
def test_a_leaf_is_worth_nearly_what_solving_each_river_gives(has_side_pot):
    root, board, ranges = narrow_spot(TURN, random.Random(2))
    opening = raise_to(min(root.game.stacks)) if has_side_pot else CALL
    tree = build_street(root, lambda betting: [opening if betting is root else CALL])
    classes, leaf = find_classes(board, ranges, 128, 48), tree.states[-1]
    assert not leaf.is_over
    assert any(map(leaf.is_all_in, range(3))) == has_side_pot

    later = LaterStreets(tree, classes, RIVER_MENU, 6)
    leaves = Leaves(classes.meets, [classes.shares], extra=later.extra, bunching=True)
    solver = Solver(tree, leaves, np.array([classes.totals(each) for each in ranges]))
    for _ in range(100):
        later.iterate(solver.ranges())
    later.settle()
    solution = solver.solution()

    hands = [np.flatnonzero(each) for each in ranges]
    reach = [weights[each] for weights, each in zip(ranges, hands, strict=True)]
    rivers = [River(hands, (*board, card), ranges) for card in range(52) if card not in board]
    played = add([each.play(leaf, reach) for each in rivers])
    checked_down = add([each.deals.settle(leaf, reach) for each in rivers])
    errors = []
    for seat in range(3):
        deals = sum(each.deals.opposition(seat, reach) for each in rivers)
        found = solution.action_values(seat)[classes.of_hands[hands[seat]], 0]
        errors.append(np.abs([found, checked_down[seat][0] / deals] - played[seat][0] / deals).mean(axis=1))
    error, error_checked_down = np.mean(errors, axis=0) / leaf.pot
    assert error < 0.02
    assert has_side_pot or error_checked_down > 0.05
