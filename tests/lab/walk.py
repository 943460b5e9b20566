"""Slow twins for the lab's tests: a walk over every deal, and every partition of a set."""

from itertools import permutations

import numpy as np

from bot.poker.tree import DECISION, FOLDED


def deals(rules, classes):
    """For each deal, [seat][round] classes and the first seat's result."""
    for first, second, *board in permutations(range(rules.deck), rules.rounds + 1):
        views = [(own, *board) for own in (first, second)]
        held = [[labels[view[: labels.ndim]] for labels in classes.labels] for view in views]
        yield held, np.sign(rules.strength[views[0]] - rules.strength[views[1]])


def tables(game, plans):
    """For each decision, [class, action]."""
    found = {}
    for seat, plan in zip(game.seats, plans, strict=True):
        for at, nodes in enumerate(seat.nodes):
            rows = seat.table(seat.plex.behaviour(plan), at)
            found |= {node: rows[:, seat.column[game.tree.children(node)]] for node in nodes}
    return found


def won(tree, play, held, result, node=0):
    """What the first seat wins from a node on, where `play(node, class)` gives each action's probability."""
    if tree.kind[node] != DECISION:
        return tree.spent[node].min() * (2 * tree.seat[node] - 1 if tree.kind[node] == FOLDED else result)
    odds = play(node, held[tree.seat[node]][tree.street[node]])
    children = zip(odds, tree.children(node), strict=True)
    return sum(chance * won(tree, play, held, result, child) for chance, child in children if chance)


def partitions(count):
    """Each as a label for each item."""
    if count == 0:
        yield []
        return
    for labels in partitions(count - 1):
        yield from ([*labels, label] for label in range(max(labels, default=-1) + 2))
