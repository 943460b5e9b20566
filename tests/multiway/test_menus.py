import pytest

from bot.multiway.menus import fitting_tree
from bot.poker.betting import CALL, raise_to
from bot.poker.game import RIVER
from tests.multiway.test_postflop import limped


@pytest.mark.parametrize("seats", [3, 5, 9])
@pytest.mark.parametrize("line", [(), (CALL, raise_to(400)), (raise_to(200), CALL, raise_to(900))])
def test_a_tree_keeps_to_its_nodes_and_never_folds_the_seat_that_is_to_choose(seats, line):
    root = limped([10**6] * seats, RIVER)
    (lean, _), (rich, _) = fitting_tree(root, line, 0), fitting_tree(root, line, 4500)
    assert lean.size <= rich.size <= 1700
    assert lean.size < rich.size or seats == 9

    last = 0
    for action in line:
        last = lean.after(last, action)
    chooser, below = lean.states[last].actor, [last]
    for node in below:
        for child in lean.children(node):
            below.append(child)
            if chooser in lean.states[node].in_hand and chooser not in lean.states[child].in_hand:
                assert lean.states[node].actor == chooser
