"""Runs range sampling on the same cells as MCCFR."""

from collections.abc import Sequence

import numpy as np

from bot.poker.tree import Tree
from offline.training.core.recipe import TrainingRecipe
from offline.training.core.trainer import Trainer
from offline.training.ranges.walk import Memory, RangeDeals, RangeScratch, RangeStep, iterate_ranges


class RangeTrainer(Trainer):
    """An iteration is one board, walked for each seat."""

    def __init__(self, tree: Tree, bucket_counts: Sequence[int], settings: TrainingRecipe) -> None:
        super().__init__(tree, bucket_counts, settings)
        self.batch = 8

    def _new_scratch(self) -> RangeScratch:
        return RangeScratch.of(self.layout)

    def _learn(self, deals: RangeDeals, iteration: int, scratch: RangeScratch) -> None:
        memory = Memory(self.floats, self.floats, self.floats)
        iterate_ranges(self.layout, memory, deals, range_step(self._settings, iteration), scratch)


def range_step(settings: TrainingRecipe, iteration: int) -> RangeStep:
    # Regrets and the average share one weight. Favouring late play in the average alone wins head to head,
    # but no longer cancels the swings of the current strategy, and is far more exploitable.
    weight = (iteration / 1e4) ** 2
    return RangeStep(*np.array([weight, settings.tremble, settings.always_follow], np.float32))
