"""How some hands rank on every way to complete a flop or a turn.

Hands that differ only in suits that cannot matter form a class, and a model values one example of each.
"""

from typing import NamedTuple
from weakref import WeakValueDictionary

import numpy as np

from bot.endgame.values.lanes import ROWS_AT_ONCE
from bot.jit import Array, kernel
from bot.poker.cards import HAND_CARDS, HAND_COUNT, live_hands
from bot.poker.evaluator import rank_hands

ROUND = 49
"""Each run of this many run-outs of a flop holds every card twice."""

TRAITS = 4
BLOCKED = -128
MOST_LEVELS = 136
"""The strengths that hands can have on one board: 91 pairs of ranks, and 45 flushes."""
# With no more hands than this, each is its own class.
_FEW_HANDS = 300
_DECK_ORDER = np.random.default_rng(0).permutation(52)


class Tables(NamedTuple):
    """Hands are places in RunOuts.hands, and a class has the number of its example."""

    cards: Array
    classes: Array
    traits: Array
    """What is known of each class without the ranges: see `_rank`."""
    levels: Array
    """By run-out and hand: a number that is higher for a better hand, or BLOCKED."""
    hands: Array
    """By run-out: the hands, weakest first."""
    examples: Array
    """The same, for the examples alone."""
    ends: Array
    """By run-out and level: where it ends in both of those lists. Zeros follow the last."""
    shares: Array
    """On a flop, each hand's all-in share of the pot against each other, or 0 if they share a card."""


