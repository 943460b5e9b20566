"""The strategy that a solve starts from: the blueprint's where it has the line, and else a rough guess."""

import numpy as np

from bot.jit import Array
from bot.multiway.preflop.blueprint import PreflopBlueprint, fit_policies
from bot.multiway.preflop.menu import LETTERS
from bot.multiway.preflop.tree import PreflopTree


def guess(tree: PreflopTree, ranks: Array) -> Array:
    """By node and class. A seat that is yet to enter takes the bolder actions with its better hands."""
    nodes, game = tree.street.nodes, tree.street.states[0].game
    parents = nodes.parent[1:]
    chances = tree.chances[1:] + 1e-9
    shares = chances / np.bincount(parents, chances)[parents]
    above = np.cumsum(shares)
    above -= (above - shares)[nodes.first_child[parents] - 1]
    posted = np.array(game.blinds) + game.ante
    posted[game.big_blind_seat] += game.bb_ante
    actors = nodes.actor[parents]
    is_new = nodes.spent[parents, actors] <= posted[actors]
    strategy = np.ones((tree.street.size, len(ranks)), np.float32)
    strategy[1:] = shares[:, None]
    strategy[1:][is_new] = _between(ranks, (above - shares)[is_new], above[is_new])
    return strategy


def by_strength(chances: Array, ranks: Array) -> Array:
    """By action and class: the same guess for one decision, whose options have these rough chances."""
    bounds = np.cumsum([0, *chances]) / chances.sum()
    return _between(ranks, bounds[:-1], bounds[1:])


def _between(ranks: Array, lows: Array, highs: Array) -> Array:
    return np.asarray((ranks >= lows[:, None]) & (ranks < highs[:, None]), np.float32)


def copy_blueprint(
    strategy: Array, tree: PreflopTree, blueprint: PreflopBlueprint, rows: dict[str, int]
) -> None:
    """Put the blueprint's policy at each decision whose line is among `rows`."""
    nodes = tree.street.nodes
    stored = np.array([node for node in tree.decisions.tolist() if tree.lines[node] in rows], int)
    children = np.flatnonzero(np.isin(nodes.parent, stored))
    places = np.searchsorted(stored, nodes.parent[children]), tree.letters()[children]
    offered = np.zeros((len(stored), len(LETTERS)), bool)
    offered[places] = True
    policies = blueprint.policies(np.array([rows[tree.lines[node]] for node in stored], int))
    strategy[children] = fit_policies(policies, offered)[places]
