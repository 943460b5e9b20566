"""The strategy that a solve starts from: the blueprint's where it has the line, and else a rough guess."""

import numpy as np

from bot.jit import Array
from bot.multiway.preflop.blueprint import PreflopBlueprint, fit_policies
from bot.multiway.preflop.leaves import ranks_within
from bot.multiway.preflop.menu import LETTERS
from bot.multiway.preflop.tree import PreflopTree


def guess(tree: PreflopTree, ranks: Array, ranges: Array) -> Array:
    """By node and class. Of the hands that bring a seat to a decision, the better take the bolder actions."""
    nodes, size = tree.street.nodes, tree.street.size
    within, chances = ranks_within(ranges, ranks), tree.chances.tolist()
    bands, cuts = [(0.0, 1.0)] * (size + len(ranges)), np.tile((0.0, 1.0), (size, 1))
    for node in np.flatnonzero(nodes.child_count).tolist():
        low, high = bands[nodes.last_move[node, nodes.actor[node]]]
        children = tree.street.children(node)
        unit = (high - low) / sum(chances[children.start : children.stop])
        for child in children:
            bands[child] = low, (low := low + unit * chances[child])
        for child in children[1:]:
            cuts[child, 0] = cuts[child - 1, 1] = bands[child][0]
    return _between(within[nodes.actor[nodes.parent]], cuts[:, 0], cuts[:, 1])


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
