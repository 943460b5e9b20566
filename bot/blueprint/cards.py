"""A card abstraction: which bucket each hand is in, on any board."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from bot.blueprint.distance import nearest
from bot.blueprint.river import GROUPS, river_equities
from bot.jit import Array
from bot.poker.cards import CLASSES, HAND_COUNT, PREFLOP_CLASS, live_hands
from bot.poker.game import BOARD_SIZES
from bot.poker.isomorphism import RENAMED_HAND, board_index

FLOPS, _TURNS = 1755, 16432
MAX_BUCKETS = 32_767
"""On one street, over all public clusters."""

_CACHED_BOARDS = 1024


class CardAbstraction:
    """The arrays of a cards file. ValueError if they do not fit together.

    Each flop is in a public cluster, which owns one run of buckets on every street after the preflop. A
    flat abstraction has one cluster, and its maps change nothing.
    """

    def __init__(self, arrays: Mapping[str, Array]) -> None:
        self._arrays = dict(arrays)
        self.counts: tuple[int, ...] = tuple(arrays["counts"].tolist())
        """How many buckets each street has, over all public clusters."""
        if len(self.counts) != 4 or not all(0 < count <= MAX_BUCKETS for count in self.counts):
            raise ValueError(f"array 'counts' must hold four numbers from 1 to {MAX_BUCKETS}")
        self.preflop_equity = arrays["preflop_equity"]
        self.flop = arrays["flop"]
        """Buckets by suit-distinct board, then by hand."""
        self.turn = arrays["turn"]
        """Base buckets, likewise. The river's are those of the nearest centroids."""
        self.river_centroids, self.river_groups = arrays["river_centroids"], arrays["river_groups"]
        hierarchy = arrays if "public_cluster" in arrays else _one_cluster(*self.counts[2:])
        self.public_cluster = hierarchy["public_cluster"]
        """By suit-distinct flop."""
        self.turn_map, self.river_map = hierarchy["turn_map"], hierarchy["river_map"]
        """Buckets by public cluster, then by base bucket."""
        self._check()
        self.buckets = lru_cache(_CACHED_BOARDS)(self._buckets)
        self.used_buckets = lru_cache(_CACHED_BOARDS // 8)(self._used_buckets)

    def __reduce__(self) -> tuple[Any, ...]:
        return CardAbstraction, (self._arrays,)

    @property
    def format_version(self) -> int:
        """The oldest bundle format that can hold it."""
        return 2 if "public_cluster" in self._arrays or max(self.counts[2:]) > 256 else 1

    def _buckets(self, board: tuple[int, ...]) -> Array:
        if len(board) not in BOARD_SIZES:
            raise ValueError(f"a board has 0, 3, 4 or 5 cards, not {len(board)}")
        found = self._after_preflop(board) if board else PREFLOP_CLASS
        buckets: Array = (found * live_hands(board)).astype(np.int16)
        buckets.flags.writeable = False
        return buckets

    def _used_buckets(self, board: tuple[int, ...]) -> tuple[Array, Array]:
        """Those that occur on the board, and each hand's place among them."""
        buckets = self.buckets(board).astype(np.intp)
        used = np.flatnonzero(np.bincount(buckets) > 0)
        places = np.empty(used[-1] + 1, np.intp)
        places[used] = np.arange(len(used))
        return used, places.take(buckets)

    def _after_preflop(self, board: tuple[int, ...]) -> Array:
        flop, renaming = board_index(board[:3])
        if len(board) == 3:
            return np.asarray(self.flop[flop].take(RENAMED_HAND[renaming]))
        cluster = self.public_cluster[flop]
        if len(board) == 4:
            turn, renaming = board_index(board)
            return np.asarray(self.turn_map[cluster].take(self.turn[turn].take(RENAMED_HAND[renaming])))
        features, _ = river_equities(np.array(board, np.int64), self.river_groups)
        return np.asarray(self.river_map[cluster].take(nearest(features, self.river_centroids)[0]))

    def _check(self) -> None:
        # Kernels index with these numbers and check no bounds.
        classes, flop, turn, river = self.counts
        (clusters, base_turn), (_, base_river) = self.turn_map.shape, self.river_map.shape
        for name, shape, limit in (
            ("flop", (FLOPS, HAND_COUNT), flop),
            ("turn", (_TURNS, HAND_COUNT), base_turn),
            ("river_centroids", (base_river, GROUPS), 256),
            ("river_groups", (HAND_COUNT,), GROUPS),
            ("public_cluster", (FLOPS,), clusters),
            ("turn_map", (clusters, base_turn), turn),
            ("river_map", (clusters, base_river), river),
        ):
            array = getattr(self, name)
            if array.shape != shape or array.dtype.kind != "u" or array.max() >= limit:
                raise ValueError(f"array {name!r} has the wrong shape, type or range")
        for name, owners, count in (
            ("flop", self.public_cluster, flop),
            ("turn_map", np.arange(clusters), turn),
            ("river_map", np.arange(clusters), river),
        ):
            rows = getattr(self, name)
            ends = np.array([rows.min(axis=1), rows.max(axis=1)], np.int64)
            if count % clusters or (ends // (count // clusters) != owners).any():
                raise ValueError(f"array {name!r} has buckets outside their public cluster")
        if classes != CLASSES or self.preflop_equity.shape != (CLASSES, CLASSES):
            raise ValueError(f"there must be {CLASSES} preflop classes")


def _one_cluster(turn: int, river: int) -> dict[str, Array]:
    return {
        "public_cluster": np.zeros(FLOPS, np.uint16),
        "turn_map": np.arange(turn, dtype=np.uint16)[None],
        "river_map": np.arange(river, dtype=np.uint16)[None],
    }
