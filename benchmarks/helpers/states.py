"""Seeded hands to put to the server."""

import random
from collections.abc import Iterator

from bot.poker.betting import CALL, Action, Betting, raise_to
from bot.poker.game import Game
from bot.poker.hand import Deal, Hand


def random_deal(rng: random.Random) -> Deal:
    cards = tuple(rng.sample(range(52), 9))
    return Deal((cards[:2], cards[2:4]), cards[4:])


def random_game(rng: random.Random) -> Game:
    """Stacks from half a big blind to 2,000 of them, mostly unequal; odd blinds, antes, and some limit."""
    big = rng.choice([2, 10, 25, 100, 100, 3001])
    blinds, ante = (big, rng.choice([big // 2, rng.randint(1, big)])), rng.choice([0, 0, 1, big // 4, big])
    first, second = (ante + round(big * 0.5 * 4000 ** rng.random()) for _ in range(2))
    stacks = (first, rng.choice([first, second, second]))
    return Game.limit(blinds, stacks, ante) if rng.random() < 0.15 else Game("nolimit", blinds, stacks, ante)


def random_action(rng: random.Random, betting: Betting) -> Action:
    """Never a fold, so that hands run long. Raises are the smallest, all-in, or up to three pots."""
    if betting.raise_range is None or rng.random() < 0.65:
        return CALL
    low, high = betting.raise_range
    odd = betting.call_total + round(2 * betting.call_total * 3 * rng.random() ** 2)
    total = rng.choices([low, high, odd], weights=[3, 1, 12])[0]
    return raise_to(min(max(total, low), high))


def random_states(seed: int) -> Iterator[Hand]:
    """One decision from each of an endless run of randomly played hands."""
    rng = random.Random(seed)
    while True:
        betting, decisions = Betting.start(random_game(rng)), []
        while not betting.is_over:
            decisions.append(betting)
            betting = betting.after(random_action(rng, betting))
        if decisions:
            yield random_deal(rng).view(rng.choice(decisions), f"state-{rng.getrandbits(48)}")
