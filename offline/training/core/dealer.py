"""Deals hold'em hands to the trainer, as buckets and showdown results."""

from typing import NamedTuple

import numpy as np

from bot.blueprint.cards import FLOPS, MAX_BUCKETS, CardAbstraction
from bot.jit import Array, hot_kernel, inline_kernel
from bot.poker.cards import HAND_COUNT, HAND_INDEX, PREFLOP_CLASS
from bot.poker.evaluator import CARD_BIT, CARD_KEY, EMPTY_KEY, HAND_BITS, HAND_KEY, rank_of
from bot.poker.game import FLOP, PREFLOP, RIVER, TURN
from bot.poker.isomorphism import RENAMED_HAND, canonical_boards, locate
from offline.abstraction.river import river_buckets
from offline.parallel.workers import Workers
from offline.training.core.mccfr import Deals

_FLOP_AT, _TURN_AT, _RIVER_AT = 4, 7, 8
"""Places in the deck, which starts with both seats' hole cards."""

# Unsigned indices spare numba's test for negative ones.
_RENAMED_HAND, _PREFLOP_CLASS = RENAMED_HAND.astype(np.uint16), PREFLOP_CLASS.astype(np.uint16)

_UNCHANGED = np.arange(MAX_BUCKETS, dtype=np.uint16)[None]


class HoldemDealer(NamedTuple):
    flop: Array
    turn: Array
    river: Array
    """Like `turn`, base buckets. The maps turn them into buckets, as in CardAbstraction."""
    boards: tuple[Array, ...]
    preflop_equity: Array
    public_cluster: Array = np.zeros(FLOPS, np.uint16)
    turn_map: Array = _UNCHANGED
    river_map: Array = _UNCHANGED

    @classmethod
    def of(cls, cards: CardAbstraction, workers: Workers) -> "HoldemDealer":
        river = river_buckets(cards.river_groups, cards.river_centroids, workers)
        boards = tuple(canonical_boards(size) for size in (3, 4, 5))
        hierarchy = cards.public_cluster, cards.turn_map, cards.river_map
        return cls(cards.flop, cards.turn, river, boards, cards.preflop_equity, *hierarchy)

    def __call__(self, count: int, rng: np.random.Generator) -> Deals:
        decks = np.empty((count, 52), np.uint8)
        _shuffle(rng.permutation(52), rng.random((count, _RIVER_AT + 1)), decks)
        return self.read(decks)

    def read(self, decks: Array) -> Deals:
        deals = Deals(np.empty((len(decks), 2, 4), np.uint16), np.empty((len(decks), 4), np.float32))
        _find_buckets(self, decks, deals.buckets)
        _find_edges(self.preflop_equity, decks, deals.edges)
        return deals


@inline_kernel
def board_buckets(dealer: HoldemDealer, board: Array, out: Array) -> None:
    """Write every hand's buckets on five cards in dealt order into `out`, which is uint16 [street, hand].

    A hand that the board blocks gets some bucket of the flop's public cluster.
    """
    (flop, flop_suits), (turn, turn_suits), (river, river_suits) = _locate_streets(dealer, board)
    cluster = dealer.public_cluster[flop]
    for hand in range(HAND_COUNT):
        out[PREFLOP, hand] = _PREFLOP_CLASS[hand]
    flops, turns, rivers = dealer.flop[flop], dealer.turn[turn], dealer.river[river]
    turn_map, river_map = dealer.turn_map[cluster], dealer.river_map[cluster]
    on_flop, on_turn = _RENAMED_HAND[flop_suits], _RENAMED_HAND[turn_suits]
    on_river = _RENAMED_HAND[river_suits]
    for hand in range(HAND_COUNT):
        out[FLOP, hand] = flops[on_flop[hand]]
        out[TURN, hand] = turn_map[turns[on_turn[hand]]]
        out[RIVER, hand] = river_map[rivers[on_river[hand]]]


@inline_kernel
def _locate_streets(dealer: HoldemDealer, board: Array) -> tuple[tuple[int, int], ...]:
    flop = CARD_BIT[board[0]] | CARD_BIT[board[1]] | CARD_BIT[board[2]]
    turn = flop | CARD_BIT[board[3]]
    river = turn | CARD_BIT[board[4]]
    return locate(dealer.boards[0], flop), locate(dealer.boards[1], turn), locate(dealer.boards[2], river)


@hot_kernel
def _shuffle(deck: Array, draws: Array, decks: Array) -> None:
    for deal in range(len(decks)):
        for place in range(draws.shape[1]):
            other = place + np.int64(draws[deal, place] * (52 - place))
            deck[place], deck[other] = deck[other], deck[place]
        for place in range(52):
            decks[deal, place] = deck[place]


@hot_kernel
def _find_buckets(dealer: HoldemDealer, decks: Array, buckets: Array) -> None:
    for deal in range(len(decks)):
        deck = decks[deal]
        (flop, flop_suits), (turn, turn_suits), (river, river_suits) = _locate_streets(
            dealer, deck[_FLOP_AT:]
        )
        cluster = dealer.public_cluster[flop]
        turn_map, river_map = dealer.turn_map[cluster], dealer.river_map[cluster]
        for seat in range(2):
            hand = HAND_INDEX[deck[2 * seat], deck[2 * seat + 1]]
            buckets[deal, seat, PREFLOP] = PREFLOP_CLASS[hand]
            buckets[deal, seat, FLOP] = dealer.flop[flop, _RENAMED_HAND[flop_suits, hand]]
            buckets[deal, seat, TURN] = turn_map[dealer.turn[turn, _RENAMED_HAND[turn_suits, hand]]]
            buckets[deal, seat, RIVER] = river_map[dealer.river[river, _RENAMED_HAND[river_suits, hand]]]


@hot_kernel
def _find_edges(preflop_equity: Array, decks: Array, edges: Array) -> None:
    """All-ins are the largest pots, so they are averaged over many run-outs in place of the dealt one."""
    for deal in range(len(decks)):
        deck = decks[deal]
        hands = HAND_INDEX[deck[0], deck[1]], HAND_INDEX[deck[2], deck[3]]
        key, bits = EMPTY_KEY, 0
        for place in range(_FLOP_AT, _TURN_AT):
            key, bits = key + CARD_KEY[deck[place]], bits | CARD_BIT[deck[place]]
        from_flop = from_turn = 0
        for place in range(_RIVER_AT, 52):
            from_flop += _result(hands, key, bits, deck[place - 1], deck[place])
            from_turn += _result(hands, key, bits, deck[_TURN_AT], deck[place])
        edges[deal, PREFLOP] = 2 * preflop_equity[PREFLOP_CLASS[hands[0]], PREFLOP_CLASS[hands[1]]] - 1
        edges[deal, FLOP] = from_flop / (52 - _RIVER_AT)
        edges[deal, TURN] = from_turn / (52 - _RIVER_AT)
        edges[deal, RIVER] = _result(hands, key, bits, deck[_TURN_AT], deck[_RIVER_AT])


@inline_kernel
def _result(hands: tuple[int, int], key: int, bits: int, turn: int, river: int) -> int:
    key, bits = key + CARD_KEY[turn] + CARD_KEY[river], bits | CARD_BIT[turn] | CARD_BIT[river]
    first = rank_of(key + HAND_KEY[hands[0]], bits | HAND_BITS[hands[0]])
    second = rank_of(key + HAND_KEY[hands[1]], bits | HAND_BITS[hands[1]])
    return (first > second) - (first < second)
