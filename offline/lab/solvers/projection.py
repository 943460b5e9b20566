"""The nearest plan to a vector: ComplexSubproblem of Gilpin's thesis, 8.5.1.

The cost of sending reach t into a subtree has a slope that is piecewise linear in t, and rises. Such a
function is kept as its value at zero and its knots, each with the change of slope there. Adding functions
joins their lists of knots.
"""

from typing import NamedTuple

import numpy as np

from bot.jit import Array, hot_kernel, kernel
from offline.lab.core.treeplex import Treeplex


class Projector(NamedTuple):
    plex: Treeplex
    slots: Array
    """Where each sequence's knots begin. It has one for itself, and one for each sequence below it."""

    @classmethod
    def of(cls, plex: Treeplex) -> "Projector":
        sizes = np.ones(plex.size, np.int64)
        _count_below(plex, sizes)
        sizes[0] = 0
        return cls(plex, np.append(0, np.cumsum(sizes)))

    def __call__(self, target: Array) -> Array:
        plan = np.empty(self.plex.size)
        by_sequence, by_set = np.empty((2, self.slots[-1], 2))
        _project(self.plex, self.slots, -target, by_sequence, by_set, plan)
        return plan


@hot_kernel
def _count_below(plex: Treeplex, sizes: Array) -> None:
    for decision in range(len(plex.parents) - 1, -1, -1):
        for sequence in range(plex.starts[decision], plex.starts[decision + 1]):
            sizes[plex.parents[decision]] += sizes[sequence]


@kernel
def _project(
    plex: Treeplex, slots: Array, bases: Array, by_sequence: Array, by_set: Array, plan: Array
) -> None:
    """Going up, `by_sequence` gets reach as a function of marginal cost, and `by_set` the reverse."""
    filled, set_bases = slots[:-1] + 1, np.empty(len(plex.parents))
    for decision in range(len(plex.parents) - 1, -1, -1):
        first, stop, parent = plex.starts[decision], plex.starts[decision + 1], plex.parents[decision]
        for sequence in range(first, stop):
            knots = by_sequence[slots[sequence] : slots[sequence + 1]]
            knots[0, 0], knots[0, 1] = 0, 1
            _invert(knots, bases[sequence])
        knots = by_set[slots[first] : slots[stop]]
        _copy(by_sequence[slots[first] : slots[stop]], knots)
        # The set's reach is zero up to its first knot, which is therefore its marginal cost at zero.
        set_bases[decision] = _invert(knots, 0.0)
        if parent:
            _copy(knots, by_sequence[filled[parent] :])
            filled[parent] += len(knots)
            bases[parent] += set_bases[decision]
    plan[0] = 1
    for decision in range(len(plex.parents)):
        first, stop = plex.starts[decision], plex.starts[decision + 1]
        cost = set_bases[decision] + _rise(by_set[slots[first] : slots[stop]], plan[plex.parents[decision]])
        for sequence in range(first, stop):
            plan[sequence] = _rise(by_sequence[slots[sequence] : slots[sequence + 1]], cost)


@kernel
def _invert(knots: Array, base: float) -> float:
    """Replace the knots of a function that starts at `base` with its inverse's. Returns where it started."""
    order, old = np.argsort(knots[:, 0]), knots.copy()
    start = place = old[order[0], 0]
    slope = inverse_slope = 0.0
    for rank in range(len(order)):
        base += slope * (old[order[rank], 0] - place)
        place, slope = old[order[rank], 0], slope + old[order[rank], 1]
        # Knots that coincide may come in any order, and take the slope through zero on the way.
        following = 1 / slope if slope > 1e-12 else 0.0
        knots[rank, 0], knots[rank, 1], inverse_slope = base, following - inverse_slope, following
    return float(start)


@hot_kernel
def _rise(knots: Array, place: float) -> float:
    total = 0.0
    for knot in range(len(knots)):
        total += knots[knot, 1] * max(place - knots[knot, 0], 0)
    return total


@hot_kernel
def _copy(knots: Array, out: Array) -> None:
    for knot in range(len(knots)):
        out[knot, 0], out[knot, 1] = knots[knot, 0], knots[knot, 1]
