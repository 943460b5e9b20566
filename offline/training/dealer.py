"""Deals hold'em hands to the trainer, as buckets and showdown results."""

from typing import NamedTuple

import numpy as np

from bot.blueprint.cards import CardAbstraction
from bot.jit import Array, hot_kernel, inline_kernel
from bot.poker.cards import HAND_INDEX, PREFLOP_CLASS
from bot.poker.evaluator import CARD_BIT, CARD_KEY, EMPTY_KEY, HAND_BITS, HAND_KEY, rank_of
from bot.poker.game import FLOP, PREFLOP, RIVER, TURN
from bot.poker.isomorphism import RENAMED_HAND, canonical_boards, locate
from offline.abstraction.river import river_buckets
from offline.abstraction.workers import Workers
from offline.training.mccfr import Deals

_FLOP_AT, _TURN_AT, _RIVER_AT = 4, 7, 8
"""Places in the deck, which starts with both seats' hole cards."""


class HoldemDealer(NamedTuple):
    flop: Array
    turn: Array
    river: Array
    boards: tuple[Array, ...]
    preflop_equity: Array

    @classmethod
    def of(cls, cards: CardAbstraction, workers: Workers) -> "HoldemDealer":
        river = river_buckets(cards.river_groups, cards.river_centroids, workers)
        boards = tuple(canonical_boards(size) for size in (3, 4, 5))
        return cls(cards.flop, cards.turn, river, boards, cards.preflop_equity)

    def __call__(self, count: int, rng: np.random.Generator) -> Deals:
        decks = np.empty((count, 52), np.uint8)
        _shuffle(rng.permutation(52), rng.random((count, _RIVER_AT + 1)), decks)
        return self.read(decks)

    def read(self, decks: Array) -> Deals:
        deals = Deals(np.empty((len(decks), 2, 4), np.uint16), np.empty((len(decks), 4), np.float32))
        _find_buckets(self, decks, deals.buckets)
        _find_edges(self.preflop_equity, decks, deals.edges)
        return deals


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
        bits = CARD_BIT[deck[_FLOP_AT]] | CARD_BIT[deck[_FLOP_AT + 1]] | CARD_BIT[deck[_FLOP_AT + 2]]
        flop, flop_suits = locate(dealer.boards[0], bits)
        bits |= CARD_BIT[deck[_TURN_AT]]
        turn, turn_suits = locate(dealer.boards[1], bits)
        river, river_suits = locate(dealer.boards[2], bits | CARD_BIT[deck[_RIVER_AT]])
        for seat in range(2):
            hand = HAND_INDEX[deck[2 * seat], deck[2 * seat + 1]]
            buckets[deal, seat, PREFLOP] = PREFLOP_CLASS[hand]
            buckets[deal, seat, FLOP] = dealer.flop[flop, RENAMED_HAND[flop_suits, hand]]
            buckets[deal, seat, TURN] = dealer.turn[turn, RENAMED_HAND[turn_suits, hand]]
            buckets[deal, seat, RIVER] = dealer.river[river, RENAMED_HAND[river_suits, hand]]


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
