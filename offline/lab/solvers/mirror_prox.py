"""Nemirovski's mirror prox under the dilated entropy, with his test for the length of a step.

A point is kept as the sum of the steps that led to it. Its plan is the smoothed best response to that sum,
so no logarithm of a tiny probability is ever taken.
"""

from collections.abc import Iterator

import numpy as np

from bot.jit import Array
from offline.lab.core.sequence_form import Profile, SequenceGame
from offline.lab.solvers.entropy import DilatedEntropy, Response, safe_smoothing

_STEP_GROWTH, _LONGEST_STEP = 1.2, 1e15


def mirror_prox(game: SequenceGame) -> Iterator[Profile]:
    entropies = [DilatedEntropy.of(plex) for plex in game.plexes]
    safe = 1 / safe_smoothing(game, entropies)

    def moved(sums: list[Array], size: float, gradients: list[Array]) -> tuple[list[Array], list[Response]]:
        sums = [each + size * gradient for each, gradient in zip(sums, gradients, strict=True)]
        return sums, [entropy.respond(each, 1.0) for entropy, each in zip(entropies, sums, strict=True)]

    averages = [np.zeros(plex.size) for plex in game.plexes]
    (sums, point), size, weight = moved(averages, 0, averages), safe, 0.0
    while True:
        gradients = game.gradients([each.plan for each in point])
        while True:
            ahead = [each.plan for each in moved(sums, size, gradients)[1]]
            new_sums, new_point = moved(sums, size, game.gradients(ahead))
            # In a zero-sum game, Nemirovski's condition comes down to this.
            if size <= safe or sum(each.value for each in new_point) <= sum(each.value for each in point):
                break
            size /= 2
        sums, point, weight = new_sums, new_point, weight + size
        for average, plan in zip(averages, ahead, strict=True):
            average += size / weight * (plan - average)
        size = min(size * _STEP_GROWTH, _LONGEST_STEP * safe)
        yield averages
