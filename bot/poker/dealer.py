"""The cards that the ACPC dealer deals from a seed."""

from collections.abc import Iterator

import numpy as np

from bot.errors import InputError
from bot.poker.game import BOARD_SIZES, NO_LIMIT, Game
from bot.poker.hand import Deal

SEED_COUNT = 2**32

_DECK = [4 * rank + suit for suit in range(4) for rank in range(13)]
_DEALS_AT_ONCE = 256


def require_seed(seed: int) -> None:
    if not 0 <= seed < SEED_COUNT:
        raise InputError(f"the seed is {seed}, but the dealer's seeds run from 0 to {SEED_COUNT - 1}")


def deals(seed: int, game: Game = NO_LIMIT) -> Iterator[Deal]:
    """The dealer's endless sequence of deals. Cards belong to seats, and do not depend on the play.

    >>> from bot.poker.cards import cards_text
    >>> [cards_text(hole) for hole in next(deals(3342203409)).holes]
    ['8h4c', '6c5h']
    """
    require_seed(seed)
    # RandomState seeds MT19937 as the reference code does. `random.Random` and `np.random.MT19937` do not.
    twister = np.random.RandomState(seed)
    private = 2 * game.seats
    count = private + BOARD_SIZES[game.streets - 1]
    cards_left = 52 - np.arange(count)
    while True:
        outputs = twister.randint(2**32, size=(_DEALS_AT_ONCE, count), dtype=np.uint32)
        for places in (outputs % cards_left).tolist():
            deck, cards = _DECK.copy(), []
            for place in places:
                cards.append(deck[place])
                deck[place] = deck[-1]
                deck.pop()
            yield Deal(tuple(zip(cards[:private:2], cards[1:private:2], strict=True)), tuple(cards[private:]))
