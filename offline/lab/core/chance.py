"""The cards of a game in sequence form: how likely two classes are to meet, and how they fare."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from bot.jit import Array
from offline.lab.core.classes import Classes
from offline.lab.core.games import OrderedGame


class Chance(NamedTuple):
    parents: tuple[tuple[Array, ...], ...]
    """For each seat and round, each class's class in the round before."""
    pairs: sparse.csr_array
    """The chance of each pair of last-round classes, with a row for each of seat 0's."""
    edges: sparse.csr_array
    """That chance, times seat 0's mean result of a showdown, from -1 to 1."""

    @classmethod
    def of(cls, game: OrderedGame, first: Classes, second: Classes) -> "Chance":
        possible, results = game.showdowns()
        rows = np.broadcast_to(first.labels[-1].astype(np.int32)[:, None], possible.shape)[possible]
        columns = np.broadcast_to(second.labels[-1].astype(np.int32)[None], possible.shape)[possible]
        # One complex sum counts the deals and their results together, and exactly.
        deals = sparse.coo_array((1 + np.complex64(1j) * results[possible], (rows, columns))).tocsr()
        pairs, edges = (part.astype(float) / len(rows) for part in (deals.real, deals.imag))
        edges.eliminate_zeros()
        return cls((first.parents(), second.parents()), pairs, edges)

    @property
    def rounds(self) -> int:
        return len(self.parents[0])

    def earlier(self) -> "Chance":
        """The same deals, as they are seen one round before."""
        parents = tuple(rounds[:-1] for rounds in self.parents)
        return Chance(parents, self.gathered(self.pairs), self.gathered(self.edges))

    def gathered(self, by_pair: sparse.csr_array) -> sparse.csr_array:
        """Values for the pairs of last-round classes, summed for each pair of the round before."""
        first, second = (
            sparse.csr_array(
                (np.ones(len(rounds[-1])), (rounds[-1], np.arange(len(rounds[-1])))),
                (len(rounds[-2]), len(rounds[-1])),
            )
            for rounds in self.parents
        )
        return (first @ by_pair @ second.T).tocsr()

    def by_round(self) -> list["Chance"]:
        return [*self.earlier().by_round(), self] if self.rounds > 1 else [self]

    def sample(self, share: float, rng: np.random.Generator) -> "Chance":
        """Only this share of the pairs, with their chances scaled to sum to one (thesis, 9.2)."""
        kept = self.pairs.copy()
        kept.data = 1.0 * (rng.permutation(kept.nnz) < share * kept.nnz)
        kept.eliminate_zeros()
        kept /= (kept * self.pairs).sum()
        return Chance(self.parents, (kept * self.pairs).tocsr(), (kept * self.edges).tocsr())
