"""Seeded hands to put to the server."""

import random
from collections.abc import Callable, Iterator
from typing import get_args

from bot.poker.betting import CALL, FOLD, Action, Betting, raise_to
from bot.poker.game import Game, Rules
from bot.poker.hand import Deal, Hand


def random_deal(rng: random.Random, seats: int = 2) -> Deal:
    cards = tuple(rng.sample(range(52), 2 * seats + 5))
    return Deal(tuple(cards[2 * seat : 2 * seat + 2] for seat in range(seats)), cards[2 * seats :])


def random_game(rng: random.Random) -> Game:
    """Stacks from half a big blind to 2,000 of them, mostly unequal; odd blinds, antes, and some limit."""
    big = rng.choice([2, 10, 25, 100, 100, 3001])
    blinds, ante = (big, rng.choice([big // 2, rng.randint(1, big)])), rng.choice([0, 0, 1, big // 4, big])
    first, second = (ante + round(big * 0.5 * 4000 ** rng.random()) for _ in range(2))
    stacks = (first, rng.choice([first, second, second]))
    return Game.limit(blinds, stacks, ante) if rng.random() < 0.15 else Game("nolimit", blinds, stacks, ante)


def random_table(rng: random.Random) -> Game:
    """Three to nine seats with stacks from half a big blind to 400, under any rules and antes."""
    big = rng.choice([2, 10, 100, 100, 3001])
    stacks = [round(big * 0.5 * 800 ** rng.random() ** 0.5) for _ in range(rng.randint(3, 9))]
    ante, bb_ante = rng.choice([(0, 0), (0, 0), (big // 8, 0), (0, big)])
    rules, betting = rng.choice(get_args(Rules)), "limit" if rng.random() < 0.1 else "nolimit"
    return Game.table([stack + ante for stack in stacks], big // 2, big, ante, bb_ante, rules, betting)


def random_action(rng: random.Random, betting: Betting, folding: float = 0) -> Action:
    """Hands run long without `folding`. Raises are the smallest, all-in, or up to three pots."""
    if folding and betting.to_call and rng.random() < folding:
        return FOLD
    if betting.raise_range is None or rng.random() < 0.65:
        return CALL
    low, high = betting.raise_range
    odd = betting.call_total + round(2 * betting.call_total * 3 * rng.random() ** 2)
    total = rng.choices([low, high, odd], weights=[3, 1, 12])[0]
    return raise_to(min(max(total, low), high))


def random_states(seed: int, table: Callable[[random.Random], Game] = random_game) -> Iterator[Hand]:
    """One decision from each of an endless run of randomly played hands."""
    rng = random.Random(seed)
    while True:
        betting, decisions = Betting.start(table(rng)), []
        while not betting.is_over:
            decisions.append(betting)
            betting = betting.after(random_action(rng, betting))
        if decisions:
            yield random_deal(rng, betting.game.seats).view(
                rng.choice(decisions), f"state-{rng.getrandbits(48)}"
            )
