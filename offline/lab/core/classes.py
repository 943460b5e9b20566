"""A card abstraction of a small game: the class of each view, in each round."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bot.jit import Array
from offline.lab.core.games import OrderedGame


class Classes(NamedTuple):
    """Views of one class were of one class in every earlier round too, so a player forgets nothing."""

    labels: tuple[Array, ...]
    """For each round, an array over its views. Those that hold a card twice have -1."""

    @classmethod
    def of(cls, game: OrderedGame, keys: Sequence[Array]) -> "Classes":
        """Views share a class when their keys have been equal in every round so far."""
        labels: list[Array] = [np.zeros((), np.int64)]
        for cards, key in enumerate(keys, 1):
            possible = game.possible(cards)
            parents = np.broadcast_to(labels[-1][..., None], possible.shape)[possible]
            kinds = np.unique(np.broadcast_to(key, possible.shape)[possible], return_inverse=True)[1]
            labels.append(np.full(possible.shape, -1))
            labels[-1][possible] = np.unique(parents * len(kinds) + kinds, return_inverse=True)[1]
        return cls(tuple(labels[1:]))

    @classmethod
    def every_view(cls, game: OrderedGame) -> "Classes":
        """No abstraction at all."""
        return cls.of(game, [np.arange(game.deck)] * game.rounds)

    @classmethod
    def by_rank(cls, game: OrderedGame, suits: int) -> "Classes":
        return cls.of(game, [np.arange(game.deck) // suits] * game.rounds)

    @property
    def counts(self) -> tuple[int, ...]:
        return tuple(int(labels.max()) + 1 for labels in self.labels)

    def parents(self) -> tuple[Array, ...]:
        """For each round, each class's class in the round before. The first round's are all 0."""
        earlier = (np.zeros((), np.int64), *self.labels)
        return tuple(self.pick(at, earlier[at][..., None]) for at in range(len(self.labels)))

    def sizes(self, at: int) -> Array:
        """How many views each class of a round holds. They are all equally likely."""
        return np.bincount(self.labels[at].ravel() + 1)[1:]

    def pick(self, at: int, by_view: Array) -> Array:
        """For each class of a round, the value that its views share."""
        labels, picked = self.labels[at], np.zeros(self.counts[at], by_view.dtype)
        picked[labels[labels >= 0]] = np.broadcast_to(by_view, labels.shape)[labels >= 0]
        return picked

    def refines(self, coarser: "Classes") -> bool:
        """Whether each of these classes lies within one of those."""
        return all(
            (self.pick(at, theirs)[own] == theirs)[own >= 0].all()
            for at, (own, theirs) in enumerate(zip(self.labels, coarser.labels, strict=True))
        )

    def merged(self, game: OrderedGame, groups: Sequence[Array]) -> "Classes":
        """Coarser classes, from a group for each class of each round."""
        return Classes.of(game, [group[labels] for group, labels in zip(groups, self.labels, strict=True)])
