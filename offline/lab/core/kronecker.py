"""A block of the payoff matrix, kept as the Kronecker product of its cards and its betting (thesis, 10.2)."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from bot.jit import Array, hot_kernel
from offline.parallel.workers import Workers

_DENSE_FROM = 0.25
"""The share of non-zero entries from which BLAS beats the sparse kernel."""

_WORK_FOR_THREADS = 2_000_000
"""Fewer multiplications than this take less time than waking the threads."""


class Term(NamedTuple):
    """One round's folds or its showdowns, from one seat's side."""

    round: int
    cards: sparse.csr_array
    """[own class, opposing class]: the chance of the pair, times its result if this is for showdowns."""
    dense: Array | None
    own: Array
    """The betting factor has an entry for each ending: this seat's column, the other's, and the chips won.

    No column comes twice, since one betting sequence leads to at most one fold and one showdown.
    """
    opposing: Array
    chips: Array

    @classmethod
    def of(cls, at: int, cards: sparse.csr_array, own: Array, opposing: Array, chips: Array) -> "Term":
        is_dense = cards.nnz >= _DENSE_FROM * np.prod(cards.shape)
        return cls(at, cards, cards.toarray() if is_dense else None, own, opposing, chips)

    def mirrored(self) -> "Term":
        """The same endings from the other side."""
        return Term.of(self.round, self.cards.T.tocsr(), self.opposing, self.own, -self.chips)

    def add_product(self, plan: Array, out: Array, workers: Workers) -> None:
        """Add what each own sequence wins against a plan. Both are the round's tables [class, sequence]."""
        stakes, cards = plan.take(self.opposing, axis=1) * self.chips, self.cards

        def multiply(rows: slice) -> None:
            if self.dense is not None:
                out[rows, self.own] += self.dense[rows] @ stakes
            else:
                starts, total = cards.indptr[rows.start : rows.stop + 1], np.empty(len(self.own))
                _add_rows((starts, cards.indices, cards.data), stakes, self.own, total, out[rows])

        if workers.threads == 1 or cards.nnz * len(self.own) < _WORK_FOR_THREADS:
            multiply(slice(0, len(out)))
        else:
            workers.map(multiply, len(out), -(-len(out) // (2 * workers.threads)))

    def expanded(self, own_width: int, opposing_width: int) -> sparse.coo_array:
        betting = sparse.coo_array((self.chips, (self.own, self.opposing)), (own_width, opposing_width))
        return sparse.kron(self.cards, betting, "coo")


@hot_kernel
def _add_rows(cards: tuple[Array, Array, Array], stakes: Array, own: Array, total: Array, out: Array) -> None:
    starts, columns, chances = cards
    for row in range(len(out)):
        total[:] = 0
        for entry in range(starts[row], starts[row + 1]):
            chance, stake = chances[entry], stakes[columns[entry]]
            for ending in range(len(total)):
                total[ending] += chance * stake[ending]
        for ending in range(len(total)):
            out[row, own[ending]] += total[ending]
