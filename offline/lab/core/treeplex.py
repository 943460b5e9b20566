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
    floor: float = 0.0
    """The least probability of any action, for a player who trembles (Kroer's thesis, 5.1.1)."""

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

    def trembling(self, behaviour: Array) -> Array:
        """What is played when this behaviour is meant: the floor, and the rest in proportion."""
        if not self.floor:
            return behaviour
        actions = np.diff(self.starts)
        return np.append(1.0, self.floor + np.repeat(1 - actions * self.floor, actions) * behaviour[1:])

    def best_value(self, gradient: Array) -> float:
        """The most that any plan wins, where `gradient` is what each sequence wins."""
        return float(self.best_values(gradient)[0])

    def best_values(self, gradient: Array) -> Array:
        """What each sequence wins with the best play after it."""
        values = gradient.copy()
        _maximise_up(self, values)
        return values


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
        first, stop, best, total = plex.starts[decision], plex.starts[decision + 1], -np.inf, 0.0
        for sequence in range(first, stop):
            best, total = max(best, values[sequence]), total + values[sequence]
        values[plex.parents[decision]] += (1 - (stop - first) * plex.floor) * best + plex.floor * total
