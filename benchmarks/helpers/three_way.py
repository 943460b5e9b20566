"""Exact best responses for three seats with narrow ranges: every deal of three hands is counted."""

from collections.abc import Callable
from functools import cache

import numpy as np

from bot.jit import Array
from bot.multiway.node import Node
from bot.poker.betting import Betting
from bot.poker.evaluator import HAND_BITS, rank_hands

Reach = list[Array]
"""For each seat, a weight for each of its hands."""
Values = list[Array]
"""For each seat, two rows of counterfactual values: by the strategy, and by a best response."""

SEATS = range(3)


class Deals:
    """All the ways to give each seat one of its hands, on one five-card board."""

    def __init__(self, hands: list[Array], board: tuple[int, ...]) -> None:
        self.hands, ranks = hands, rank_hands(np.array(board, np.int64))[0]
        self.live = [ranks[each] >= 0 for each in hands]
        first, second, third = np.ix_(*(HAND_BITS[each] for each in hands))
        self._ranks = np.broadcast_arrays(*np.ix_(*(ranks[each] for each in hands)))
        clashes = (first & second) | (first & third) | (second & third)
        self._possible = (clashes == 0) & (np.min(self._ranks, axis=0) >= 0)
        self._shares = cache(self._find_shares)

    def count(self, reach: Reach) -> float:
        return float(np.einsum("abc,a,b,c", self._possible, *reach))

    def settle(self, betting: Betting, reach: Reach) -> Values:
        """The hand ends as it stands."""
        values, pots = [], betting.pots()
        for seat in SEATS:
            others = np.outer(*(reach[other] for other in SEATS if other != seat)).ravel().astype(np.float32)
            net = -betting.spent[seat] * (self._shares(seat, (seat,)) @ others).astype(float)
            for chips, players in pots:
                net += chips * (self._shares(seat, players) @ others) if seat in players else 0
            values.append(np.array([net, net]))
        return values

    def _find_shares(self, seat: int, players: tuple[int, ...]) -> Array:
        best = np.max([self._ranks[each] for each in players], axis=0)
        shares = (
            self._possible * (self._ranks[seat] == best) / sum(self._ranks[each] == best for each in players)
        )
        return np.moveaxis(shares, seat, 0).reshape(len(self.hands[seat]), -1).astype(np.float32)


def walk(root: Node, hands: list[Array], reach: Reach, at_leaf: Callable[[Betting, Reach], Values]) -> Values:
    tree, classes = root.solution.tree, [root.class_of_hands[each] for each in hands]

    def values_at(node: int, reach: Reach) -> Values:
        if not tree.children(node):
            return at_leaf(tree.states[node], reach)
        actor = tree.states[node].actor
        policy = root.solution.policy(node)[classes[actor]].T
        below = [
            values_at(child, [each * shares if seat == actor else each for seat, each in enumerate(reach)])
            for child, shares in zip(tree.children(node), policy, strict=True)
        ]
        values, own = add(below), np.array([each[actor] for each in below])
        values[actor] = np.array([(policy * own[:, 0]).sum(axis=0), own[:, 1].max(axis=0)])
        return values

    return values_at(0, reach)


def add(parts: list[Values]) -> Values:
    return [sum(each[1:], each[0]) for each in zip(*parts, strict=True)]


def gains(values: Values, reach: Reach, deals: float) -> list[float]:
    """The chips that each seat's best response adds, given the weight of all the deals."""
    return [
        float(weights @ (best - played)) / deals
        for (played, best), weights in zip(values, reach, strict=True)
    ]
