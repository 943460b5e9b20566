"""Exploitability for an opponent who sees the real cards, in classes that owe nothing to any abstraction."""

from itertools import permutations

import numpy as np

from bot.jit import Array
from offline.lab.core.abstract_game import AbstractGame
from offline.lab.core.classes import Classes
from offline.lab.core.games import OrderedGame
from offline.lab.core.sequence_form import Profile


def suit_classes(game: OrderedGame) -> Classes:
    """Views share a class only if a renaming of the suits turns one into the other."""
    keys = []
    for cards in range(1, game.rounds + 1):
        numbers = np.arange(game.deck**cards).reshape((game.deck,) * cards)
        keys.append(np.min([numbers[np.ix_(*[renamed] * cards)] for renamed in _renamings(game)], axis=0))
    return Classes.of(game, keys)


def real_classes(game: OrderedGame, *played: Classes) -> Classes:
    """Classes in which a best response to these loses nothing: by suit symmetry, unless they break it."""
    by_suits = suit_classes(game)
    return by_suits if all(map(by_suits.refines, played)) else Classes.every_view(game)


def real_exploitability(game: OrderedGame, played: AbstractGame, plans: Profile) -> float:
    real = AbstractGame(game, real_classes(game, *played.classes), None, played.workers)
    return real.exploitability(played.played_in(real, plans))


def _renamings(game: OrderedGame) -> list[Array]:
    """Each card's new number under each order of the suits, for the most suits that change no showdown."""
    cards = np.arange(game.deck)
    for suits in (4, 2):
        if game.deck % suits == 0:
            found = [
                cards - cards % suits + np.take(order, cards % suits) for order in permutations(range(suits))
            ]
            if all((game.strength[np.ix_(*[each] * game.rounds)] == game.strength).all() for each in found):
                return found
    return [cards]
