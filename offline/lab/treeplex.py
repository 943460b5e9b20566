"""One player's decisions in sequence form.

A plan gives each sequence the probability that the player takes all of its actions, and a behaviour the
probability of its last action alone. Sequence 0 is the empty one.
"""

from typing import NamedTuple

import numpy as np

from bot.jit import Array, hot_kernel


class Treeplex(NamedTuple):
    starts: Array
    """Each information set's first sequence, and then the number of sequences. Earlier sets come first."""
    parents: Array
    """The sequence that leads to each information set."""

    @property
    def size(self) -> int:
        return int(self.starts[-1])

    def owners(self) -> Array:
        """The information set of each sequence but the empty one."""
        return np.repeat(np.arange(len(self.parents)), np.diff(self.starts))

    def uniform(self) -> Array:
        return self.plan(self.behaviour(np.zeros(self.size)))

    def plan(self, behaviour: Array) -> Array:
        plan = behaviour.copy()
        multiply_down(self, plan)
        return plan

    def behaviour(self, weights: Array) -> Array:
        """Actions in proportion to a plan or other weights, and evenly where those are all zero."""
        behaviour = weights.copy()
        _normalise(self, behaviour)
        return behaviour

    def best_value(self, gradient: Array) -> float:
        """The most that any plan wins, where `gradient` is what each sequence wins."""
        values = gradient.copy()
        _maximise_up(self, values)
        return float(values[0])


@hot_kernel
def multiply_down(plex: Treeplex, behaviour: Array) -> None:
    """Turn a behaviour into its plan, in place."""
    behaviour[0] = 1
    for decision in range(len(plex.parents)):
        reach = behaviour[plex.parents[decision]]
        for sequence in range(plex.starts[decision], plex.starts[decision + 1]):
            behaviour[sequence] *= reach


@hot_kernel
def _normalise(plex: Treeplex, weights: Array) -> None:
    weights[0] = 1
    for decision in range(len(plex.parents)):
        first, stop, total = plex.starts[decision], plex.starts[decision + 1], 0.0
        for sequence in range(first, stop):
            total += max(weights[sequence], 0)
        for sequence in range(first, stop):
            weights[sequence] = max(weights[sequence], 0) / total if total > 0 else 1 / (stop - first)


@hot_kernel
def _maximise_up(plex: Treeplex, values: Array) -> None:
    for decision in range(len(plex.parents) - 1, -1, -1):
        best = -np.inf
        for sequence in range(plex.starts[decision], plex.starts[decision + 1]):
            best = max(best, values[sequence])
        values[plex.parents[decision]] += best
