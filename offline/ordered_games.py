"""Games with ordered signals (Gilpin's thesis, 5.3), and the two that the trainer and the lab share.

Each player gets one private card, and each later round opens with one public card. A player's view of a
round indexes an array: [own card, first public card, ...].
"""

from typing import NamedTuple

import numpy as np

from bot.errors import InputError
from bot.jit import Array
from bot.poker.betting import Betting
from bot.poker.game import MAX_CHIPS, Game
from bot.poker.tree import Menu, Tree, build_tree

MAX_RANKS = 100
"""Leduc's deals are all listed, and there are eight million of them at this many ranks."""


class OrderedGame(NamedTuple):
    name: str
    ante: int
    bets: tuple[int, ...]
    """The fixed bet of each round."""
    cap: int
    """The most bets and raises in one round."""
    strength: Array
    """Orders the last round's views. The higher one wins a showdown."""

    @property
    def rounds(self) -> int:
        return len(self.bets)

    @property
    def deck(self) -> int:
        return len(self.strength)

    def tree(self) -> Tree:
        every = (0,) * self.rounds
        rules = Game(
            "limit", (0, 0), (MAX_CHIPS,) * 2, self.ante, every, self.bets, (self.cap,) * self.rounds
        )
        return build_tree(Betting.start(rules), Menu(((),) * self.rounds))

    def possible(self, cards: int) -> Array:
        """Which sequences of this many cards hold none twice."""
        places = np.indices((self.deck,) * cards, sparse=True)
        distinct = np.ones((self.deck,) * cards, bool)
        for later, place in enumerate(places):
            for earlier in places[:later]:
                distinct &= place != earlier
        return distinct

    def showdowns(self) -> tuple[Array, Array]:
        """Over [own card, opposing card, board...]: which deals can happen, and 1, 0 or -1 for the result."""
        results = np.sign(self.strength[:, None] - self.strength[None]).astype(np.int8)
        return self.possible(self.rounds + 1), results


def kuhn() -> OrderedGame:
    return OrderedGame("kuhn", 1, (1,), 1, np.arange(3))


def leduc(ranks: int = 3) -> OrderedGame:
    """Two cards of each rank. A pair with the board beats any high card."""
    if not 2 <= ranks <= MAX_RANKS:
        raise InputError(f"Leduc poker takes 2 to {MAX_RANKS} ranks, not {ranks}")
    hole, board = np.indices((2 * ranks,) * 2) // 2
    return OrderedGame("leduc", 1, (2, 4), 2, hole + ranks * (hole == board))
