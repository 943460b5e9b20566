"""Asking a network about situations from Python. A solve does the same from inside its kernel."""

import numpy as np

from bot.endgame.values.features import FEATURES, allocate_features, find_features
from bot.endgame.values.lanes import PAIR
from bot.endgame.values.network import Network, allocate_layers, predict
from bot.endgame.values.run_outs import RunOuts
from bot.jit import Array
from bot.jit.vector import LANES


class Situations:
    """Up to eight on one board. Results are indexed by situation, side and class."""

    def __init__(self, run_outs: RunOuts, ranges: Array, depths: Array, sample: slice = slice(None)) -> None:
        """`ranges` is indexed by situation, side and hand. `sample` picks the run-outs to average over."""
        self._count, self._classes, tables = len(ranges), run_outs.class_count, run_outs.tables
        listed = ranges[:, :, run_outs.hands]
        pairs, padded = np.zeros((len(run_outs.hands), 2, LANES), np.float32), np.zeros(LANES, np.float32)
        pairs[..., : len(ranges)] = (listed / np.maximum(listed.sum(axis=2, keepdims=True), 1e-30)).T
        padded[: len(ranges)] = depths
        first, end, _ = sample.indices(len(tables.levels))
        self._work = allocate_features(tables, 1)
        find_features(tables, pairs.reshape(-1, PAIR), padded, first, end - first, self._work, 0)

    @property
    def features(self) -> Array:
        return self._work.means.reshape(self._classes, FEATURES, 2, LANES).transpose(3, 2, 0, 1)[
            : self._count
        ]

    @property
    def weights(self) -> Array:
        return self._unpaired(self._work.weights)

    def excess(self, network: Network) -> Array:
        pairs = np.empty((self._classes, PAIR), np.float32)
        predict(network, self._work, allocate_layers(network, 1), 0, pairs)
        return self._unpaired(pairs)

    def _unpaired(self, pairs: Array) -> Array:
        return pairs.reshape(self._classes, 2, LANES).T[: self._count]