class RunOuts:
    """Immutable, and so shared by all the solves of one flop that are alive."""

    def __init__(self, board: tuple[int, ...], held: Array, merge: bool = True) -> None:
        """`held` is a mask of the hands to list. Without `merge`, each is its own class."""
        hands = np.flatnonzero(held & live_hands(board))
        keys = _class_keys(board)[hands] if merge and len(hands) > _FEW_HANDS else hands
        _, firsts, classes = np.unique(keys, return_index=True, return_inverse=True)
        order = np.concatenate([firsts, np.delete(np.arange(len(hands)), firsts)])
        self.hands, self.class_count = hands[order], len(firsts)
        boards, count = completions(board), len(hands)
        rows = -(-count // ROWS_AT_ONCE) * ROWS_AT_ONCE if len(board) == 3 else 0
        self.tables = Tables(
            HAND_CARDS[self.hands],
            classes[order].astype(np.uint16),
            np.zeros((len(firsts), TRAITS), np.float32),
            np.full((len(boards), count + 64), BLOCKED, np.int8),
            np.zeros((len(boards), count), np.uint16),
            np.zeros((len(boards), len(firsts)), np.uint16),
            np.zeros((len(boards), MOST_LEVELS + 1, 2), np.uint16),
            np.zeros((rows, count), np.float32),
        )
        _rank(self.tables, self.hands, boards, len(board))
        if rows:
            _compare(self.tables)

    def __deepcopy__(self, _: object) -> "RunOuts":
        return self


_alive: WeakValueDictionary[tuple[tuple[int, ...], bytes], RunOuts] = WeakValueDictionary()


def shared_run_outs(board: tuple[int, ...], held: Array) -> RunOuts:
    key = board, held.tobytes()
    if (found := _alive.get(key)) is None:
        found = _alive[key] = RunOuts(board, held)
    return found


def completions(board: tuple[int, ...]) -> Array:
    """Every five-card board that this one can become, in the order of the tables."""
    deck = _DECK_ORDER[~np.isin(_DECK_ORDER, board)]
    dealt = [deck]
    if len(board) == 3:
        steps, places = np.divmod(np.arange(ROUND * (ROUND // 2)), ROUND)
        dealt = [deck[places], deck[(places + steps + 1) % ROUND]]
    return np.column_stack([np.tile(board, (len(dealt[0]), 1)), *dealt])


def _class_keys(board: tuple[int, ...]) -> Array:
    """A card counts by its rank, and by how many of its suit the board shows, if a flush can involve it."""
    ranks, suits = np.divmod(HAND_CARDS.astype(np.int64), 4)
    shown = np.bincount(np.array(board) % 4, minlength=4)[suits]
    is_suited = suits[:, :1] == suits[:, 1:]
    draws = is_suited & (shown + 2 + 5 - len(board) >= 5)
    cards = np.sort(16 * ranks + 8 * draws + shown * (draws | (shown > 1)), axis=1)
    return np.asarray(256 * cards[:, 0] + cards[:, 1])


@kernel
def _rank(tables: Tables, hands: Array, boards: Array, known: int) -> None:
    """A hand's traits are three powers of the share of hands that it beats, and how far a card moves that."""
    count, places = len(tables.traits), np.full(HAND_COUNT, -1, np.int64)
    for place in range(len(hands)):
        places[hands[place]] = place
    by_card, seen = np.zeros((count, 52)), np.zeros(count)
    for run_out in range(len(boards)):
        ranks, order = rank_hands(boards[run_out])
        first = level = listed = examples = closed = closed_examples = 0
        for index in range(len(order)):
            place = places[order[index]]
            if place >= 0:
                tables.levels[run_out, place] = BLOCKED + 1 + level
                tables.hands[run_out, listed] = place
                listed += 1
                if place < count:
                    tables.examples[run_out, examples] = place
                    examples += 1
            if index + 1 < len(order) and ranks[order[index + 1]] == ranks[order[index]]:
                continue
            beaten = (first + index + 1) / (2 * len(order))
            for slot in range(closed_examples, examples):
                example = tables.examples[run_out, slot]
                tables.traits[example, 0] += beaten
                tables.traits[example, 1] += beaten**8
                tables.traits[example, 2] += beaten**64
                seen[example] += 1
                for dealt in range(known, 5):
                    by_card[example, boards[run_out, dealt]] += beaten
            if listed > closed:
                tables.ends[run_out, level, 0], tables.ends[run_out, level, 1] = listed, examples
                level += 1
            first, closed, closed_examples = index + 1, listed, examples
    unseen = 50 - known
    for example in range(count):
        squares = 0.0
        for card in range(52):
            squares += (by_card[example, card] / (unseen - 1 if known == 3 else 1)) ** 2
        for trait in range(3):
            tables.traits[example, trait] /= seen[example]
        tables.traits[example, 3] = max(squares / unseen - tables.traits[example, 0] ** 2, 0.0) ** 0.5


@kernel
def _compare(tables: Tables) -> None:
    """A run-out that blocks one of two hands counts as its loss. Both have as many, so those cancel."""
    levels, cards, count = tables.levels, tables.cards, len(tables.cards)
    leads, recent = np.zeros((count, count), np.int16), np.zeros(levels.shape[1], np.int8)
    # Bytes compare fastest, and these are few enough run-outs for a byte to hold their sum.
    for start in range(0, len(levels), 2 * 56):
        for hand in range(count):
            width = (hand + 63) // 64 * 64
            for run_out in range(start, min(start + 2 * 56, len(levels)), 2):
                first, second = levels[run_out], levels[run_out + 1]
                own_first, own_second = first[hand], second[hand]
                for other in range(width):
                    wins = np.int8(own_first > first[other]) + np.int8(own_second > second[other])
                    losses = np.int8(own_first < first[other]) + np.int8(own_second < second[other])
                    recent[other] += wins - losses
            for other in range(hand):
                leads[hand, other] += recent[other]
            for other in range(width):
                recent[other] = 0
    for hand in range(count):
        low, high = cards[hand, 0], cards[hand, 1]
        for other in range(hand):
            if cards[other, 0] not in (low, high) and cards[other, 1] not in (low, high):
                edge = leads[hand, other] / (45 * 44)
                tables.shares[hand, other], tables.shares[other, hand] = 0.5 + edge, 0.5 - edge
