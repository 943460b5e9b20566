"""River features: a hand's equity against each of eight groups of preflop hands (OCHS)."""

import numpy as np

from bot.jit import Array, kernel
from bot.poker.cards import HAND_CARDS, HAND_COUNT
from bot.poker.evaluator import rank_hands

GROUPS = 8


@kernel
def river_equities(board: Array, groups: Array) -> tuple[Array, Array]:
    """Each hand's equity against each group, as bytes [group, hand], and against all hands together.

    `groups` gives each of the 1,326 hands its group. Hands that the board blocks get 0.
    """
    ranks, order = rank_hands(board)
    # Row 52 counts all hands, and the others count those that hold one card.
    held = np.zeros((53, GROUPS), np.int32)
    for hand in order:
        held[52, groups[hand]] += 1
        held[HAND_CARDS[hand, 0], groups[hand]] += 1
        held[HAND_CARDS[hand, 1], groups[hand]] += 1
    by_group, overall = np.zeros((GROUPS, HAND_COUNT), np.uint8), np.zeros(HAND_COUNT, np.float32)
    # Counts as in `held`: 2 for each weaker hand, and 1 for each equal one.
    beaten = np.zeros((53, GROUPS), np.int32)
    start = 0
    while start < len(order):
        stop = start + 1
        while stop < len(order) and ranks[order[stop]] == ranks[order[start]]:
            stop += 1
        for half in range(2):
            for place in range(start, stop):
                hand = order[place]
                beaten[52, groups[hand]] += 1
                beaten[HAND_CARDS[hand, 0], groups[hand]] += 1
                beaten[HAND_CARDS[hand, 1], groups[hand]] += 1
            for place in range(start, start if half else stop):
                hand = order[place]
                low, high = HAND_CARDS[hand, 0], HAND_CARDS[hand, 1]
                total = 0
                for group in range(GROUPS):
                    # The hand itself was taken off twice, once for each card.
                    own = group == groups[hand]
                    score = beaten[52, group] - beaten[low, group] - beaten[high, group] + own
                    rivals = held[52, group] - held[low, group] - held[high, group] + own
                    share = np.float32(255 * score + rivals) / np.float32(max(2 * rivals, 1))
                    by_group[group, hand] = np.int32(share)
                    total += score
                overall[hand] = total / (2 * 990)
        start = stop
    return by_group, overall
