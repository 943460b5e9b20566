"""Random ends of the flop's betting: the situations that a solve will ask a model about."""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from bot.agent.search import bet_abstraction as menus
from bot.blueprint.blueprint import Blueprint
from bot.blueprint.library import load_library
from bot.endgame.endgame import Endgame, Horizon
from bot.endgame.solver import Solver
from bot.endgame.values.depth import DEEPEST
from bot.endgame.values.network import Network
from bot.jit import Array
from bot.poker.betting import Betting
from bot.poker.cards import live_hands
from bot.poker.game import FLOP, Game
from offline.values.ranges import flop_line, preflop_line, tilted

POT = 1000


class Ends(NamedTuple):
    flop: tuple[int, ...]
    ranges: Array
    """By situation, side and hand."""
    depths: Array


def root_at(street: int, depth: float, is_limit: bool) -> Betting:
    """The start of a street, with a pot of POT."""
    half = POT // 2
    if is_limit:
        game = Game.limit((round(depth * POT / 8), 0))
    else:
        game = Game(blinds=(0, 0), stacks=(half + round(depth * POT),) * 2, ante=half)
    return Betting(game, ((),) * (street + 1), (half, half), half, 1, 0)


def played_ends(rng: Generator, is_limit: bool, count: int) -> Ends:
    """From the blueprints' own lines, each at a random depth."""
    flop, ranges = random_flop(rng), list[Array]()
    while len(ranges) < count:
        if line := flop_line(rng, preflop_line(rng, blueprints_for(is_limit)), flop):
            ranges.append(line.ranges)
    return Ends(
        flop, np.array(ranges), _random_depths(rng, (0.4, 4.5) if is_limit else (0.2, DEEPEST), count)
    )


def solved_ends(rng: Generator, is_limit: bool, count: int, network: Network) -> Ends:
    """From the leaves of a depth-limited solve, as they stand after early and later iterations."""
    flop, start = random_flop(rng), preflop_line(rng, blueprints_for(is_limit)).ranges
    first, second = tilted(rng, start, flop, 0.15)
    root = root_at(FLOP, _random_depths(rng, (0.7, 4.5) if is_limit else (1, DEEPEST), 1)[0], is_limit)
    tree = menus.live_tree(root, (), min(rng.choice([1, 1, 2]), menus.levels(root)[-1]))
    solver = Solver(Endgame(tree, flop, (first, second), POT, horizon=Horizon(network, root.game)))
    assert solver.cut_off is not None
    seen = []
    for iterations in (8, 14, 14):
        solver.iterate(iterations)
        seen += list(zip(*solver.cut_off.situations(), strict=True))
    ranges, depths, masses = map(np.array, zip(*seen, strict=True))
    chances = (masses**0.3 + 0.03) * np.repeat([0.3, 1, 1], len(seen) // 3)
    picked = rng.choice(len(seen), count, replace=count > len(seen), p=chances / chances.sum())
    depths = depths[picked] * np.exp(rng.normal(0, 0.2, count))
    return Ends(flop, ranges[picked] * live_hands(flop), np.clip(depths, 0.1, DEEPEST))


def random_flop(rng: Generator) -> tuple[int, ...]:
    return tuple(rng.permutation(52)[:3].tolist())


def _random_depths(rng: Generator, bounds: tuple[float, float], count: int) -> Array:
    return np.asarray(bounds[0] * (bounds[1] / bounds[0]) ** rng.beta(1.35, 1.5, count))


@cache
def blueprints_for(is_limit: bool) -> list[Blueprint]:
    return [each for each in load_library().blueprints if each.game.is_limit == is_limit]
