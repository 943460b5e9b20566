"""Solving random flops from their start, to learn what seeing one is worth to each preflop class."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from bot.agent.search import bet_abstraction as menus
from bot.endgame.endgame import Endgame, Horizon
from bot.endgame.solver import Solver
from bot.endgame.values.depth import DEEPEST
from bot.endgame.values.network import Network
from bot.jit import Array
from bot.poker.cards import HAND_COUNT, PREFLOP_CLASS, live_hands, unblocked_weight
from bot.poker.game import FLOP
from offline.values.ends import POT, blueprints_for, random_flop, root_at
from offline.values.ranges import preflop_line
from offline.values.shards import Rows

_ITERATIONS = 50
# A preflop solve also asks about the hands that a range should not hold, so each keeps this share.
_FLOOR = 0.01


class FlopStart(NamedTuple):
    """Arrays are indexed by side, with the first to act first, and by preflop class."""

    depth: float
    ranges: Array
    """The weight of one hand of each class, before the flop."""
    excess: Array
    """The share of the pot beyond the equity on this flop."""
    chances: Array
    """How much this flop counts towards the class's mean over all flops."""


def flop_start_job(is_limit: bool, network: Network, rng: Generator) -> Rows:
    line = preflop_line(rng, blueprints_for(is_limit))
    game, spent = line.blueprint.game, int(line.blueprint.tree.spent[line.node, 0])
    behind = 4 * game.raise_sizes[-1] if is_limit else game.effective_stack - spent
    depth = float(
        np.clip(behind / (2 * spent) * np.exp(rng.normal(0, 0.25 if is_limit else 0.7)), 0.2, DEEPEST)
    )
    ranges = line.ranges / line.ranges.sum(axis=1, keepdims=True) + _FLOOR / HAND_COUNT
    solved = solve_flop_start(random_flop(rng), ranges, depth, is_limit, network)
    return {name: np.array([value], np.float32) for name, value in solved._asdict().items()}


def solve_flop_start(
    flop: tuple[int, ...], ranges: Array, depth: float, is_limit: bool, network: Network
) -> FlopStart:
    root, live = root_at(FLOP, depth, is_limit), ranges * live_hands(flop)
    tree = menus.live_tree(root, (), 0)
    solver = Solver(Endgame(tree, flop, (live[0], live[1]), POT, horizon=Horizon(network, root.game)))
    solver.iterate(_ITERATIONS)
    assert solver.cut_off is not None
    hands, shares = solver.cut_off.run_outs.hands, solver.cut_off.run_outs.tables.shares
    excess, chances = np.zeros((2, 169)), np.zeros((2, 169))
    for side, other in enumerate(live[::-1]):
        met = unblocked_weight(other)[hands]
        won = (solver.hand_values(side, 0, (), other, True)[hands] / POT + 0.5) * met
        won -= shares[: len(hands)] @ other[hands].astype(np.float32)
        chances[side] = np.bincount(PREFLOP_CLASS[hands], met, 169)
        excess[side] = np.bincount(PREFLOP_CLASS[hands], won, 169) / np.maximum(chances[side], 1e-12)
    sizes = np.bincount(PREFLOP_CLASS)
    by_class = np.array([np.bincount(PREFLOP_CLASS, weights) for weights in ranges]) / sizes
    return FlopStart(depth, by_class, excess, chances / sizes)
