"""A coarse solve's classes of hands: the usual 169 before the flop, and from it on by strength."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from bot.agent.tracking.belief import PublicBelief
from bot.blueprint.blueprint import Blueprint
from bot.endgame.coarse import Classes
from bot.endgame.coarse.passes import BLOCK
from bot.endgame.values.preflop import MEETS, FlopValues
from bot.jit import Array, kernel
from bot.poker.cards import CLASSES, PREFLOP_CLASS, live_hands
from bot.poker.equity import equity, showdowns

# The share of both ranges that is stronger than each class. The best hands get finer classes.
_STRONGER = (np.arange(1, BLOCK) / BLOCK) ** 1.8
# The weight that every hand has in its class, beside 1 for a range's mean.
_FLOOR = 0.01


def classes_at(belief: PublicBelief, flop_values: FlopValues | None = None) -> Classes:
    """The hand is checked down after this street, unless that is the preflop and there are `flop_values`."""
    if belief.board:
        return _by_strength(belief)
    classes, game = _preflop(belief.place.blueprint), belief.betting.game
    if flop_values is None:
        return classes
    return replace(classes, later=lambda stake: _padded(flop_values.edges(game, stake)))


@lru_cache(maxsize=16)
def _preflop(blueprint: Blueprint) -> Classes:
    return Classes(PREFLOP_CLASS, _padded(MEETS), _padded(2 * blueprint.preflop_equity - 1))


def _padded(table: Array) -> Array:
    padded = np.zeros((CLASSES + -CLASSES % BLOCK,) * 2, np.float32)
    padded[:CLASSES, :CLASSES] = table
    return padded


def _by_strength(belief: PublicBelief) -> Classes:
    """Card removal counts towards a hand's strength, but not between classes."""
    live = live_hands(belief.board)
    first, second = (weights + _FLOOR * live / live.sum() for weights in belief.ranges)
    both = first + second
    weakness = 1 - equity(belief.board, both, belief.place.blueprint.preflop_equity)
    order = np.argsort(weakness)
    bounds = weakness[order[np.searchsorted(np.cumsum(both[order]), _STRONGER * both.sum())]]
    of_hands = np.searchsorted(bounds, weakness)
    edges = _edges(*showdowns(belief.board), of_hands, first, second)
    return Classes(of_hands, np.ones((BLOCK, BLOCK), np.float32), edges)


@kernel
def _edges(ranks: Array, orders: Array, of_hands: Array, first: Array, second: Array) -> Array:
    net, met = np.zeros((BLOCK, BLOCK), np.float32), np.full((BLOCK, BLOCK), 1e-20, np.float32)
    for run_out in range(len(orders)):
        order, rank = orders[run_out], ranks[run_out]
        own, lead = np.zeros(BLOCK, np.float32), np.zeros(BLOCK, np.float32)
        for hand in order:
            own[of_hands[hand]] += first[hand]
            lead[of_hands[hand]] -= second[hand]
        for row in range(BLOCK):
            for column in range(BLOCK):
                met[row, column] -= own[row] * lead[column]
        # `lead` is the weight of each opposing class that is below the present rank, less that above it.
        start = 0
        for end in range(1, len(order) + 1):
            if end < len(order) and rank[order[end]] == rank[order[start]]:
                continue
            for hand in order[start:end]:
                lead[of_hands[hand]] += second[hand]
            for hand in order[start:end]:
                weight, row_of_net = np.float32(first[hand]), net[of_hands[hand]]
                for column in range(BLOCK):
                    row_of_net[column] += weight * lead[column]
            for hand in order[start:end]:
                lead[of_hands[hand]] += second[hand]
            start = end
    for row in range(BLOCK):
        for column in range(BLOCK):
            net[row, column] /= met[row, column]
    return net
