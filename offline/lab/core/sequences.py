"""How one seat's sequences are numbered: by round, then by card class, then by betting sequence."""

from collections.abc import Sequence

import numpy as np

from bot.jit import Array
from bot.poker.tree import DECISION, Tree
from offline.lab.core.treeplex import Treeplex


class Sequences:
    """The tree's streets must count from 0, and the seat must act in every round that is played."""

    def __init__(self, tree: Tree, seat: int, parents: Sequence[Array]) -> None:
        """`parents` gives, for each round, each card class's class in the round before."""
        self.parents = parents
        self.nodes: list[Array] = [
            np.flatnonzero((tree.kind == DECISION) & (tree.seat == seat) & (tree.street == at))
            for at in range(len(parents))
        ]
        """The seat's decisions in each round."""
        self.widths = [int(tree.child_count[nodes].sum()) for nodes in self.nodes]
        self.offsets = np.cumsum([1, *(len(each) * n for each, n in zip(parents, self.widths, strict=True))])
        self.column = np.full(tree.size, -1)
        """For each node, the seat's last betting sequence on the way there, counted within its round."""
        self._last_round = last_round = np.full(tree.size, -1)
        for at, nodes in enumerate(self.nodes):
            own = np.concatenate([tree.children(node) for node in nodes])
            self.column[own], last_round[own] = np.arange(len(own)), at
        for node in np.flatnonzero(self.column < 0)[1:]:
            self.column[node], last_round[node] = (
                self.column[tree.parent[node]],
                last_round[tree.parent[node]],
            )
        starts, leading = [], []
        for at, nodes in enumerate(self.nodes):
            classes = np.arange(len(parents[at]))[:, None]
            starts.append(self._number(at, classes, self.column[tree.first_child[nodes]]))
            leading.append(self.leading(at, nodes))
        self.plex = Treeplex(
            np.concatenate([*starts, self.offsets[-1]], axis=None), np.concatenate(leading, axis=None)
        )

    @property
    def counts(self) -> tuple[int, ...]:
        """The card classes in each round."""
        return tuple(map(len, self.parents))

    def table(self, by_sequence: Array, at: int) -> Array:
        """One round's part of a vector, as a view [card class, betting sequence]."""
        return by_sequence[self.offsets[at] : self.offsets[at + 1]].reshape(-1, self.widths[at])

    def leading(self, at: int, nodes: Array) -> Array:
        """[class of a round, node]: the seat's last sequence on the way to these nodes of that round."""
        within = self._number(at, np.arange(len(self.parents[at]))[:, None], self.column[nodes])
        before = self._number(at - 1, self.parents[at][:, None], self.column[nodes]) if at else 0
        return np.where(self._last_round[nodes] == at, within, before)

    def _number(self, at: int, classes: Array, columns: Array) -> Array:
        return np.asarray(self.offsets[at] + classes * self.widths[at] + columns)
