"""Dealing in two stages: hole cards at the head, and then a board from each public cluster."""

from typing import NamedTuple, Protocol

import numpy as np

from bot.jit import Array, hot_kernel, inline_kernel
from bot.poker.cards import HAND_CARDS, HAND_COUNT, PREFLOP_CLASS
from bot.poker.evaluator import CARD_BIT, HAND_BITS
from bot.poker.isomorphism import RENAMED_CARD, canonical_boards, cards_of
from offline.training.core.dealer import HoldemDealer
from offline.training.core.mccfr import Deals, random_bits

_FLOPS_LEFT = 48 * 47 * 46 // 6


class SplitDealer(Protocol):
    def holes(self, count: int, rng: np.random.Generator) -> tuple[Array, Deals]:
        """Both seats' hole cards, as `boards` takes them, and the deals as far as the first street."""

    def boards(self, cluster: int, holes: Array, rng: np.random.Generator) -> tuple[Deals, Array]:
        """Finish each deal within the cluster, and give the chance that a fair deal would have gone there.

        Buckets count from the cluster's first.
        """


class Flops(NamedTuple):
    """One public cluster's flops, in every suit."""

    cards: Array
    holding: Array
    """[52, 52]: how many hold both cards. The diagonal counts those that hold one."""
    members: Array
    """[52, 52]: the bits of the cards that make these two into one of the flops."""

    @classmethod
    def of(cls, suit_distinct: Array) -> "Flops":
        cards = np.array([cards_of(bits) for bits in suit_distinct], np.int64).reshape(-1, 3)
        cards = np.unique(np.sort(RENAMED_CARD[:, cards]).reshape(-1, 3), axis=0)
        holding, members = np.zeros((2, 52, 52), np.int64)
        np.add.at(holding, (cards[:, :, None], cards[:, None, :]), 1)
        for turn in range(3):
            first, second, third = np.roll(cards, turn, axis=1).T
            np.bitwise_or.at(members, (first, second), CARD_BIT[third])
        return cls(cards.astype(np.uint8), holding, members | members.T)


class HoldemSplitDealer:
    def __init__(self, dealer: HoldemDealer, clusters: int, shard_counts: tuple[int, ...]) -> None:
        self._dealer, self._shard_counts = dealer, np.array(shard_counts, np.uint16)
        self._flops = [Flops.of(canonical_boards(3)[dealer.public_cluster == c]) for c in range(clusters)]

    def holes(self, count: int, rng: np.random.Generator) -> tuple[Array, Deals]:
        hands = rng.integers(HAND_COUNT, size=(count, 2), dtype=np.uint16)
        clashing = np.arange(count)
        while len(clashing := clashing[HAND_BITS[hands[clashing, 0]] & HAND_BITS[hands[clashing, 1]] != 0]):
            hands[clashing, 1] = rng.integers(HAND_COUNT, size=len(clashing))
        deals = Deals(np.zeros((count, 2, 4), np.uint16), np.zeros((count, 4), np.float32))
        deals.buckets[:, :, 0] = classes = PREFLOP_CLASS[hands]
        deals.edges[:, 0] = 2 * self._dealer.preflop_equity[classes[:, 0], classes[:, 1]] - 1
        return HAND_CARDS.take(hands, axis=0).reshape(count, 4), deals

    def boards(self, cluster: int, holes: Array, rng: np.random.Generator) -> tuple[Deals, Array]:
        decks, chances = self.decks(cluster, holes, rng)
        deals = self._dealer.read(decks)
        _count_from(cluster * self._shard_counts, deals.buckets, chances)
        return deals, chances

    def decks(self, cluster: int, holes: Array, rng: np.random.Generator) -> tuple[Array, Array]:
        """Decks that start with the hole cards and a flop of the cluster, and the cluster's chances."""
        decks, chances = np.empty((len(holes), 52), np.uint8), np.empty(len(holes), np.float32)
        order = rng.permutation(52)
        pack = _Pack(order.astype(np.uint8), np.argsort(order), rng.integers(2**63, size=1, dtype=np.uint64))
        _stack_decks(self._flops[cluster], holes, pack, decks, chances)
        return decks, chances


class _Pack(NamedTuple):
    cards: Array
    places: Array
    random: Array


@hot_kernel
def _stack_decks(flops: Flops, holes: Array, pack: _Pack, decks: Array, chances: Array) -> None:
    for deal in range(len(holes)):
        # Inclusion and exclusion count the flops that hold none of the four cards.
        left, dead = len(flops.cards), 0
        for place in range(4):
            card = holes[deal, place]
            left, dead = left - flops.holding[card, card], dead | CARD_BIT[card]
            for second in range(place):
                left += flops.holding[card, holes[deal, second]]
                for third in range(second):
                    left -= flops.members[card, holes[deal, second]] & CARD_BIT[holes[deal, third]] != 0
            _put(pack, card, place)
        chances[deal] = left / _FLOPS_LEFT
        # Where none is left, the deal has no weight, and any board will do.
        while left:
            flop = flops.cards[_below(pack, len(flops.cards))]
            if not dead & (CARD_BIT[flop[0]] | CARD_BIT[flop[1]] | CARD_BIT[flop[2]]):
                for place in range(3):
                    _put(pack, flop[place], 4 + place)
                break
        for place in range(7, 9):
            _put(pack, pack.cards[place + _below(pack, 52 - place)], place)
        for place in range(52):
            decks[deal, place] = pack.cards[place]


@inline_kernel
def _put(pack: _Pack, card: int, place: int) -> None:
    displaced, old = pack.cards[place], pack.places[card]
    pack.cards[old], pack.places[displaced] = displaced, old
    pack.cards[place], pack.places[card] = card, place


@inline_kernel
def _below(pack: _Pack, limit: int) -> int:
    return int(np.int64(random_bits(pack.random) >> np.uint64(24)) * limit >> 40)


@hot_kernel
def _count_from(firsts: Array, buckets: Array, chances: Array) -> None:
    for deal in range(len(buckets)):
        for seat in range(2):
            for street in range(1, len(firsts)):
                # A deal without a chance has a board of another cluster.
                buckets[deal, seat, street] -= firsts[street]
                buckets[deal, seat, street] *= chances[deal] > 0
