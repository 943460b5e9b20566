"""Imperfect recall (Kroer's thesis, 4.6): cluster the last round's classes, whatever came before.

Both seats must have the same classes, and the deal must treat them alike.
"""

from copy import copy
from typing import NamedTuple, TypeVar

import numpy as np
from scipy import sparse
from scipy.optimize import LinearConstraint
from scipy.spatial.distance import pdist, squareform

from bot.errors import InputError
from bot.jit import Array
from offline.lab.abstraction.allocation import Points
from offline.lab.core.program import quiet_milp
from offline.lab.core.sequence_form import SequenceGame

_MOST_FOR_OPTIMUM = 16
"""Distinct classes. The integer program looks at every subset of them."""

Game = TypeVar("Game", bound=SequenceGame)


class Hands(NamedTuple):
    """The last round's classes as a metric space (proposition 4)."""

    chances: Array
    distances: Array
    """The errors of payoff and of chance between two classes, against the same opposing hands and at the
    largest stake."""

    @classmethod
    def of(cls, game: SequenceGame) -> "Hands":
        pairs, edges = game.chance.pairs.toarray(), game.chance.edges.toarray()
        chances = pairs.sum(axis=1)
        # For each opposing hand, this gives the larger of the gap at a fold and that at a showdown.
        odds = np.hstack([pairs + edges, pairs - edges]) / (2 * chances[:, None])
        return cls(
            chances, game.tree.spent.min(axis=1).max() * squareform(pdist(odds, "cityblock")).round(12)
        )

    def bound(self, clusters: Array) -> float:
        """The most that a player's regret exceeds that in the abstraction (corollary 3)."""
        return 2 * float(self.chances @ (self.distances * (clusters[:, None] == clusters)).max(axis=1))

    def farthest_first(self, count: int) -> Array:
        """Gonzalez's clusters, whose widest is at most twice as wide as it need be."""
        centres = [0]
        while len(centres) < count and (gaps := self.distances[centres].min(axis=0)).any():
            centres.append(int(gaps.argmax()))
        return np.asarray(self.distances[centres].argmin(axis=0))

    def cluster(self, count: int) -> Array:
        """At most this many clusters: with the least bound if the hands are few, else Gonzalez's."""
        if count < 1:
            raise InputError(f"the last round needs at least one cluster, not {count}")
        kept, copies = np.unique((self.distances == 0).argmax(axis=1), return_inverse=True)
        distinct = Hands(np.bincount(copies, self.chances), self.distances[np.ix_(kept, kept)])
        clusters = distinct.farthest_first(count)
        if count < len(kept) <= _MOST_FOR_OPTIMUM:
            clusters = distinct._best_subsets(count, distinct.bound(clusters))
        return clusters[copies]

    def _best_subsets(self, count: int, known_bound: float) -> Array:
        """A set-partitioning program, over the subsets that alone cost no more than a known clustering."""
        members, widths = np.zeros((1, 0), bool), np.zeros((1, len(self.chances)))
        for distances in self.distances:
            members = np.column_stack([np.tile(members, (2, 1)), np.repeat([False, True], len(members))])
            widths = np.vstack([widths, np.maximum(widths, distances)])
        costs = 2 * (members * widths) @ self.chances
        useful = members.any(axis=1) & (costs <= known_bound + 1e-9)
        members, costs = members[useful], costs[useful]
        once = LinearConstraint(sparse.csr_array(members.T.astype(float)), 1, 1)
        few = LinearConstraint(np.ones(len(costs)), ub=count)
        # Presolving so many columns takes far longer than solving.
        result = quiet_milp(
            costs, constraints=[once, few], integrality=1, options={"presolve": False, "mip_rel_gap": 0}
        )
        return np.asarray(members[result.x > 0.5].argmax(axis=0))


def by_strength(game: SequenceGame, count: int) -> Array:
    """Clusters by the chance of winning. The bound's distance compares two hands against the same opposing
    hand, board and all, so with public cards it would merge hands for sharing a board."""
    chances = game.chance.pairs.sum(axis=1)
    strengths = Points((game.chance.edges.sum(axis=1) / chances)[:, None], chances / chances.min())
    return strengths.cluster(count, np.random.default_rng(0)).labels


def forgetful(game: Game, clusters: Array) -> Game:
    """The game in which a player knows only its cluster in the last round. Best responses see classes."""
    merged = copy(game)
    merged.merged = []
    for seat in game.seats:
        early, width = seat.offsets[-2], seat.widths[-1]
        merged.merged.append(
            np.append(np.arange(early), early + width * clusters[:, None] + np.arange(width))
        )
    return merged
