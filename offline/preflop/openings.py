"""One piece of the blueprint: the hands in which a given seat is the first not to fold.

The cards of the seats that folded do not count. So a piece is the same at every table that has its seat.
"""

from typing import NamedTuple

import numpy as np

from bot.jit import Array
from bot.multiway.preflop.leaves import HANDS_IN_CLASS, PotShares
from bot.multiway.preflop.menu import LETTERS, Option, options
from bot.multiway.preflop.start import guess
from bot.multiway.preflop.stored import CHIPS, Decisions, encode_losses
from bot.multiway.preflop.tree import PreflopTree, grow_tree
from bot.multiway.solver import Solution, Solver
from bot.poker.betting import FOLD, Betting
from bot.poker.cards import CLASSES, HAND_COUNT
from bot.poker.game import Game
from offline.preflop.recipe import Solving

# A decision is stored only if the lines after its actions may be this many times rarer and still branch.
_ROOM = 30
_MOST_ROUNDS = 4


class Opening(NamedTuple):
    stack: float
    ante: float
    seats: int
    """Those that have not folded. With two, the small blind opens."""

    def tree(self, rarest: float) -> PreflopTree:
        stacks = [round(self.stack * CHIPS)] * max(self.seats, 3)
        root = Betting.start(Game.table(stacks, CHIPS // 2, CHIPS, bb_ante=round(self.ante * CHIPS)))
        root = root.after(FOLD) if self.seats == 2 else root

        def stem(betting: Betting) -> list[tuple[Option, float]] | None:
            """What follows the opener's fold is another piece's, and is worth nothing to the opener."""
            return [(each, float(each.letter != "f")) for each in options(root)] if betting is root else None

        return grow_tree(root, stem, rarest)

    def solver(self, tree: PreflopTree, shares: PotShares, start: Array) -> Solver:
        ranges = (np.arange(tree.street.seats) < self.seats)[:, None] * HANDS_IN_CLASS
        return Solver(tree.street, shares.leaves(tree.street), ranges, None, start, 1)

    def solve(self, solving: Solving, shares: PotShares) -> tuple[PreflopTree, Solution]:
        tree = self.tree(solving.rarest)
        solver = self.solver(
            tree, shares, guess(tree, shares.ranks, np.tile(HANDS_IN_CLASS, (tree.street.seats, 1)))
        )
        for _ in range(_MOST_ROUNDS):
            solver.iterate(solving.iterations)
            solution = solver.solution()
            if self.gains_mbb(solution).max() <= solving.gain_mbb:
                break
        return tree, solution

    def gains_mbb(self, solution: Solution) -> Array:
        return 1000 * solution.gains[: self.seats] / CHIPS


def solve_opening(opening: Opening, solving: Solving, shares: PotShares) -> dict[str, Array]:
    """The arrays of its `Decisions`, each seat's gain by deviating, and how often the opener folds."""
    tree, solution = opening.solve(solving, shares)
    reaches = _reaches(solution)
    kept = [
        node for node in tree.decisions if reaches[node] >= solving.stored and _is_sound(tree, node, solving)
    ]
    gains = opening.gains_mbb(solution)
    return {**_decisions(tree, solution, kept)._asdict(), "gains": gains, "folds": np.array(reaches[1])}


def table_gain(gains: list[Array], folds: list[float]) -> float:
    """The most that a seat gains at the table whose pieces these are, from the small blind's up."""
    by_seat = np.zeros(0)
    for piece, chance in zip(gains, folds, strict=True):
        # An opener without a blind is seat 2, and the later ones move up.
        later = np.insert(by_seat, 2, 0) if len(by_seat) else 0
        by_seat = piece + chance * later
    return float(by_seat.max())


def _reaches(solution: Solution) -> Array:
    """How often each node is reached, without card removal."""
    nodes, size = solution.tree.nodes, solution.tree.size
    ranges = np.tile(HANDS_IN_CLASS / HAND_COUNT, (size + solution.tree.seats, 1))
    for node in range(1, size):
        parent = nodes.parent[node]
        ranges[node] = ranges[nodes.last_move[parent, nodes.actor[parent]]] * solution.strategy[node]
    return np.asarray(ranges.sum(axis=1)[nodes.last_move].prod(axis=1))


def _is_sound(tree: PreflopTree, node: int, solving: Solving) -> bool:
    """Whether the tree has all of the menu there, and enough of what may follow."""
    street = tree.street
    if street.actions(node) != tuple(option.action for option in options(street.states[node])):
        return False
    ends = not any(street.children(child) for child in street.children(node))
    return ends or bool(tree.reaches[node] >= _ROOM * solving.rarest)


def _decisions(tree: PreflopTree, solution: Solution, nodes: list[int]) -> Decisions:
    totals = np.full((len(nodes), len(LETTERS)), -1, np.int32)
    percents, losses = np.zeros((2, len(nodes), len(LETTERS), CLASSES), np.uint8)
    letters, street = tree.letters(), tree.street
    for row, node in enumerate(nodes):
        children, actor = list(street.children(node)), street.nodes.actor[node]
        values = solution.values[children]
        best = values.max(axis=0)
        totals[row, letters[children]] = [street.states[child].staked[actor] for child in children]
        percents[row, letters[children]] = np.rint(100 * solution.strategy[children])
        losses[row, 0] = encode_losses((best + street.nodes.spent[node, actor]) / CHIPS)
        losses[row, letters[children]] = encode_losses((best - values) / CHIPS)
    lines = np.array([tree.lines[node] for node in nodes], "S")
    return Decisions(np.zeros(len(nodes), np.int16), lines, totals, percents, losses)
