"""Iterated smoothing (Gilpin's thesis, 8.4 and 8.5), whose work grows with the logarithm of the accuracy."""

import math
from collections.abc import Iterator
from itertools import count

import numpy as np
from scipy.sparse.linalg import LinearOperator, svds

from bot.jit import Array
from offline.lab.core.sequence_form import Profile, SequenceGame
from offline.lab.solvers.projection import Projector

_ROUNDING = 1e-13
"""A gap this far below the first is rounding."""


class Smoothing:
    """Nesterov's optimal gradient method on the gap, smoothed by the squared distance from even play."""

    def __init__(self, game: SequenceGame) -> None:
        self._game, self._projectors = game, [Projector.of(plex) for plex in game.plexes]
        self.centres = [plex.uniform() for plex in game.plexes]
        self._norm = _spectral_norm(game)
        # The farthest plan is pure, and a pure plan's squares are its own entries, so this is linear.
        self._radius = sum(
            plex.best_value(0.5 - centre) + float(centre @ centre) / 2
            for plex, centre in zip(game.plexes, self.centres, strict=True)
        )

    def steps(self, start: Profile, target: float) -> Iterator[Profile]:
        """Plans whose gap comes down to `target`."""
        game, smoothing = self._game, target / (2 * self._radius)
        length, plans, anchors = smoothing / self._norm**2, start, start
        sums = [np.zeros(len(plan)) for plan in start]
        for step in count():
            between = [(2 * far + step * near) / (step + 2) for far, near in zip(anchors, plans, strict=True)]
            answers = self._moved(self.centres, game.gradients(between), 1 / smoothing)
            slopes = game.gradients(answers)
            yield (plans := self._moved(between, slopes, length))
            for total, slope in zip(sums, slopes, strict=True):
                total += (step + 1) / 2 * slope
            anchors = self._moved(start, sums, length)

    def _moved(self, plans: Profile, slopes: list[Array], length: float) -> Profile:
        return [self._projectors[seat](plans[seat] + length * slopes[seat]) for seat in (0, 1)]


def iterated_smoothing(game: SequenceGame) -> Iterator[Profile]:
    """Whenever the gap meets its target, start again from there, with a target that is e times smaller."""
    smoothing = Smoothing(game)
    plans: Profile = smoothing.centres
    target = first_gap = 2 * game.exploitability(plans)
    yield plans
    while (target := target / math.e) > _ROUNDING * first_gap:
        for found in smoothing.steps(plans, target):
            yield (plans := found)
            if 2 * game.exploitability(plans) < target:
                break


def _spectral_norm(game: SequenceGame) -> float:
    matrix = LinearOperator(
        (game.plexes[0].size, game.plexes[1].size),
        matvec=lambda plan: game.gradient(0, plan.ravel()),
        rmatvec=lambda plan: -game.gradient(1, plan.ravel()),
        dtype=float,
    )
    return float(svds(matrix, 1, tol=1e-3, return_singular_vectors=False, rng=0)[0])
