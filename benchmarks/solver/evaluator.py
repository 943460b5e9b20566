"""Seven-card evaluations a second, in a compiled loop on one thread.

python -m benchmarks.solver.evaluator
"""

import time
from collections.abc import Callable
from statistics import median
from typing import Annotated

import numpy as np
import typer

from bot.jit import Array, hot_kernel
from bot.poker.evaluator import CARD_BIT, CARD_KEY, EMPTY_KEY, evaluate, rank_of

ALL_HANDS = 133_784_560
TARGET = 100e6


@hot_kernel
def rank_every_hand() -> int:
    """The sum of all ranks, which keeps the compiler from dropping the work."""
    total = 0
    for a in range(52):
        for b in range(a):
            for c in range(b):
                key3 = EMPTY_KEY + CARD_KEY[a] + CARD_KEY[b] + CARD_KEY[c]
                bits3 = CARD_BIT[a] | CARD_BIT[b] | CARD_BIT[c]
                for d in range(c):
                    for e in range(d):
                        key5, bits5 = key3 + CARD_KEY[d] + CARD_KEY[e], bits3 | CARD_BIT[d] | CARD_BIT[e]
                        for f in range(e):
                            key6, bits6 = key5 + CARD_KEY[f], bits5 | CARD_BIT[f]
                            for g in range(f):
                                total += rank_of(key6 + CARD_KEY[g], bits6 | CARD_BIT[g])
    return total


@hot_kernel
def rank_listed_hands(hands: Array) -> int:
    """Each hand is built from its seven cards, with nothing shared between hands."""
    total = 0
    for hand in range(len(hands)):
        key, bits = EMPTY_KEY, 0
        for place in range(7):
            key += CARD_KEY[hands[hand, place]]
            bits |= CARD_BIT[hands[hand, place]]
        total += rank_of(key, bits)
    return total


def random_hands(draws: int) -> Array:
    cards = np.random.default_rng(1).integers(52, size=(draws, 7), dtype=np.uint8)
    return np.asarray(cards[np.diff(np.sort(cards)).all(axis=1)])


def report(name: str, work: Callable[[], int], hands: int, repeats: int) -> None:
    work()
    rates = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        rates.append(hands / (time.process_time() - start))
    spread = f"{min(rates) / 1e6:.0f} to {max(rates) / 1e6:.0f}"
    verdict = f"{'meets' if median(rates) >= TARGET else 'misses'} the target of {TARGET / 1e6:.0f}"
    print(f"{name:11}{hands:12,} hands {median(rates) / 1e6:5.0f} million a second ({spread}), {verdict}")


def main(repeats: Annotated[int, typer.Option(min=1, help="Timed runs; the median counts.")] = 5) -> None:
    hands = random_hands(10_000_000)
    if rank_listed_hands(hands[:1000]) != sum(evaluate(hand) for hand in hands[:1000].tolist()):
        raise SystemExit("the timed loop disagrees with the evaluator")
    report("enumerated", rank_every_hand, ALL_HANDS, repeats)
    report("random", lambda: rank_listed_hands(hands), len(hands), repeats)


if __name__ == "__main__":
    typer.run(main)
