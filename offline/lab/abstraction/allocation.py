"""k-means within each parent bucket, and the integer program that shares buckets out (thesis, 6.4)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import LinearConstraint
from scipy.spatial.distance import cdist

from bot.jit import Array
from offline.abstraction.kmeans import choose_seeds, lloyd
from offline.lab.core.program import quiet_milp

_RESTARTS, _MOST_ROUNDS = 3, 50


class Clustering(NamedTuple):
    error: float
    """The weighted sum of the points' distances from their centroids."""
    labels: Array


class Points:
    """Weighted points under the Euclidean distance."""

    def __init__(self, rows: Array, weights: Array) -> None:
        self._rows, self._copies = np.unique(rows.round(12), axis=0, return_inverse=True)
        self._weights, self._gaps = np.bincount(self._copies, weights), cdist(self._rows, self._rows)

    def __len__(self) -> int:
        """How many are distinct."""
        return len(self._rows)

    def cluster(self, count: int, rng: np.random.Generator) -> Clustering:
        if count >= len(self):
            return Clustering(0.0, self._copies)
        return min((self._fit(count, rng) for _ in range(_RESTARTS)), key=lambda found: found.error)

    def _fit(self, count: int, rng: np.random.Generator) -> Clustering:
        seeds = self._rows[choose_seeds(self._gaps.__getitem__, self._weights, count, rng)]
        labels, centroids = lloyd(self._rows, self._weights, seeds, _MOST_ROUNDS, self._nearest)
        return Clustering(float(self._weights @ self._nearest(centroids)[1]), labels[self._copies])

    def _nearest(self, centroids: Array) -> tuple[Array, Array]:
        gaps = cdist(self._rows, centroids)
        return gaps.argmin(axis=1), gaps.min(axis=1)


def allocate(errors: Sequence[Sequence[float]], budget: int) -> list[int]:
    """Each parent's number of buckets, for the least error in all. `errors[p][k]` is with k + 1 of them."""
    parents = np.repeat(np.arange(len(errors)), list(map(len, errors)))
    counts = np.concatenate([np.arange(len(each)) + 1 for each in errors])
    one_each = sparse.csr_array((np.ones(len(parents)), (parents, np.arange(len(parents)))))
    costs = np.concatenate(errors)
    result = quiet_milp(
        costs * 1e6 / (costs.max() or 1),  # HiGHS has an absolute tolerance.
        constraints=[LinearConstraint(one_each, 1, 1), LinearConstraint(counts, ub=budget)],
        integrality=1,
    )
    return list(counts[result.x > 0.5].tolist())
