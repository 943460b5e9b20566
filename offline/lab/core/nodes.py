"""A small game written out node by node, with its deals, for the methods that count moves."""

from typing import NamedTuple

import numpy as np

from bot.errors import InputError
from bot.jit import Array
from bot.poker.tree import DECISION, FOLDED, SHOWDOWN
from offline.lab.core.sequence_form import Profile, SequenceGame

CHANCE, LEAF = 2, 3
MAX_NODES = 20_000


class Nodes(NamedTuple):
    """A row for each node. Node 0 deals both private cards, and parents come first."""

    parent: Array
    mover: Array
    """A seat, CHANCE or LEAF."""
    chance: Array
    """How often the cards lead here."""
    sequences: Array
    """Each seat's last sequence on the way here, in two columns."""
    payoff: Array
    """What the first seat wins at a leaf."""

    @classmethod
    def of(cls, game: SequenceGame) -> "Nodes":
        tree, rounds, rows = (
            game.tree,
            game.chance.by_round(),
            list[tuple[int, int, float, list[int], float]](),
        )
        if sum(each.pairs.nnz * (tree.street == at).sum() for at, each in enumerate(rounds)) > MAX_NODES:
            raise InputError(f"the game has over {MAX_NODES:,} nodes: use fewer ranks or classes")
        leading = [
            [seat.leading(at, np.arange(tree.size)) for seat in game.seats] for at in range(len(rounds))
        ]
        deals = [each.pairs.tocoo() for each in rounds]

        def deal(
            parent: int, node: int, before: tuple[int, int], chance: float, sequences: list[int]
        ) -> None:
            at, own = tree.street[node], len(rows)
            rows.append((parent, CHANCE, chance, sequences, 0.0))
            for first, second, chance in zip(*deals[at].coords, deals[at].data, strict=True):
                if (game.chance.parents[0][at][first], game.chance.parents[1][at][second]) == before:
                    bet(own, node, (first, second), chance)

        def bet(parent: int, node: int, held: tuple[int, int], chance: float) -> None:
            at, kind, own, result = tree.street[node], tree.kind[node], len(rows), 0.0
            if kind == FOLDED:
                result = 2.0 * tree.seat[node] - 1
            elif kind == SHOWDOWN:
                result = rounds[at].edges[held] / chance
            mover = tree.seat[node] if kind == DECISION else LEAF
            rows.append((parent, mover, chance, last(at, node, held), result * tree.spent[node].min()))
            for child in tree.children(node):
                if tree.street[child] == at:
                    bet(own, child, held, chance)
                else:
                    deal(own, child, held, chance, last(at, child, held))

        def last(at: int, node: int, held: tuple[int, int]) -> list[int]:
            return [leading[at][seat][held[seat], node] for seat in (0, 1)]

        deal(-1, 0, (0, 0), 1.0, [0, 0])
        return cls(*map(np.array, zip(*rows, strict=True)))

    @property
    def size(self) -> int:
        return len(self.parent)

    def odds(self, game: SequenceGame, plans: Profile) -> Array:
        """The probability of the move that leads to each node."""
        odds = self.chance / self.chance[self.parent]
        for seat, (plex, plan) in enumerate(zip(game.plexes, plans, strict=True)):
            moved = self.mover[self.parent] == seat
            odds[moved] = plex.behaviour(plan)[self.sequences[moved, seat]]
        return odds

    def values(self, odds: Array, noise: Array | float = 0.0) -> Array:
        """What the first seat wins from each node on (Kroer's 6.15).

        `noise` is added at each node but the leaves, and passes up to the nodes above it (his 6.16).
        """
        values = np.where(self.mover == LEAF, self.payoff, noise)
        for node in range(self.size - 1, 0, -1):
            values[self.parent[node]] += odds[node] * values[node]
        return values

    def frontier(self, starts: Array, moves: int) -> Array:
        """The nodes this many moves below these, with the leaves that come sooner."""
        found = starts
        for _ in range(moves):
            if (is_leaf := self.mover[found] == LEAF).all():
                break
            found = np.append(found[is_leaf], np.flatnonzero(np.isin(self.parent, found)))
        return found
