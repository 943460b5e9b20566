"""The one test that starts Ray. It runs this file as a script, in a namespace that has no route out."""

import json
import os
import subprocess
import sys
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pytest
from rich.progress import Progress

from benchmarks.helpers import ray_sandbox
from bot.blueprint.bundle import load_bundle
from bot.blueprint.manifest import read_manifest
from bot.poker.cards import HAND_COUNT, PREFLOP_NAMES
from offline.abstraction import river
from offline.parallel.cluster import connect
from offline.parallel.placement import place
from offline.parallel.spread import workers_at
from offline.training.core import dealer
from offline.values.jobs import turn_job
from offline.values.recipe import Solves
from offline.values.shards import make_shards, read_shard
from tests.distributed.stand_ins import new_job


def test_two_nodes_outlive_a_killed_worker_and_keep_to_loopback(tmp_path):
    if obstacle := ray_sandbox.obstacle() if find_spec("ray") else "it is not installed":
        stop = pytest.fail if os.environ.get("REQUIRE_NAMESPACES") else pytest.skip
        stop(f"Ray cannot start in a network namespace here: {obstacle}")
    recipe, out = new_job(tmp_path)
    command = ray_sandbox.sandboxed(sys.executable, "-m", "tests.distributed.test_ray", recipe, out)
    script = subprocess.run(
        command, capture_output=True, text=True, timeout=600, cwd=Path(__file__).parents[2]
    )
    assert script.returncode == 0, script.stderr
    seen = json.loads(script.stdout.splitlines()[-1])
    assert seen["log"].count("Workers: 2") == 2
    assert seen["log"].count("A worker was lost") == 1
    assert (seen["listening"], seen["attempts_to_leave"]) == (["127.0.0.1"], 0)
    assert seen["blas_threads"] == ["1", "1"]
    assert seen["counts_object_store"]
    assert seen["spread_turns"] == seen["own_turns"]
    assert read_manifest(out).effort.iterations > 0
    blueprint = load_bundle(out)
    facing_all_in = blueprint.table(blueprint.tree.children(0)[-1])
    assert facing_all_in[PREFLOP_NAMES.index("AKo"), 1] > 200
    assert facing_all_in[PREFLOP_NAMES.index("72o"), 0] > 200


def inspect_nodes(address):
    import ray

    with connect(address) as cluster, cluster.hire(place(cluster.nodes(), 2)) as crew:
        crew.install(int)
        replies = crew.call_all(lambda _: os.environ.get("OPENBLAS_NUM_THREADS"))
        store = sum(node.memory for node in cluster.nodes()) - ray.cluster_resources()["memory"]
        return {"blas_threads": [each.result() for each in replies], "counts_object_store": store > 1.9e9}


def solve_turns(address, folder):
    job, found = partial(turn_job, Solves(hands=30), None), {}
    for name, where in (("own_turns", None), ("spread_turns", address)):
        with workers_at(where, 1, Progress(disable=True)) as workers:
            make_shards([folder / f"{name}.npz"], job, 2, (1,), workers, "")
        found[name] = read_shard(folder / f"{name}.npz")[0]["error"].round(6).tolist()
    return found


def few_rivers(*arguments):
    """The whole table takes long to fill, and no check here depends on its rows."""
    boards = river.canonical_boards(5)
    with patch.object(river, "canonical_boards", lambda _: boards[:2000]):
        return np.resize(river.river_buckets(*arguments), (len(boards), HAND_COUNT))


if __name__ == "__main__":
    os.environ.pop("OPENBLAS_NUM_THREADS", None)
    # By default Ray's workers give way to every other process, and so to the other tests.
    os.environ["RAY_worker_niceness"] = "0"  # noqa: SIM112
    with ray_sandbox.two_nodes() as address, patch.object(dealer, "river_buckets", few_rivers):
        seen = inspect_nodes(address)
        seen["log"] = ray_sandbox.train_and_kill(*map(Path, sys.argv[1:]), address, seconds=1e-9)
        seen |= solve_turns(address, Path(sys.argv[2]))
        seen["listening"] = sorted(ray_sandbox.listening_addresses())
    print(json.dumps(seen | {"attempts_to_leave": ray_sandbox.attempts_to_leave()}))
