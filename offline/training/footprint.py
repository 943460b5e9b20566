"""What a recipe needs in memory and on disk, worked out before any of it is built."""

import shutil
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from bot.blueprint.cards import FLOPS
from bot.errors import InputError
from bot.poker.cards import HAND_COUNT
from bot.poker.tree import DECISION
from offline.parallel.placement import Node, Seat
from offline.training.checkpoint import CHECKPOINT
from offline.training.core.recipe import Recipe
from offline.training.distributed.duties import Duties
from offline.training.distributed.shards import HEAD, SAVED_CELL, Sharding

CELL_BYTES = 16
_MAX_CELLS = 2**32 - 1
_PROCESS_BYTES = 300 * 10**6
"""Python, the kernels and their working memory."""

_TURNS, _RIVERS = 16_432, 134_459


@dataclass(frozen=True)
class Footprint:
    """Sizes are in bytes. Without seats, one process holds everything."""

    recipe: Recipe
    sharding: Sharding
    seats: Sequence[Seat] = ()

    @classmethod
    def of(cls, recipe: Recipe) -> "Footprint":
        return cls(recipe, Sharding.of(recipe.tree(), recipe.cards.counts, recipe.cards.public_clusters))

    @property
    def information_sets(self) -> int:
        tree = self.sharding.tree
        return int(np.take(self.sharding.counts, tree.street[tree.kind == DECISION]).sum())

    @property
    def cells(self) -> int:
        return sum(map(self.sharding.cell_count, self.sharding.shards))

    @property
    def checkpoint(self) -> int:
        return SAVED_CELL.itemsize * self.cells

    @property
    def bundle(self) -> int:
        """Before compression, which is also what it takes in a server's memory."""
        tree = sum(column.nbytes for column in self.sharding.tree)
        return self.cells + tree + self._card_tables(0)

    @property
    def head_memory(self) -> int:
        held = self.sharding.cell_count(HEAD) if self.seats else self.cells
        # The export holds the finished strategy twice, and the card tables are put together from parts.
        return CELL_BYTES * held + 2 * self.cells + 2 * self._card_tables(_RIVERS) + _PROCESS_BYTES

    @property
    def worker_memory(self) -> list[int]:
        duties = Duties(self.sharding.clusters, tuple(seat.threads for seat in self.seats))
        cluster = self.sharding.cell_count(0)
        rest = 2 * cluster + 2 * self._card_tables(_RIVERS) + _PROCESS_BYTES
        return [CELL_BYTES * cluster * len(duties.owned(worker)) + rest for worker in range(len(self.seats))]

    def require_room(self, here: Node, out: Path | None) -> None:
        """InputError unless every node has the memory, and a new run's folder has the disk space."""
        needs = Counter({next((s.node for s in self.seats if s.node.is_here), here): self.head_memory})
        for seat, memory in zip(self.seats, self.worker_memory, strict=True):
            needs[seat.node] += memory
        for node, need in needs.items():
            if need > node.memory:
                where = "this machine" if node.is_here else f"node {node.id[:16]}"
                raise InputError(
                    f"the recipe does not fit in memory: it needs {in_units(need)} on {where}, "
                    f"which has {in_units(node.memory)}: {self._advice}"
                )
        held = max(map(self.sharding.cell_count, (HEAD, 0))) if self.seats else self.cells
        if held > _MAX_CELLS:
            raise InputError(f"one table would have {held:,} cells, and holds {_MAX_CELLS:,}: {self._advice}")
        if out is not None and not (out / CHECKPOINT).is_file():
            self._require_disk(out)

    def _require_disk(self, out: Path) -> None:
        existing = next(folder for folder in (out.absolute(), *out.absolute().parents) if folder.exists())
        need, free = 2 * self.checkpoint + self.bundle, shutil.disk_usage(existing).free
        if need > free:
            raise InputError(
                f"the recipe does not fit on disk: two checkpoints and the bundle need {in_units(need)} "
                f"in {out}, which has {in_units(free)} free"
            )

    @property
    def _advice(self) -> str:
        if self.sharding.clusters == 1:
            return "use fewer sizes or buckets, or set cards.public_clusters and train with --ray"
        if not self.seats:
            return "use fewer sizes or buckets, or train across machines with --ray"
        return "use fewer sizes or buckets, or more or larger machines"

    def _card_tables(self, rivers: int) -> int:
        cards = self.recipe.cards
        turn, river = (1 + (cards.public_clusters > 1 or count > 256) for count in (cards.turn, cards.river))
        return HAND_COUNT * (2 * FLOPS + turn * _TURNS + river * rivers)


def in_units(size: int) -> str:
    """
    >>> in_units(45_600_000), in_units(1_234_500_000_000)
    ('46 MB', '1,234.5 GB')
    """
    return f"{size / 1e9:,.1f} GB" if size >= 1e9 else f"{size / 1e6:,.0f} MB"
