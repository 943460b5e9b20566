"""Private buckets within each public cluster (Brown et al. 2015, algorithm 1).

The flop's are clustered afresh. A table of the turn's or river's would need a row for each way to pick the
flop from the board, so they are unions of base buckets, and a cluster needs only a small map.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from bot.blueprint.cards import FLOPS
from bot.jit import Array
from bot.poker.cards import CLASSES, HAND_COUNT
from offline.abstraction.flop import cluster_flop
from offline.abstraction.merge import merge_river, merge_turn
from offline.abstraction.public import cluster_public
from offline.parallel.workers import Workers


class Base(NamedTuple):
    """A flat abstraction."""

    arrays: dict[str, Array]
    """Those of its cards file."""
    turn_centroids: Array


def build_hierarchy(
    base: Base, clusters: int, counts: tuple[int, int, int], seed: int, workers: Workers
) -> dict[str, Array]:
    """The arrays of a cards file with `counts` flop, turn and river buckets in each public cluster."""
    public = cluster_public(base.arrays["flop"], clusters, np.random.default_rng([seed, 1]))
    found = workers.map(partial(_cluster_private, base, public, counts, seed), clusters, 1, "Public clusters")
    flop_rows, turn_map, river_map = zip(*found, strict=True)
    flop = np.empty((FLOPS, HAND_COUNT), np.uint16)
    for cluster, rows in enumerate(flop_rows):
        flop[public == cluster] = rows
    return {
        **base.arrays,
        "counts": np.array([CLASSES, *(clusters * count for count in counts)]),
        "flop": flop,
        "public_cluster": public,
        "turn_map": np.array(turn_map),
        "river_map": np.array(river_map),
    }


def _cluster_private(
    base: Base, public: Array, counts: tuple[int, int, int], seed: int, part: slice
) -> list[Array]:
    """One cluster's rows of the flop table, and of the two maps."""
    cluster, arrays = part.start, base.arrays
    flops, rng = np.flatnonzero(public == cluster), np.random.default_rng([seed, 2, cluster])
    turn, turn_centroids = merge_turn(arrays["turn"], base.turn_centroids, flops, counts[1], rng)
    river = merge_river(arrays["river_groups"], arrays["river_centroids"], flops, counts[2], rng)
    flop = cluster_flop(turn[arrays["turn"]], turn_centroids, counts[0], rng, Workers(), flops)
    streets = zip((flop, turn, river), counts, strict=True)
    return [buckets.astype(np.uint16) + cluster * count for buckets, count in streets]
