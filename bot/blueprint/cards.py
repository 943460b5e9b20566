"""A card abstraction: which bucket each hand is in, on any board."""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from bot.blueprint.distance import nearest
from bot.blueprint.river import GROUPS, river_equities
from bot.jit import Array
from bot.poker.cards import HAND_COUNT, PREFLOP_CLASS, PREFLOP_NAMES, live_hands
from bot.poker.game import BOARD_SIZES
from bot.poker.isomorphism import RENAMED_HAND, board_index

CLASSES = len(PREFLOP_NAMES)
_FLOPS, _TURNS = 1755, 16432
_CACHED_BOARDS = 1024


class CardAbstraction:
    """The arrays of a cards file. ValueError if they do not fit together."""

    def __init__(self, arrays: Mapping[str, Array]) -> None:
        self.flop, self.turn = arrays["flop"], arrays["turn"]
        """Buckets by suit-distinct board, then by hand."""
        self.river_centroids, self.river_groups = arrays["river_centroids"], arrays["river_groups"]
        self.preflop_equity = arrays["preflop_equity"]
        self.counts: tuple[int, ...] = tuple(arrays["counts"].tolist())
        """How many buckets each street has."""
        self._check()
        self.buckets = lru_cache(_CACHED_BOARDS)(self._buckets)

    def _buckets(self, board: tuple[int, ...]) -> Array:
        if len(board) not in BOARD_SIZES:
            raise ValueError(f"a board has 0, 3, 4 or 5 cards, not {len(board)}")
        if not board:
            found = PREFLOP_CLASS
        elif len(board) == 5:
            features, _ = river_equities(np.array(board, np.int64), self.river_groups)
            found, _ = nearest(features, self.river_centroids)
        else:
            index, renaming = board_index(board)
            found = (self.flop if len(board) == 3 else self.turn)[index, RENAMED_HAND[renaming]]
        buckets: Array = (found * live_hands(board)).astype(np.int16)
        buckets.flags.writeable = False
        return buckets

    def _check(self) -> None:
        # Kernels index with these numbers and check no bounds.
        classes, flop, turn, river = self.counts
        for name, array, shape, limit in (
            ("flop", self.flop, (_FLOPS, HAND_COUNT), flop),
            ("turn", self.turn, (_TURNS, HAND_COUNT), turn),
            ("river_centroids", self.river_centroids, (river, GROUPS), 256),
            ("river_groups", self.river_groups, (HAND_COUNT,), GROUPS),
        ):
            if array.shape != shape or array.dtype.kind != "u" or array.max() >= limit:
                raise ValueError(f"array {name!r} has the wrong shape, type or range")
        if classes != CLASSES or self.preflop_equity.shape != (CLASSES, CLASSES):
            raise ValueError(f"there must be {CLASSES} preflop classes")
