"""The head: it owns the first street's tables, and makes both passes over them."""

import math
from typing import NamedTuple

import numpy as np

from bot.jit import Array
from offline.training.core.mccfr import Step, Walk
from offline.training.core.recipe import TrainingRecipe
from offline.training.core.scratch import DEALS_AT_ONCE, Scratch
from offline.training.core.trainer import Trainer
from offline.training.distributed.dealers import SplitDealer
from offline.training.distributed.duties import Duties
from offline.training.distributed.passes import LINE, first_pass, second_pass
from offline.training.distributed.shards import HEAD, Sharding

_FIRST_DEALS, _STALENESS = 16, 0.05
_ROOM_FOR_A_DEAL = 128
"""Outcomes, on average. A batch that needs more is cut short."""


class Batch(NamedTuple):
    """The head's message to every worker."""

    done: int
    """The iterations before it."""
    step: Step
    holes: Array
    lines: Array

    @property
    def deals(self) -> int:
        return len(self.holes)


class Tape(NamedTuple):
    """What a first pass leaves for the second."""

    walk: Walk
    own: int
    results: Array


class Head:
    def __init__(self, sharding: Sharding, settings: TrainingRecipe, duties: Duties) -> None:
        self.tables = Trainer(sharding.tree, sharding.shard_counts(HEAD), settings)
        self._settings, self._duties, self._buckets = settings, duties, sharding.counts[0]
        self._prune_below = -settings.prune_below * int(sharding.tree.spent.max())
        widest_walk = 2 * DEALS_AT_ONCE * sum(sharding.widths[:2])
        self._room = 1 + widest_walk + _ROOM_FOR_A_DEAL * duties.most_deals
        self._spare: list[Scratch] = []

    def batch_deals(self, done: int) -> int:
        """The head's strategy stands still during a batch, which is harmless while the regrets move by less
        than their own noise. That grows with the root of the deals that each bucket has had."""
        buckets = self._buckets
        each = max(_FIRST_DEALS, _STALENESS * math.sqrt(done / (self._duties.boards * buckets)))
        return min(self._duties.most_deals, round(buckets * each))

    def begin(self, dealer: SplitDealer, done: int, count: int) -> tuple[Batch, Tape]:
        """The first pass over at most `count` deals."""
        settings, boards, layout = self._settings, self._duties.boards, self.tables.layout
        rng = np.random.default_rng([settings.seed, done])
        # Each board is an iteration, weighted as in Trainer, so that either can resume the other's tables.
        weight = (done + count * boards) / 1e6
        step = Step(*np.array([weight * boards, weight * self._prune_below, settings.tremble], "f4"))
        scratch = self._spare.pop() if self._spare else self._new_scratch()
        scratch.random[0] = rng.integers(2**63)
        walk, (holes, deals) = Walk(layout.nodes, self.tables.cells, step, scratch), dealer.holes(count, rng)
        lines, results = np.empty(self._room, LINE), np.empty(self._room, np.uint32)
        dealt, found, own = first_pass(walk, layout, deals, lines, results)
        return Batch(done, step, holes[:dealt], lines[:found]), Tape(walk, own, results)

    def finish(self, tape: Tape, values: Array) -> None:
        """The second pass, given each line's value over all clusters."""
        second_pass(*tape, values)
        self._spare.append(tape.walk.scratch)

    def _new_scratch(self) -> Scratch:
        usual = Scratch.of(self.tables.layout)
        visits, outcomes = (np.zeros(self._room, each.dtype) for each in (usual.visits, usual.outcomes))
        return usual._replace(visits=visits, outcomes=outcomes)
