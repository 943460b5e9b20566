"""The boards that an endgame can reach, and each seat's list of hands on them.

A list holds only the hands that have weight and are not blocked, and on the river it runs from the weakest
to the strongest. Cards that a renaming of suits makes equal, for board and ranges alike, share one board.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bot.endgame.endgame import Gadget
from bot.endgame.habits import Habits
from bot.endgame.values.run_outs import MOST_LEVELS
from bot.errors import InputError
from bot.jit import Array, kernel
from bot.jit.vector import LANES
from bot.poker.cards import HAND_CARDS, HAND_COUNT, card_text, live_hands
from bot.poker.evaluator import rank_hands
from bot.poker.game import RIVER
from bot.poker.isomorphism import RENAMED_CARD, RENAMED_HAND, symmetries

NO_CARD = 52

# Neighbours in this order seldom share a card, so the additions to a card's sum need not wait for each other.
_SPREAD = np.argsort(HAND_CARDS.sum(axis=1) % 53, kind="stable")

BOARD = np.dtype(
    [
        ("street", np.int32),
        ("parent", np.int32),
        ("first_child", np.int32),
        ("child_count", np.int32),
        ("has_twins", np.int32),
        ("tie_groups", np.int32),
        ("chance", np.float32),
        ("count", np.int32, 2),
        ("width", np.int32, 2),
        ("storage", np.int64, 2),
    ]
)
"""`width` is `count` rounded up to whole vectors. `chance` is the probability, given both hands, of the
cards that lead to the board."""


class HandLists(NamedTuple):
    """Indexed by board, seat and place in the list. A missing hand has the place just past the last."""

    hands: Array
    cards: Array
    """Each hand's two cards times LANES, which is where their running sums lie."""
    in_other_seat: Array
    in_parent: Array
    twin: Array
    """The first of the hands that suit symmetry makes equal to this one."""
    twin_count: Array
    tie_ends: Array
    """Where each group ends. Hands of the two seats tie if they are in the same group."""


