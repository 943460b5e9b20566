"""Deals a board, and ranges on it. Each seat's hands come from its own half of the remaining cards.

So no hand blocks one of the other seat, yet every pair of hands is as likely as in a fair deal.
"""

from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types

from bot.jit import Array, hot_kernel, inner_kernel
from bot.jit.vector import at, intrinsic
from bot.poker.cards import HAND_COUNT, HAND_INDEX
from bot.poker.evaluator import CARD_BIT, CARD_KEY, HAND_BITS, HAND_KEY, key_and_bits, rank_of
from bot.poker.game import FLOP, PREFLOP, RIVER, TURN
from offline.training.core.dealer import HoldemDealer, board_buckets
from offline.training.ranges.walk import HANDS, RangeDeals

_BOARD, _HALF = 5, 23
_PAIRS = np.array(list(combinations(range(_HALF), 2)))
_SHORTS = 16

_FLOP_RUNOUTS = 49 * (45 * 44) / (49 * 48)
"""Of 49 run-outs, those that four hole cards leave, on average."""


class _Room(NamedTuple):
    buckets: Array
    """[street, each of the 1,326 hands]"""
    ranks: Array
    """Seat 0's, twice: a blocked hand is lowest in the first row, and highest in the second."""
    wins: Array
    """[seat 1's hand, seat 0's hand]: seat 0's wins less its losses."""


class RangeDealer(NamedTuple):
    cards: HoldemDealer

    def __call__(self, count: int, rng: np.random.Generator) -> RangeDeals:
        return self.read(rng.permuted(np.tile(np.arange(52), (count, 1)), axis=1), rng)[1]

    def read(self, decks: Array, rng: np.random.Generator) -> tuple[Array, RangeDeals]:
        """The hands [deal, seat, hand] and the deals of shuffled decks, which start with their boards."""
        places = _BOARD + _HALF * np.arange(2)[:, None, None] + rng.permutation(_PAIRS)[:HANDS]
        hands = np.ascontiguousarray(HAND_INDEX[decks[:, places[..., 0]], decks[:, places[..., 1]]])
        # The order of the run-outs must not depend on who holds which card.
        stubs = rng.permuted(decks[:, 3:], axis=1)
        deals = RangeDeals(
            np.empty((len(decks), 8, HANDS), np.uint16), np.empty((len(decks), 4, HANDS, HANDS), np.float32)
        )
        room = _Room(
            np.empty((4, HAND_COUNT), np.uint16),
            np.empty((2, HANDS), np.int16),
            np.zeros((HANDS, HANDS), np.int16),
        )
        _fill(self.cards, decks, np.ascontiguousarray(stubs), hands, room, deals)
        return hands, deals


@hot_kernel
def _fill(
    cards: HoldemDealer, decks: Array, stubs: Array, hands: Array, room: _Room, deals: RangeDeals
) -> None:
    for deal in range(len(decks)):
        deck, stub, held = decks[deal], stubs[deal], hands[deal]
        buckets, edges = deals.buckets[deal], deals.edges[deal]
        board_buckets(cards, deck, room.buckets)
        for block in range(len(buckets)):
            for hand in range(HANDS):
                buckets[block, hand] = room.buckets[block >> 1, held[block & 1, hand]]
        for second in range(HANDS):
            for first in range(HANDS):
                edges[PREFLOP, second, first] = (
                    2 * cards.preflop_equity[buckets[0, first], buckets[1, second]] - 1
                )
        flop = key_and_bits(deck[:3])
        for place in range(len(stub)):
            _tally(held, flop, stub[place - 1], stub[place], room)
        _take_mean(room.wins, _FLOP_RUNOUTS, edges[FLOP])
        for place in range(4, 52):
            _tally(held, flop, deck[3], deck[place], room)
        _take_mean(room.wins, 44.0, edges[TURN])
        _tally(held, flop, deck[3], deck[4], room)
        _take_mean(room.wins, 1.0, edges[RIVER])


@inner_kernel
def _tally(held: Array, flop: tuple[int, int], turn: int, river: int, room: _Room) -> None:
    """Add one run-out's showdowns to the wins of the hands that it does not block."""
    key, fallen = flop[0] + CARD_KEY[turn] + CARD_KEY[river], CARD_BIT[turn] | CARD_BIT[river]
    for seat in range(2):
        for lane in range(HANDS):
            hand = held[seat, lane]
            is_live = not HAND_BITS[hand] & fallen
            rank = rank_of(key + HAND_KEY[hand], flop[1] | fallen | HAND_BITS[hand]) if is_live else -1
            if seat == 0:
                room.ranks[0, lane], room.ranks[1, lane] = rank, rank & 0x7FFF
            elif is_live:
                for first in range(0, HANDS, _SHORTS):
                    ranks, wins = at(room.ranks, first), at(room.wins, lane * HANDS + first)
                    _add_showdowns(ranks, at(ranks, HANDS), np.int16(rank), wins)


@inner_kernel
def _take_mean(wins: Array, runouts: float, edges: Array) -> None:
    """Leaves `wins` zero."""
    source, target, scale = at(wins, 0), at(edges, 0), np.float32(1 / runouts)
    for place in range(HANDS * HANDS):
        target[place], source[place] = np.float32(source[place]) * scale, 0


@intrinsic
def _add_showdowns(_: Any, lows: Any, highs: Any, rank: Any, wins: Any) -> Any:
    """wins += (lows > rank) - (highs < rank), for 16 shorts. numba would widen each to 64 bits."""

    def write(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        shorts, index = ir.VectorType(ir.IntType(16), _SHORTS), ir.IntType(32)
        low, high, total = (builder.bitcast(args[place], shorts.as_pointer()) for place in (0, 1, 3))
        first = builder.insert_element(shorts(None), args[2], index(0))
        rival = builder.shuffle_vector(first, first, ir.VectorType(index, _SHORTS)(None))
        won, lost = (
            builder.zext(builder.icmp_signed(sign, builder.load(ranks, align=2, typ=shorts), rival), shorts)
            for sign, ranks in ((">", low), ("<", high))
        )
        builder.store(
            builder.add(builder.load(total, align=2, typ=shorts), builder.sub(won, lost)), total, align=2
        )

    return types.void(lows, highs, types.int16, wins), write
