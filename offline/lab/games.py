"""Kuhn, Leduc and Rhode Island Hold'em, as games with ordered signals (Gilpin's thesis, 5.3).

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

GAME_NAMES = ("kuhn", "leduc", "rhode-island")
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


def find_game(name: str, ranks: int | None = None) -> OrderedGame:
    if name not in GAME_NAMES:
        raise InputError(f"{name!r} is not one of the lab's games ({', '.join(GAME_NAMES)})")
    if ranks is None:
        return {"kuhn": kuhn, "leduc": leduc, "rhode-island": rhode_island}[name]()
    if name == "kuhn":
        raise InputError("Kuhn poker always has three ranks")
    return leduc(ranks) if name == "leduc" else rhode_island(ranks)


def kuhn() -> OrderedGame:
    return OrderedGame("kuhn", 1, (1,), 1, np.arange(3))


def leduc(ranks: int = 3) -> OrderedGame:
    """Two cards of each rank. A pair with the board beats any high card."""
    if not 2 <= ranks <= MAX_RANKS:
        raise InputError(f"Leduc poker takes 2 to {MAX_RANKS} ranks, not {ranks}")
    hole, board = np.indices((2 * ranks,) * 2) // 2
    return OrderedGame("leduc", 1, (2, 4), 2, hole + ranks * (hole == board))


def rhode_island(ranks: int = 13) -> OrderedGame:
    """The rules of the thesis's 3.1.2. The highest rank is the ace, which also plays low in a straight."""
    if not 4 <= ranks <= 13:
        raise InputError(f"Rhode Island Hold'em takes 4 to 13 ranks, not {ranks}")
    cards = np.indices((4 * ranks,) * 3, np.int32)
    low, middle, high = np.sort(cards // 4, axis=0)
    flush = (cards % 4 == cards[0] % 4).all(axis=0)
    wheel = (low == 0) & (middle == 1) & (high == ranks - 1)
    straight = wheel | ((middle == low + 1) & (high == low + 2))
    pair = (low == middle) | (middle == high)
    kind = np.select([straight & flush, low == high, straight, flush, pair], [5, 4, 3, 2, 1], 0)
    # The middle card of a pair is always one of its two.
    by_pair, by_high_card = middle * ranks + low + high - middle, (high * ranks + middle) * ranks + low
    within = np.select([wheel, pair], [0, by_pair], by_high_card)
    return OrderedGame("rhode-island", 500, (1000, 2000, 2000), 3, kind * ranks**3 + within)
