"""The dilated entropy of a treeplex, with Kroer's weights (his thesis, 3.5 and 3.7)."""

from typing import NamedTuple

import numpy as np

from bot.jit import Array, hot_kernel
from offline.lab.core.sequence_form import SequenceGame
from offline.lab.core.treeplex import Treeplex, multiply_down


class Response(NamedTuple):
    plan: Array
    value: float
    """What the plan wins, less the smoothing times its distance from even play."""


class DilatedEntropy(NamedTuple):
    plex: Treeplex
    weights: Array
    """One for each information set."""
    norm: float
    """The largest sum of a plan. The function is strongly convex in L1 with one over this as its modulus."""

    @classmethod
    def of(cls, plex: Treeplex) -> "DilatedEntropy":
        """The weights of corollary 1, which grow with the depth and the norm of what lies below a set."""
        norms, weights = np.ones(len(plex.parents)), np.full(len(plex.parents), 2.0)
        growing, level = np.ones(len(plex.parents), bool), 0
        while growing.any():
            level += 1
            below = np.bincount(plex.parents, norms, plex.size)
            norms = 1 + np.maximum.reduceat(below, plex.starts[:-1])
            weights += growing * 2.0**level * (norms - 1)
            # A set goes on while one of its children does, so it stops at its own depth.
            growing = np.add.reduceat(np.bincount(plex.parents, growing, plex.size), plex.starts[:-1]) > 0
        return cls(plex, weights, float(norms[plex.parents == 0].sum()))

    def respond(self, gradient: Array, smoothing: float) -> Response:
        """The smoothed best response. With a gradient of zero it plays evenly."""
        plan = gradient.copy()
        _soften_up(self.plex, self.weights, smoothing, plan)
        value = float(plan[0])
        multiply_down(self.plex, plan)
        return Response(plan, value)


def safe_smoothing(game: SequenceGame, entropies: list[DilatedEntropy]) -> float:
    """The game's Lipschitz constant: theory's first smoothing for EGT, and one over mirror prox's step."""
    return game.largest_entry() * float(np.sqrt(entropies[0].norm * entropies[1].norm))


@hot_kernel
def _soften_up(plex: Treeplex, weights: Array, smoothing: float, values: Array) -> None:
    """Replace each set's values with its softmax, after passing its value on to its parent.

    With a floor, the softmax shares out only what is free above it (Kroer's lemma 9).
    """
    for decision in range(len(plex.parents) - 1, -1, -1):
        first, stop = plex.starts[decision], plex.starts[decision + 1]
        heat, best, total = smoothing * weights[decision], -np.inf, 0.0
        free, forced = 1 - (stop - first) * plex.floor, 0.0
        for sequence in range(first, stop):
            best, forced = max(best, values[sequence]), forced + plex.floor * values[sequence]
        for sequence in range(first, stop):
            # The cut keeps products of probabilities clear of subnormal numbers, which are slow.
            values[sequence] = np.exp(max(free * (values[sequence] - best) / heat, -50.0))
            total += values[sequence]
        for sequence in range(first, stop):
            values[sequence] = plex.floor + free * values[sequence] / total
        values[plex.parents[decision]] += forced + free * best + heat * np.log(total / (stop - first))
