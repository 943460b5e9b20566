"""The smallest abstraction within an error bound, or the best within a size (Kroer's thesis, 4.5.4).

This is the integer program of his appendix, which considers all rounds at once and allows no error of
chance. Its signal tree deals the first player's card, the second's, and then each public card. Ours starts
with the suits merged where they count for nothing, and gives both seats the same classes.
"""

import math
from collections.abc import Callable
from itertools import combinations, permutations

import numpy as np

from bot.errors import InputError
from bot.jit import Array
from offline.lab.core.chance import Chance
from offline.lab.core.classes import Classes
from offline.lab.core.games import OrderedGame
from offline.lab.core.program import Linear, Program, total

MAX_VIEWS = 9
"""In the last round. Leduc poker has this many, and takes a second. A fourth rank takes over 30."""

_TIE_BREAK = 1e-3

Same = Callable[[int, int], Linear]


def signal_nodes(game: OrderedGame, classes: Classes) -> int:
    """The size of the abstract signal tree."""
    return (
        1
        + classes.counts[0]
        + sum(int(each.pairs.nnz) for each in Chance.of(game, classes, classes).by_round())
    )


def bounded(game: OrderedGame, most_error: float = math.inf, most_nodes: float = math.inf) -> Classes:
    """With a limit on the nodes, the least bound. Otherwise the fewest nodes."""
    views, program = _starting_views(game), Program()
    if not most_error >= 0 or most_nodes < game.rounds + 2:
        raise InputError(
            f"{game.name} needs a bound of 0 or more, and at least {game.rounds + 2} signal nodes"
        )
    rounds, same = Chance.of(game, views, views).by_round(), [_partition(program, n) for n in views.counts]
    nodes = 1 + total(_prototypes(program, views.counts[0], same[0]))
    for at, (seen, parents) in enumerate(zip(rounds, views.parents(), strict=True)):
        _equal_odds(program, seen.pairs.toarray(), same[at], same[at])
        if at:
            for one, other in combinations(range(len(parents)), 2):
                program.at_most(same[at](one, other), same[at - 1](parents[one], parents[other]))
            onward = (parents == np.arange(views.counts[at - 1])[:, None]) * views.sizes(at)
            _equal_odds(program, onward, same[at - 1], same[at])
        deals = seen.pairs.tocoo()
        merged = _merged_deals(program, np.column_stack(deals.coords), same[at])
        nodes += total(_prototypes(program, deals.nnz, merged))
    stake = float(game.tree().spent.min(axis=1).max())
    error = _payoff_error(program, deals.data, rounds[-1].edges[deals.coords] / deals.data, merged)
    for used, most in (2 * stake * error, most_error), (nodes, most_nodes):
        if math.isfinite(most):
            program.at_most(used, most)
    aim, tie_break = (
        (error * deals.nnz, nodes * (1 / deals.nnz)) if math.isfinite(most_nodes) else (nodes, error)
    )
    answer = program.minimise(aim + _TIE_BREAK * tie_break)
    groups = [
        np.array(
            [next(first for first in range(n) if answer.value(alike(first, view)) > 0.5) for view in range(n)]
        )
        for n, alike in zip(views.counts, same, strict=True)
    ]
    return views.merged(game, groups)


def _starting_views(game: OrderedGame) -> Classes:
    """Cards that are interchangeable in every showdown are one card."""
    rows = np.hstack([np.moveaxis(game.strength, at, 0).reshape(game.deck, -1) for at in range(game.rounds)])
    views = Classes.of(game, [np.unique(rows, axis=0, return_inverse=True)[1]] * game.rounds)
    if views.counts[-1] > MAX_VIEWS:
        raise InputError(
            f"{game.name} has {views.counts[-1]:,} different hands in its last round, "
            f"and the integer program takes {MAX_VIEWS}: use fewer ranks"
        )
    return views


def _partition(program: Program, count: int) -> Same:
    """Binaries that say which views share a class."""
    pairs = {frozenset(pair): program.binary() for pair in combinations(range(count), 2)}

    def same(one: int, other: int) -> Linear:
        return total([1]) if one == other else pairs[frozenset((one, other))]

    for one, between, other in permutations(range(count), 3):
        if one < other:
            program.at_most(same(one, between) + same(between, other) - 1, same(one, other))
    return same


def _equal_odds(program: Program, joint: Array, same_rows: Same, same_columns: Same) -> None:
    """Rows of one class must give each class of columns the same probability."""
    odds, columns = joint / joint.sum(axis=1, keepdims=True), range(joint.shape[1])
    for one, other in permutations(range(len(joint)), 2):
        gaps = odds[one] - odds[other]
        for column in columns:
            gap = total(gaps[each] * same_columns(column, each) for each in np.flatnonzero(gaps).tolist())
            program.at_most(gap, (1 - same_rows(one, other)) * gaps.clip(0).sum())


def _merged_deals(program: Program, deals: Array, same: Same) -> Same:
    """Two deals are one abstract node when neither player can tell them apart."""
    merged = {}
    for one, other in combinations(range(len(deals)), 2):
        first, second = map(same, deals[one], deals[other])
        merged[one, other] = both = program.variable(0, 1)
        for smaller, larger in (both, first), (both, second), (first + second - 1, both):
            program.at_most(smaller, larger)
    return lambda one, other: merged[one, other]


def _prototypes(program: Program, count: int, same: Same) -> list[Linear]:
    """For each node, at least 1 if it is the first of its class."""
    firsts = [program.variable(0, 1) for _ in range(count)]
    for node, is_first in enumerate(firsts):
        program.at_most(1 - total(same(earlier, node) for earlier in range(node)), is_first)
    return firsts


def _payoff_error(program: Program, chances: Array, results: Array, merged: Same) -> Linear:
    """The mean distance of a deal's result from that of its abstract leaf."""
    leaves, errors = ([program.variable(least, 2) for _ in results] for least in (-1, 0))
    for one, other in combinations(range(len(results)), 2):
        for sign in (1, -1):
            program.at_most(sign * (leaves[one] - leaves[other]), 2 * (1 - merged(one, other)))
    for leaf, error, result in zip(leaves, errors, results, strict=True):
        for sign in (1, -1):
            program.at_most(sign * (leaf - result), error)
    return total(map(Linear.__mul__, errors, chances))
