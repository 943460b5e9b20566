"""Exact all-in equities between the 169 preflop classes, and the groups that river features use."""

import math
from functools import partial

import numpy as np

from bot.blueprint.river import GROUPS
from bot.jit import Array, kernel
from bot.poker.cards import CLASSES, HAND_CARDS, PREFLOP_CLASS, unblocked_weight
from bot.poker.evaluator import rank_hands
from bot.poker.isomorphism import canonical_boards, cards_of
from offline.abstraction import kmeans
from offline.abstraction.boards import multiplicities
from offline.parallel.workers import Workers

_LANES = 192
"""The classes, padded to whole SIMD vectors."""


def preflop_equity(workers: Workers) -> Array:
    """The equity of each class (row) against each class (column), over all boards and compatible suits."""
    boards, weights = canonical_boards(5), multiplicities(5)
    parts = workers.map(partial(_wins_on, boards, weights), len(boards), 2048, "Preflop equity")
    wins = np.array(parts, np.int64).sum(axis=0)[:, :CLASSES]
    members = np.eye(CLASSES)[:, PREFLOP_CLASS]
    showdowns = np.array([members @ unblocked_weight(row) for row in members]) * math.comb(48, 5)
    return np.asarray(0.5 + (wins - wins.T) / (2 * showdowns), np.float32)


def opponent_groups(equity: Array, rng: np.random.Generator) -> Array:
    """Each of the 1,326 hands' group: classes that fare alike against the other classes share one."""
    points, workers = kmeans.padded(255 * equity)[PREFLOP_CLASS], Workers()
    fits = [kmeans.assign(points, kmeans.fit(points, GROUPS, 8, rng, workers), workers) for _ in range(8)]
    labels, _ = min(fits, key=lambda fit: np.square(fit[1], dtype=float).sum())
    return labels.astype(np.uint8)


def _wins_on(boards: Array, weights: Array, part: slice) -> Array:
    return _wins(boards[part], weights[part])


@kernel
def _wins(boards: Array, weights: Array) -> Array:
    wins = np.zeros((CLASSES, _LANES), np.int32)
    for index in range(len(boards)):
        ranks, order = rank_hands(cards_of(boards[index]))
        # Weaker hands by class. Row 52 counts them all, and the others those that hold one card.
        weaker = np.zeros((53, _LANES), np.int16)
        counted = 0
        for hand in order:
            while ranks[order[counted]] < ranks[hand]:
                other = order[counted]
                weaker[52, PREFLOP_CLASS[other]] += weights[index]
                weaker[HAND_CARDS[other, 0], PREFLOP_CLASS[other]] += weights[index]
                weaker[HAND_CARDS[other, 1], PREFLOP_CLASS[other]] += weights[index]
                counted += 1
            row, low, high = wins[PREFLOP_CLASS[hand]], HAND_CARDS[hand, 0], HAND_CARDS[hand, 1]
            for rival in range(_LANES):
                row[rival] += weaker[52, rival] - weaker[low, rival] - weaker[high, rival]
    return wins