class Boards:
    def __init__(
        self,
        root: tuple[int, ...],
        ranges: Sequence[Array],
        gadget: Gadget | None = None,
        deals: bool = True,
        habits: Habits | None = None,
    ) -> None:
        """Unless it `deals`, the root is the only board."""
        self.cards = [root]
        self._held = np.array([weights > 0 for weights in ranges])
        fixing = [g for g in symmetries(root) if all((w[RENAMED_HAND[g]] == w).all() for w in ranges)]
        for row in (gadget.payoffs, gadget.bound) if gadget else ():
            fixing = [g for g in fixing if np.allclose(row[RENAMED_HAND[g]], row, 1e-3, 0.01)]
        self._symmetries = [habits.symmetries(fixing) if habits else fixing]
        self._dealt: dict[tuple[int, int], tuple[int, int]] = {}
        self.records = np.zeros(sum([1, 49, 49 * 48][: 6 - len(root)]), BOARD)
        for board, cards in enumerate(self.cards):
            if deals and len(cards) < 5:
                self._deal_from(board)
        self.records = self.records[: len(self.cards)].copy()
        self.records["has_twins"] = [
            len(self._symmetries[board]) > 1 and len(cards) < 5 for board, cards in enumerate(self.cards)
        ]
        self.records["street"] = [len(cards) - 2 for cards in self.cards]
        self.records["count"] = [(self._held & live_hands(cards)).sum(axis=1) for cards in self.cards]
        self.records["width"] = -(-self.records["count"] // LANES) * LANES
        self.width = int(self.records["width"].max())

    def _deal_from(self, parent: int) -> None:
        cards, group = self.cards[parent], self._symmetries[parent]
        images = RENAMED_CARD[group]
        lowest, renaming = images.min(axis=0), images.argmin(axis=0)
        first = len(self.cards)
        for card in sorted(set(lowest.tolist()) - set(cards)):
            board, equals = len(self.cards), np.flatnonzero(lowest == card).tolist()
            self.cards.append((*cards, card))
            self._symmetries.append([g for g in group if RENAMED_CARD[g, card] == card])
            record = self.records[board]
            record["parent"], record["chance"] = parent, len(equals) / (52 - 4 - len(cards))
            for equal in equals:
                self._dealt[parent, equal] = board, group[renaming[equal]]
        record = self.records[parent]
        record["first_child"], record["child_count"] = first, len(self.cards) - first

    def find(self, dealt: Sequence[int]) -> tuple[int, Array]:
        """The board after these cards, and what each real hand is called on it."""
        board, cards, hands = 0, np.arange(52), np.arange(HAND_COUNT)
        for card in dealt:
            if (board, cards[card]) not in self._dealt:
                raise InputError(f"{card_text(card)} cannot be dealt here")
            board, renaming = self._dealt[board, cards[card]]
            cards, hands = RENAMED_CARD[renaming, cards], RENAMED_HAND[renaming, hands]
        return board, hands

    def list_shapes(self) -> list[tuple[int, ...]]:
        per_hand = (len(self.cards), 2, self.width)
        with_twins = int(np.count_nonzero(self.records["street"] < RIVER))
        twins = (with_twins, 2, self.width)
        in_parent = per_hand if len(self.cards) > 1 else (0, 2, self.width)
        ties = (*per_hand[:2], min(2 * self.width, MOST_LEVELS))
        return [per_hand, (*per_hand, 2), per_hand, in_parent, twins, twins, ties]

    def hand_lists(self) -> HandLists:
        lists = HandLists(*(np.zeros(shape, np.uint16) for shape in self.list_shapes()))
        for board, cards in enumerate(self.cards):
            ranks = rank_hands(np.array(cards))[0] if len(cards) == 5 else live_hands(cards) - np.int16(1)
            order = _SPREAD[np.argsort(ranks[_SPREAD], kind="stable")][np.count_nonzero(ranks < 0) :]
            group = np.array(self._symmetries[board])
            _fill(lists, self.records, board, ranks, order, self._held, group)
        return lists


@kernel
def _fill(
    lists: HandLists,
    records: Array,
    board: int,
    ranks: Array,
    order: Array,
    held: Array,
    group: Array,
) -> None:
    record, missing = records[board], lists.hands.shape[2]
    places = np.full((2, HAND_COUNT), missing)
    counts = np.zeros(2, np.int64)
    closed, sides = np.zeros(2, np.int64), 0
    for index, hand in enumerate(order):
        for seat in range(2):
            if held[seat, hand]:
                places[seat, hand] = counts[seat]
                lists.hands[board, seat, counts[seat]] = hand
                counts[seat] += 1
        if index + 1 < len(order) and ranks[order[index + 1]] == ranks[hand]:
            continue
        present = (counts[0] > closed[0]) + 2 * (counts[1] > closed[1])
        if present:
            # Hands of one seat with none of the other's among them are all alike to a sweep.
            record.tie_groups += present == 3 or present != sides
            sides = present
            for seat in range(2):
                lists.tie_ends[board, seat, record.tie_groups - 1] = closed[seat] = counts[seat]
    for seat in range(2):
        for place in range(missing):
            listed, hand = place < counts[seat], lists.hands[board, seat, place]
            for side in range(2):
                lists.cards[board, seat, place, side] = LANES * (
                    HAND_CARDS[hand, side] if listed else NO_CARD
                )
            lists.in_other_seat[board, seat, place] = places[1 - seat, hand] if listed else missing
            if board:
                lists.in_parent[board, seat, place] = missing
            if record.street < RIVER:
                twin, fixed = place, 0
                for renaming in group:
                    image = places[seat, RENAMED_HAND[renaming, hand]] if listed else place
                    twin, fixed = min(twin, image), fixed + (image == place)
                lists.twin[board, seat, place], lists.twin_count[board, seat, place] = (
                    twin,
                    len(group) // fixed,
                )
        for place in range(missing if board else 0):
            listed, hand = place < records[record.parent].count[seat], lists.hands[record.parent, seat, place]
            if listed and places[seat, hand] < missing:
                lists.in_parent[board, seat, places[seat, hand]] = place
