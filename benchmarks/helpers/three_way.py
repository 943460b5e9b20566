"""Exact best responses for three seats with narrow ranges: every deal of three hands is counted."""

import random
from collections.abc import Callable
from functools import cache

import numpy as np

from bot.formats.ranges import parse_range
from bot.jit import Array
from bot.multiway.classes import find_classes
from bot.multiway.menus import Menu, street_tree
from bot.multiway.node import Node
from bot.multiway.solver import Leaves, Solver
from bot.poker.betting import CALL, Betting, raise_to
from bot.poker.cards import PREFLOP_CLASS, live_hands
from bot.poker.evaluator import HAND_BITS, rank_hands
from bot.poker.game import BOARD_SIZES, Game

Reach = list[Array]
"""For each seat, a weight for each of its hands."""
Values = list[Array]
"""For each seat, two rows of counterfactual values: by the strategy, and by a best response."""

SEATS = range(3)
PLAYABLE = np.unique(
    PREFLOP_CLASS[parse_range("55+,A9s+,A5s,KTs+,QTs+,JTs,T9s,98s,87s,76s,AJo+,KQo") > 0]
).tolist()
RIVER_MENU = Menu((0.75,), 2, 2)
# As at the table, a range keeps a floor under every hand that it began with.
FLOOR = 0.02
# Where no two seats come together more often than this, the river is checked down.
UNREACHED = 1e-5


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

    def opposition(self, seat: int, reach: Reach) -> Array:
        """The weight of the deals that each of the seat's hands is in, for a weight of 1 of its own."""
        return self._won(seat, (seat,), reach)

    def settle(self, betting: Betting, reach: Reach) -> Values:
        """The hand ends as it stands."""
        values, pots = [], betting.pots()
        for seat in SEATS:
            net = -betting.spent[seat] * self.opposition(seat, reach)
            for chips, players in pots:
                net += chips * self._won(seat, players, reach) if seat in players else 0
            values.append(np.array([net, net]))
        return values

    def _won(self, seat: int, players: tuple[int, ...], reach: Reach) -> Array:
        others = np.outer(*(reach[other] for other in SEATS if other != seat)).ravel().astype(np.float32)
        return np.asarray(self._shares(seat, players) @ others, float)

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


class River:
    def __init__(self, hands: list[Array], board: tuple[int, ...], ranges: Array) -> None:
        self.deals, self.classes = Deals(hands, board), find_classes(board, ranges * live_hands(board), 64, 1)

    def play(self, betting: Betting, reach: Reach) -> Values:
        chances = sorted(each.sum() for each in reach)
        if betting.is_over or chances[1] * chances[2] < UNREACHED:
            return self.deals.settle(betting, reach)
        classes, hands, ranges = self.classes, self.deals.hands, np.zeros((3, len(self.classes.meets)))
        for seat in betting.in_hand:
            weights = (reach[seat] + FLOOR * reach[seat].mean() + 1e-15) * self.deals.live[seat]
            ranges[seat] = np.bincount(classes.of_hands[hands[seat]], weights, len(classes.meets))
        tree = street_tree(betting, (), RIVER_MENU, RIVER_MENU)
        solver = Solver(
            tree, Leaves(classes.meets, [classes.shares], bunching=len(betting.in_hand) > 2), ranges
        )
        solver.iterate(100)
        return walk(Node(solver.solution(), classes.of_hands), hands, reach, self.deals.settle)


def narrow_spot(street: int, rng: random.Random) -> tuple[Betting, tuple[int, ...], Array]:
    """Each seat has seven kinds of hand, and from one to six pots behind."""
    root = Betting.start(Game.table([600 + rng.randrange(1800, 10_800) for _ in range(3)])).after(
        raise_to(600)
    )
    while root.street < street:
        root = root.after(CALL)
    board = tuple(rng.sample(range(52), BOARD_SIZES[street]))
    ranges = np.array([np.isin(PREFLOP_CLASS, rng.sample(PLAYABLE, 7)) & live_hands(board) for _ in range(3)])
    return root, board, ranges / ranges.sum(axis=1, keepdims=True)


def exact_gains(node: Node, board: tuple[int, ...], ranges: Array) -> list[float]:
    hands = [np.flatnonzero(each) for each in ranges]
    reach = [weights[each] for weights, each in zip(ranges, hands, strict=True)]
    if len(board) == 5:
        deals = Deals(hands, board)
        return gains(walk(node, hands, reach, deals.settle), reach, deals.count(reach))
    rivers = [River(hands, (*board, card), ranges) for card in range(52) if card not in board]
    values = walk(node, hands, reach, lambda betting, now: add([each.play(betting, now) for each in rivers]))
    return gains(values, reach, sum(each.deals.count(reach) for each in rivers))
