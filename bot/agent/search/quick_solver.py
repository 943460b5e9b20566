"""An answer in a few milliseconds, on any street, for wherever the blueprint has none."""

from dataclasses import replace

from bot.agent.search.bet_abstraction import coarse_tree
from bot.agent.search.classes import classes_at
from bot.agent.search.restricted_response import class_restrictions
from bot.agent.tracking.belief import PublicBelief
from bot.agent.tracking.solutions import ClassNode
from bot.endgame.coarse import Classes, CoarseSolution, solve_coarsely
from bot.endgame.values.preflop import FlopValues
from bot.jit import Array
from bot.poker.betting import Action
from bot.poker.cards import live_hands

# Nodes times classes times iterations: about a millisecond's work. The answer to a huge bet has a tiny
# tree, and needs the most iterations, since the few hands that call must be just enough.
_CELLS, _LEAST_ITERATIONS, _MOST_ITERATIONS = 150_000, 50, 1000
# From the flop on, this much of every hand is added to the opponent's range. Ranges that were read without
# solving are rough, and one that lacks bluffs has the bot fold to any two cards.
_DOUBT = 0.1
# The opponent takes each action at least this often, which settles ties among the bot's own.
_TREMBLE = 0.005
# In pots. A bet beyond this must win the weakest hands nothing. A solve that checks the later streets down
# overrates what they could have had instead, and would leave that much to a bluff.
_HUGE_BET = 4


def solve_quickly(
    root: PublicBelief,
    seat: int,
    action: Action | None,
    values: FlopValues | None = None,
    is_rushed: bool = False,
) -> ClassNode:
    """For the bot in `seat`, with one bet size. If an action was taken at the root, that is its only one."""
    ranges, live = list(root.ranges), live_hands(root.board)
    ranges[1 - seat] = ranges[1 - seat] + _DOUBT * bool(root.board) * live / live.sum()
    root = replace(root, ranges=(ranges[0], ranges[1]))
    classes, cells = classes_at(root, values), 0 if is_rushed else _CELLS
    solution = _solve(root, seat, classes, cells, None, None)
    if action:
        alternatives = solution.action_values(0).max(axis=1)
        if root.board and root.betting.pot_fraction(action) > _HUGE_BET:
            alternatives[classes.of_hands.max()] = -root.betting.spent[root.betting.actor]
        solution = _solve(root, seat, classes, cells, action, alternatives)
    return ClassNode(solution)


def _solve(
    root: PublicBelief,
    seat: int,
    classes: Classes,
    cells: int,
    action: Action | None,
    alternatives: Array | None,
) -> CoarseSolution:
    tree, width = coarse_tree(root.betting, action, is_quick=True), len(classes.meets)
    iterations = min(max(cells // (tree.size * width), _LEAST_ITERATIONS), _MOST_ITERATIONS)
    trembles = _TREMBLE * ((tree.parent >= bool(action)) & (tree.seat[tree.parent] != seat))
    forced = class_restrictions(root, seat, tree, action, classes) + trembles[:, None]
    return solve_coarsely(tree, classes, root.pair, iterations, None, alternatives, forced)
