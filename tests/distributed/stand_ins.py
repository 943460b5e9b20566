"""A cluster without Ray, and hierarchical cards that take no time to build."""

import pickle
from contextlib import contextmanager
from functools import cache

import numpy as np

from bot.blueprint.bundle import load_bundle, pack, write_arrays
from bot.blueprint.library import SHIPPED
from bot.blueprint.manifest import Effort
from bot.poker.cards import HAND_COUNT, PREFLOP_CLASS
from offline.parallel.crew import InProcessCrew, WorkerLostError
from offline.parallel.placement import Node
from offline.training.checkpoint import CHECKPOINT, Header, save_shards
from offline.training.core.recipe import read_recipe

RECIPE = """
game = { stack = 1000 }
cards = { public_clusters = 3, flop = 2, turn = 2, river = 2 }
"""

PUBLIC_CLUSTER = np.digitize(np.arange(1755), [1, 500]).astype(np.uint16)
"""Cluster 0 is one suit-distinct flop, which hole cards can rule out."""


@cache
def packed_cards():
    shipped = load_bundle(SHIPPED / "limit").cards
    is_strong = shipped.preflop_equity.mean(axis=1)[PREFLOP_CLASS] > 0.5
    buckets = np.arange(6, dtype=np.uint16).reshape(3, 2)
    arrays = {
        "counts": np.array([169, 6, 6, 6]),
        "preflop_equity": shipped.preflop_equity,
        "flop": 2 * PUBLIC_CLUSTER[:, None] + is_strong.astype(np.uint16),
        "turn": np.broadcast_to(is_strong.astype(np.uint8), (16432, HAND_COUNT)).copy(),
        "river_groups": shipped.river_groups,
        "river_centroids": shipped.river_centroids[[0, -1]],
    }
    return pack({**arrays, "public_cluster": PUBLIC_CLUSTER, "turn_map": buckets, "river_map": buckets})


def new_job(folder, sampling="external"):
    """A recipe, and an output folder that holds its cards and an untrained checkpoint."""
    path, out = folder / "split.toml", folder / "out"
    path.write_text(f"{RECIPE}training = {{ sampling = '{sampling}' }}")
    cards = write_arrays(out, "cards", packed_cards())
    header = Header(recipe=read_recipe(path).model_dump(), cards=cards, effort=Effort(), goal=None)
    save_shards(out / CHECKPOINT, range(0), None, header)
    return path, out


class StandInCluster:
    """Calls are pickled as on a real one. A worker dies at each call that `is_fatal(method)`."""

    def __init__(self, nodes=2, memory=10**10):
        self.alive = [Node(f"n{number}", 1, memory) for number in range(nodes)]
        self.crews = []
        self.is_fatal = lambda method: False

    def nodes(self):
        return list(self.alive)

    @contextmanager
    def hire(self, seats):
        self.crews.append(_MortalCrew([seat.threads for seat in seats], self))
        yield self.crews[-1]


class _MortalCrew(InProcessCrew):
    def __init__(self, threads, cluster):
        super().__init__(threads)
        self._cluster, self._dead = cluster, set()

    def call(self, worker, method, *arguments):
        if worker in self._dead or self._cluster.is_fatal(method):
            self._dead.add(worker)
            return _Lost()
        if method.__name__ != "take_dealer":
            method, arguments = pickle.loads(pickle.dumps((method, arguments)))
        return super().call(worker, method, *arguments)


class _Lost:
    def result(self):
        raise WorkerLostError("killed")
