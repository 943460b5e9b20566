"""The lab's card games."""

import numpy as np

from bot.errors import InputError
from offline.ordered_games import OrderedGame, kuhn, leduc

__all__ = ["GAME_NAMES", "OrderedGame", "find_game", "jjqkk", "kj", "kuhn", "leduc", "rhode_island"]

GAME_NAMES = ("kuhn", "leduc", "rhode-island")


def find_game(name: str, ranks: int | None = None) -> OrderedGame:
    if name not in GAME_NAMES:
        raise InputError(f"{name!r} is not one of the lab's games ({', '.join(GAME_NAMES)})")
    if ranks is None:
        return {"kuhn": kuhn, "leduc": leduc, "rhode-island": rhode_island}[name]()
    if name == "kuhn":
        raise InputError("Kuhn poker always has three ranks")
    return leduc(ranks) if name == "leduc" else rhode_island(ranks)


def kj() -> OrderedGame:
    """Two kings and two jacks, with one bet a round (Kroer's thesis, 6.4)."""
    return leduc(2)._replace(name="kj", cap=1)


def jjqkk() -> OrderedGame:
    """Leduc poker less a queen (Kroer's thesis, 4.5.4). He gives its tree's size, but not its bets."""
    kept = [0, 1, 2, 4, 5]
    return leduc()._replace(name="jjqkk", strength=leduc().strength[np.ix_(kept, kept)])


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
