"""Kuhn and Leduc poker: small enough for an exact best response to check the trainer."""

from collections.abc import Mapping
from itertools import permutations
from typing import NamedTuple

import numpy as np

from bot.jit import Array
from bot.poker.tree import FOLDED, SHOWDOWN, Tree
from offline import ordered_games
from offline.training.core.mccfr import Deals
from offline.training.ranges.walk import HANDS, RangeDeals


class SmallGame(NamedTuple):
    """A game with all of its equally likely deals. A bucket tells all that its holder has seen."""

    tree: Tree
    bucket_counts: tuple[int, ...]
    deals: Deals

    def deal(self, count: int, rng: np.random.Generator) -> Deals:
        chosen = rng.integers(len(self.deals.edges), size=count)
        return Deals(self.deals.buckets[chosen], self.deals.edges[chosen])

    def best_response(self, strategy: Mapping[int, Array], seat: int) -> float:
        """The most that `seat` can win in a hand against the other seat's tables [bucket, action]."""
        tree, (buckets, edges) = self.tree, self.deals

        def values(node: int, reach: Array) -> Array:
            actor, street, stake = tree.seat[node], tree.street[node], tree.spent[node].min()
            if tree.kind[node] == FOLDED:
                return np.asarray(reach * (-stake if actor == seat else stake))
            if tree.kind[node] == SHOWDOWN:
                return np.asarray(reach * stake * edges[:, street] * (1 - 2 * seat))
            held, children = buckets[:, actor, street], tree.children(node)
            if actor != seat:
                reaches = reach * strategy[node][held].T
                return np.asarray(sum(map(values, children, reaches)))
            options = np.array([values(child, reach) for child in children])
            best = np.argmax([np.bincount(held, option) for option in options], axis=0)
            return np.asarray(options[best[held], np.arange(len(held))])

        return float(values(0, np.ones(len(edges))).mean())

    def exploitability(self, strategy: Mapping[int, Array]) -> float:
        """The mean of both best responses, in antes a hand."""
        return (self.best_response(strategy, 0) + self.best_response(strategy, 1)) / 2


def kuhn() -> SmallGame:
    return _small_game(ordered_games.kuhn(), suits=1)


def leduc() -> SmallGame:
    return _small_game(ordered_games.leduc(), suits=2)


class LeducRanges:
    """Deals Leduc poker for range sampling: a board card, and two other cards for each seat."""

    def __init__(self, deals: Deals) -> None:
        """`deals` are Leduc's, in its order, with any buckets."""
        self._deals, self._numbers = deals, np.zeros((6, 6, 6), np.int64)
        self._numbers[tuple(np.array(list(permutations(range(6), 3))).T)] = range(len(self._deals.edges))

    def __call__(self, count: int, rng: np.random.Generator) -> RangeDeals:
        return self.read(rng.permuted(np.tile(np.arange(6), (count, 1)), axis=1))

    def read(self, decks: Array) -> RangeDeals:
        """The last card of a deck is the board."""
        first, second = (np.tile(decks[:, place : place + 2], HANDS // 2) for place in (0, 2))
        pairs = self._numbers[first[:, None, :], second[:, :, None], decks[:, -1, None, None]]
        buckets, edges = self._deals
        by_seat = np.stack([buckets[pairs[:, 0, :], 0], buckets[pairs[:, :, 0], 1]], axis=3)
        blocks = by_seat.reshape(len(decks), HANDS, 4).transpose(0, 2, 1)
        return RangeDeals(blocks.copy(), edges[pairs].transpose(0, 3, 1, 2).copy())


def _small_game(game: ordered_games.OrderedGame, suits: int) -> SmallGame:
    """Suits count for nothing in these games, so a bucket is the ranks that its holder has seen."""
    streets, cards = game.rounds, np.array(list(permutations(range(game.deck), game.rounds + 1)))
    holes, board = cards[:, :2], [cards[:, [place]] for place in range(2, streets + 1)]
    seen = [holes // suits]
    for card in board:
        seen.append(seen[-1] * (game.deck // suits) + card // suits)
    buckets, strengths = np.stack(seen, axis=2), game.strength[holes, *board]
    results = np.sign(strengths[:, 0] - strengths[:, 1])
    dealt = [
        np.unique(buckets[:, :, street], axis=0, return_inverse=True)[1].ravel() for street in range(streets)
    ]
    edges = np.stack([(np.bincount(cards, results) / np.bincount(cards))[cards] for cards in dealt], axis=1)
    counts = tuple((buckets.max(axis=(0, 1)) + 1).tolist())
    return SmallGame(game.tree(), counts, Deals(buckets.astype(np.uint16), edges.astype(np.float32)))
