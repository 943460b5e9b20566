"""The betting before the flop, where hands of one class are alike."""

from functools import reduce
from math import comb

import numpy as np

from bot.blueprint.library import load_library
from bot.jit import Array
from bot.poker.cards import CLASSES, PREFLOP_CLASS, unblocked_weight
from bot.poker.game import FLOP, PREFLOP
from bot.poker.tree import DECISION, FOLDED
from offline.evaluation.best_response.opponent import Opponent, Side, street_starts

IN_CLASS = np.eye(CLASSES)[PREFLOP_CLASS]
"""Multiplying by this sums a row of hands by class."""

DEALS = comb(52, 2) * comb(50, 2)

MEETINGS = np.array([unblocked_weight(hands) for hands in IN_CLASS.T]) @ IN_CLASS
"""How many deals give one player each class (row) and the other each class (column)."""


class Preflop:
    """One side's first street. A class's value is in chips, summed over the deals that give it."""

    def __init__(self, opponent: Opponent, side: Side) -> None:
        tree, self._side = side.tree, side
        self._starts = street_starts(tree, FLOP).tolist()
        self._decisions: list[int] = []
        self._terminals: dict[int, Array] = {}
        reach = {0: np.ones(CLASSES)}
        for node in np.flatnonzero(tree.street == PREFLOP).tolist():
            stake = int(tree.spent[node].min())
            if tree.kind[node] == DECISION:
                self._decisions.append(node)
                start, count = side.offsets[node], tree.child_count[node]
                table = side.probabilities[start : start + CLASSES * count].reshape(CLASSES, count)
                for child, shares in zip(tree.children(node), table.T, strict=True):
                    reach[child] = reach[node] * (1 if tree.seat[node] == side.responder else shares)
            elif tree.kind[node] == FOLDED:
                gain = -stake if tree.seat[node] == side.responder else stake
                self._terminals[node] = gain * MEETINGS @ reach[node]
            else:
                equity = (opponent.cards or load_library().blueprints[0].cards).preflop_equity
                self._terminals[node] = stake * (MEETINGS * (2 * equity - 1)) @ reach[node]
        self.flop_reach = np.array([reach[node] for node in self._starts]).reshape(-1, CLASSES)
        """For each line into the flop, how likely the opponent is to take it with each class."""

    def value(self, flop_values: Array) -> Array:
        """The best response's value, given those of [..., line, class]."""
        return np.asarray(self._node_values(flop_values)[0].sum(axis=-1))

    def lines_taken(self, flop_values: Array) -> Array:
        """Whether the best response takes each line with each class."""
        tree, values = self._side.tree, self._node_values(flop_values)
        taken = {0: np.ones(CLASSES, np.bool_)}
        for node in self._decisions:
            best = np.argmax([values[child] for child in tree.children(node)], axis=0)
            for action, child in enumerate(tree.children(node)):
                taken[child] = taken[node] & ((best == action) | (tree.seat[node] != self._side.responder))
        return np.array([taken[node] for node in self._starts], np.bool_).reshape(-1, CLASSES)

    def _node_values(self, flop_values: Array) -> dict[int, Array]:
        tree = self._side.tree
        values = self._terminals | dict(zip(self._starts, np.moveaxis(flop_values, -2, 0), strict=True))
        for node in reversed(self._decisions):
            combine = np.maximum if tree.seat[node] == self._side.responder else np.add
            values[node] = reduce(combine, (values[child] for child in tree.children(node)))
        return values
