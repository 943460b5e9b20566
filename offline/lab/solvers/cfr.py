"""CFR (Zinkevich et al. 2007), CFR+ (Tammelin 2014) and discounted CFR, all with alternating updates."""

from collections.abc import Callable, Iterator
from itertools import count

import numpy as np

from bot.jit import Array, hot_kernel
from offline.lab.core.sequence_form import Profile, SequenceGame
from offline.lab.core.treeplex import Treeplex

Kept = tuple[float, float]
"""The shares of positive and of negative regrets that an iteration keeps."""


def cfr(game: SequenceGame) -> Iterator[Profile]:
    return _minimise_regret(game, lambda _: (1.0, 1.0), 0)


def cfr_plus(game: SequenceGame) -> Iterator[Profile]:
    return _minimise_regret(game, lambda _: (1.0, 0.0), 1)


def discounted_cfr(game: SequenceGame) -> Iterator[Profile]:
    return _minimise_regret(game, lambda done: (done**1.5 / (done**1.5 + 1), 0.5), 3)


def _minimise_regret(game: SequenceGame, kept: Callable[[int], Kept], power: int) -> Iterator[Profile]:
    """Iteration t's weight in the average grows like this power of t."""
    regrets = [np.zeros(plex.size) for plex in game.plexes]
    behaviours = [plex.behaviour(each) for plex, each in zip(game.plexes, regrets, strict=True)]
    plans, averages = ([plex.uniform() for plex in game.plexes] for _ in range(2))
    for iteration in count(1):
        for seat, plex in enumerate(game.plexes):
            gradient = game.gradient(seat, plans[1 - seat])
            _add_regrets(plex, gradient, behaviours[seat], regrets[seat], kept(iteration - 1))
            regrets[seat] = game.pooled(seat, regrets[seat])
            behaviours[seat] = plex.behaviour(regrets[seat])
            plans[seat] = plex.plan(plex.trembling(behaviours[seat]))
            averages[seat] += (power + 1) / (iteration + power) * (plans[seat] - averages[seat])
        yield game.merged_plans(averages)


@hot_kernel
def _add_regrets(plex: Treeplex, values: Array, behaviour: Array, regrets: Array, kept: Kept) -> None:
    """`behaviour` is what the player means to do. Its trembles are no choice, so they bring no regret."""
    for decision in range(len(plex.parents) - 1, -1, -1):
        first, stop, value, total = plex.starts[decision], plex.starts[decision + 1], 0.0, 0.0
        for sequence in range(first, stop):
            value += behaviour[sequence] * values[sequence]
            total += values[sequence]
        for sequence in range(first, stop):
            old = regrets[sequence]
            regrets[sequence] = kept[0] * max(old, 0) + kept[1] * min(old, 0) + values[sequence] - value
        values[plex.parents[decision]] += (1 - (stop - first) * plex.floor) * value + plex.floor * total
