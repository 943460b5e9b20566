"""A small game under a card abstraction, and its plans in a finer one."""

import numpy as np

from offline.lab.core.chance import Chance
from offline.lab.core.classes import Classes
from offline.lab.core.games import OrderedGame
from offline.lab.core.sequence_form import Profile, SequenceGame
from offline.parallel.workers import Workers


class AbstractGame(SequenceGame):
    def __init__(
        self, game: OrderedGame, first: Classes, second: Classes | None = None, workers: Workers | None = None
    ) -> None:
        """Each seat sees only its classes. By default the second sees as the first does."""
        self.classes = first, second or first
        super().__init__(game.tree(), Chance.of(game, *self.classes), workers)

    def played_in(self, finer: "AbstractGame", plans: Profile) -> Profile:
        """The same play, in a game whose classes each lie within one of ours."""
        refined = []
        for seat, plan, own, fine in zip(self.seats, plans, self.classes, finer.classes, strict=True):
            tables = (seat.table(plan, at)[fine.pick(at, labels)] for at, labels in enumerate(own.labels))
            refined.append(np.concatenate([1.0, *tables], axis=None))
        return refined
