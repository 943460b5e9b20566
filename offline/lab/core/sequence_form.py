"""A two-player zero-sum game in sequence form, with its exact best response."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from bot.jit import Array
from bot.poker.tree import FOLDED, SHOWDOWN, Tree
from offline.lab.core.chance import Chance
from offline.lab.core.kronecker import Term
from offline.lab.core.sequences import Sequences
from offline.parallel.workers import Workers

Profile = Sequence[Array]
"""A plan for each seat."""


class SequenceGame:
    def __init__(self, tree: Tree, chance: Chance, workers: Workers | None = None) -> None:
        """The tree's streets count from 0, and only its last round has showdowns."""
        self.tree, self.chance, self.workers = tree, chance, workers or Workers()
        self.seats = [Sequences(tree, seat, chance.parents[seat]) for seat in (0, 1)]
        self.plexes = [seat.plex for seat in self.seats]
        self.products = 0
        """How often the payoff matrix has been multiplied: the measure of a solver's work."""
        self.merged: list[Array] | None = None
        """With imperfect recall: for each seat, labels that are equal for sequences it cannot tell apart."""
        stakes, terms = tree.spent.min(axis=1).astype(float), []
        for at, cards in enumerate(chance.by_round()):
            kinds = (FOLDED, cards.pairs, stakes * (2 * tree.seat - 1)), (SHOWDOWN, cards.edges, stakes)
            for kind, factor, chips in kinds:
                if len(ends := np.flatnonzero((tree.kind == kind) & (tree.street == at))):
                    own, opposing = (seat.column[ends] for seat in self.seats)
                    terms.append(Term.of(at, factor, own, opposing, chips[ends]))
        self.terms = terms, [term.mirrored() for term in terms]

    def gradient(self, seat: int, opposing: Array) -> Array:
        """What each of a seat's sequences wins against the other seat's plan."""
        self.products += 1
        own, other, out = self.seats[seat], self.seats[1 - seat], np.zeros(self.plexes[seat].size)
        for term in self.terms[seat]:
            term.add_product(other.table(opposing, term.round), own.table(out, term.round), self.workers)
        return out

    def gradients(self, plans: Profile) -> list[Array]:
        return [self.gradient(seat, plans[1 - seat]) for seat in (0, 1)]

    def value(self, plans: Profile) -> float:
        """What the first seat wins."""
        return float(plans[0] @ self.gradient(0, plans[1]))

    def best_response(self, seat: int, opposing: Array) -> float:
        """The most that a seat can win against the other seat's plan."""
        return self.plexes[seat].best_value(self.gradient(seat, opposing))

    def exploitability(self, plans: Profile) -> float:
        """The mean of both best responses, which is half of the papers' gap."""
        return sum(self.best_response(seat, plans[1 - seat]) for seat in (0, 1)) / 2

    def against(self, plans: Profile, opponent: Profile) -> float:
        """What a profile wins from another, on average over both seats."""
        return (self.value((plans[0], opponent[1])) - self.value((opponent[0], plans[1]))) / 2

    def pooled(self, seat: int, by_sequence: Array) -> Array:
        """For each sequence, the mean over those that it is merged with."""
        if self.merged is None:
            return by_sequence
        labels = self.merged[seat]
        return np.asarray(np.bincount(labels, by_sequence)[labels] / np.bincount(labels)[labels])

    def merged_plans(self, plans: Profile) -> Profile:
        """The plans that play merged information sets alike, each weighted by how often it is reached."""
        if self.merged is None:
            return plans
        pooled = (self.pooled(seat, plan) for seat, plan in enumerate(plans))
        return [plex.plan(plex.behaviour(each)) for plex, each in zip(self.plexes, pooled, strict=True)]

    def largest_entry(self) -> float:
        """In magnitude. No two terms share an entry."""
        return max(float(abs(term.cards).max() * abs(term.chips).max()) for term in self.terms[0])

    def entries(self) -> int:
        return sum(term.cards.nnz * len(term.chips) for term in self.terms[0])

    def matrix(self) -> sparse.csr_array:
        """The first seat's payoffs, written out."""
        blocks = [sparse.coo_array((1, 1))] + [0] * self.chance.rounds
        for term in self.terms[0]:
            blocks[term.round + 1] += term.expanded(*(seat.widths[term.round] for seat in self.seats))
        return sparse.block_diag(blocks, "csr")
