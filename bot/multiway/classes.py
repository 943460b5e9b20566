"""Classes of like hands after the flop, and how they fare against each other once the board is finished."""

from dataclasses import dataclass

import numpy as np

from bot.endgame.values.run_outs import completions
from bot.jit import Array, kernel
from bot.poker.cards import HAND_CARDS, HAND_COUNT, live_hands, unblocked_weight
from bot.poker.evaluator import rank_hands

# The share of the pool that is spread over all hands, so that one in no range has a fitting class too.
_FLOOR = 0.002
# What a hand blocks counts this much beside its strength.
_BLOCKERS = 0.3
# A class whose hands differ by less than this, squared and weighted, is left whole.
_SAME = 1e-9


@dataclass(frozen=True, slots=True, eq=False)
class Classes:
    """All seats share them. A class stands for its hands as the pool of all the ranges weighs them."""

    of_hands: Array
    pool: Array
    boards: Array
    strengths: Array
    """By board and hand: the share of the pool that it beats, or -1 if the board holds one of its cards."""
    meets: Array
    shares: Array
    """By own and opposing class, as in `Leaves`."""

    def totals(self, weights: Array) -> Array:
        return np.bincount(self.of_hands, weights, len(self.meets))


def find_classes(board: tuple[int, ...], ranges: Array, most: int, run_outs: int) -> Classes:
    """`ranges` each sum to 1. Only a flop has more run-outs than 48, and only this many of them count."""
    live = live_hands(board)
    pool = ranges.mean(axis=0) + _FLOOR * live / live.sum()
    boards = (
        np.array([board], np.int64) if len(board) == 5 else completions(board)[:run_outs].astype(np.int64)
    )
    ranks, orders, strengths, powers = _rank(boards, pool / pool.sum())
    blocked = [
        1 - unblocked_weight(part) / part.sum() for part in (pool * powers[1], pool * (1.01 - powers[0]))
    ]
    of_hands = _split(np.vstack([powers, _BLOCKERS * np.array(blocked)]), pool, most)
    totals = np.bincount(of_hands, pool)
    won = _count_wins(ranks, orders, of_hands, pool / totals[of_hands], len(totals))
    met = won + won.T
    shares = np.divide(won, met, out=np.full_like(won, 0.5), where=met > 1e-4)
    return Classes(of_hands, pool, boards, strengths, met / met.max(), shares)


@kernel
def _rank(boards: Array, pool: Array) -> tuple[Array, Array, Array, Array]:
    """By board: ranks, the live hands from the weakest up, and strengths. Then three mean powers of those.

    The higher powers tell a draw from a middling hand, and the nuts from a good one.
    """
    ranks, orders = (
        np.empty((len(boards), HAND_COUNT), np.int16),
        np.empty((len(boards), 47 * 46 // 2), np.int16),
    )
    strengths = np.full((len(boards), HAND_COUNT), -1, np.float32)
    powers, seen = np.zeros((3, HAND_COUNT)), np.full(HAND_COUNT, 1e-9)
    for board in range(len(boards)):
        rank, order = rank_hands(boards[board])
        total, weaker, tied, first = 0.0, 0.0, 0.0, 0
        for place, hand in enumerate(order):
            ranks[board, hand], orders[board, place] = rank[hand], hand
            total += pool[hand]
        for end in range(1, len(order) + 1):
            tied += pool[order[end - 1]]
            if end == len(order) or rank[order[end]] != rank[order[first]]:
                strength = (weaker + tied / 2) / total
                for hand in order[first:end]:
                    strengths[board, hand] = strength
                    powers[0, hand] += strength
                    powers[1, hand] += strength**4
                    powers[2, hand] += strength**16
                    seen[hand] += 1
                weaker, tied, first = weaker + tied, 0.0, end
    for power in range(3):
        for hand in range(HAND_COUNT):
            powers[power, hand] /= seen[hand]
    return ranks, orders, strengths, powers


@kernel
def _split(features: Array, pool: Array, most: int) -> Array:
    """Again and again, cut the class whose hands differ most in one feature at its mean."""
    hands, of_hands = np.arange(HAND_COUNT), np.zeros(HAND_COUNT, np.int64)
    starts, ends, widest = np.zeros(most, np.int64), np.zeros(most, np.int64), np.zeros(most, np.int64)
    spreads, means, old = np.zeros(most), np.zeros(most), 0
    ends[0] = HAND_COUNT
    for new in range(1, most):
        for each in (old, new - 1):
            spreads[each] = 0
            for feature in range(len(features)):
                weight = total = squares = 0.0
                for hand in hands[starts[each] : ends[each]]:
                    weight += pool[hand]
                    total += pool[hand] * features[feature, hand]
                    squares += pool[hand] * features[feature, hand] ** 2
                if squares - total**2 / weight > spreads[each]:
                    spreads[each], means[each], widest[each] = (
                        squares - total**2 / weight,
                        total / weight,
                        feature,
                    )
        for each in range(new):
            old = each if spreads[each] > spreads[old] else old
        if spreads[old] < _SAME:
            break
        cut = starts[old]
        for place in range(starts[old], ends[old]):
            hand = hands[place]
            if features[widest[old], hand] <= means[old]:
                hands[place], hands[cut] = hands[cut], hand
                cut += 1
            else:
                of_hands[hand] = new
        starts[new], ends[new], ends[old] = cut, ends[old], cut
    return of_hands


@kernel
def _count_wins(ranks: Array, orders: Array, of_hands: Array, weights: Array, classes: int) -> Array:
    """The weight of the pairs of hands in which the row's class beats the column's, with ties as half."""
    won = np.zeros((classes, classes), np.float32)
    for board in range(len(orders)):
        order, rank, first = orders[board], ranks[board], 0
        # By card, and last for all cards: the weight of each class that is below the present rank.
        weaker = np.zeros((53, classes), np.float32)
        for end in range(1, len(order) + 1):
            if end < len(order) and rank[order[end]] == rank[order[first]]:
                continue
            for half in range(2):
                for hand in order[first:end]:
                    for row in (np.int64(HAND_CARDS[hand, 0]), np.int64(HAND_CARDS[hand, 1]), np.int64(52)):
                        weaker[row, of_hands[hand]] += weights[hand] / 2
                for hand in order[first : first if half else end]:
                    weight, own = np.float32(weights[hand]), won[of_hands[hand]]
                    every, low, high = weaker[52], weaker[HAND_CARDS[hand, 0]], weaker[HAND_CARDS[hand, 1]]
                    for other in range(classes):
                        own[other] += weight * (every[other] - low[other] - high[other])
                    own[of_hands[hand]] += weight * weight / 2
            first = end
    return won
