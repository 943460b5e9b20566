"""`holdem train --ray` on a stand-in for the cluster: checkpoints, lost workers and other numbers of them."""

import json
import signal

import numpy as np
import pytest
import typer
from typer.testing import CliRunner

from bot.blueprint.bundle import load_bundle, load_cards
from bot.blueprint.manifest import read_manifest
from bot.errors import InputError
from offline.cli.train import train
from offline.training import cluster_pipeline as on_cluster
from offline.training import pipeline
from offline.training.checkpoint import CHECKPOINT, read_header, resume
from offline.training.core import dealer
from offline.training.core.recipe import read_recipe
from offline.training.core.trainer import Trainer
from offline.training.distributed import shards
from offline.training.distributed.worker import Worker
from tests.distributed.stand_ins import new_job

ONE_ROUND = "--seconds", "1e-9"


@pytest.fixture(scope="module", autouse=True)
def cards(tmp_path_factory):
    """While it lives, no run unpacks the cards again."""
    recipe, out = new_job(tmp_path_factory.mktemp("cards"))
    return load_cards(out, read_header(out / CHECKPOINT, read_recipe(recipe)).cards)


@pytest.fixture
def job(tmp_path, monkeypatch, cluster):
    monkeypatch.setattr(dealer, "river_buckets", lambda *_: np.zeros((134_459, 1326), np.uint8))
    monkeypatch.setattr(on_cluster, "_BATCHES", 2)
    monkeypatch.setattr(pipeline, "_BATCHES_A_THREAD", 1)
    monkeypatch.setattr(shards, "PIECE_CELLS", 150)
    return new_job(tmp_path)


def run(job, *options, ray=True):
    app, (recipe, out) = typer.Typer(), job
    app.command()(train)
    arguments = [str(recipe), "--out", str(out), *options, *["--ray", "auto"] * ray]
    return CliRunner().invoke(app, arguments, catch_exceptions=False)


def saved(job):
    """The checkpoint, in a trainer that holds everything."""
    recipe = read_recipe(job[0])
    trainer = Trainer(recipe.tree(), recipe.cards.counts, recipe.training)
    resume(job[1] / CHECKPOINT, trainer, recipe)
    return trainer


def files(job):
    return {path.name: path.read_bytes() for path in job[1].rglob("*") if path.is_file()}


def at_call(number, fatal):
    calls = []

    def is_fatal(method):
        calls.extend([method] * (method is fatal))
        return method is fatal and len(calls) == number

    return is_fatal


def test_any_number_of_workers_or_none_exports_the_same_bundle(job, cluster):
    run(job, *ONE_ROUND)
    first = read_manifest(job[1])
    assert [sorted(worker.tables) for worker in cluster.crews[-1].kept] == [[0, 2], [1]]
    assert len(list((job[1] / "checkpoint-shards").iterdir())) == 4
    for options, ray in ((["--workers", "1"], True), (["--workers", "3"], True), ([], False)):
        run(job, "--seconds", "0", *options, ray=ray)
        assert read_manifest(job[1]) == first


@pytest.mark.parametrize("sampling", ["external", "ranges"])
def test_a_run_goes_from_the_cluster_to_one_machine_and_back(job, sampling):
    job = new_job(job[0].parent, sampling)
    before = saved(job)
    for options, ray in (([], True), (["--threads", "1"], False), (["--workers", "3"], True)):
        run(job, *ONE_ROUND, *options, ray=ray)
        after = saved(job)
        assert after.effort.iterations > before.effort.iterations
        assert (after.average >= before.average).all()
        assert after.average.sum() > before.average.sum()
        assert (job[1] / "checkpoint-shards").exists() == ray
        before = after


@pytest.mark.parametrize("ray", [False, True])
def test_a_checkpoint_of_the_first_release_resumes_whole(job, ray):
    path, blank = job[1] / CHECKPOINT, saved(job)
    header = json.loads(read_header(path, read_recipe(job[0])).model_dump_json())
    header["effort"] = {"iterations": 5, "core_seconds": 1.0, "wall_seconds": 1.0}
    average = np.random.default_rng(0).random(blank.layout.cell_count)
    regrets = np.arange(len(average), dtype=np.float32)
    np.savez(path, format_version=1, header=json.dumps(header), regrets=regrets, average=average)
    assert np.array_equal(saved(job).cells["regret"], regrets)
    run(job, "--seconds", "0", ray=ray)
    blueprint = load_bundle(job[1])
    for decision, node in enumerate(np.flatnonzero(blueprint.tree.child_count)):
        rows = blank.layout.table(average, decision)
        assert np.abs(blueprint.table(node) / 255 - rows / rows.sum(axis=1, keepdims=True)).max() < 1 / 255


@pytest.mark.parametrize(("method", "call"), [(Worker.play, 5), (Worker.take, 9), (Worker.export, 2)])
def test_a_lost_worker_changes_nothing_in_the_result(job, cluster, tmp_path, method, call):
    (tmp_path / "calm").mkdir()
    calm = new_job(tmp_path / "calm")
    for each in (calm, calm, job):
        run(each, *ONE_ROUND)
    cluster.is_fatal = at_call(call, method)
    assert "A worker was lost" in run(job, *ONE_ROUND).stderr
    assert np.array_equal(saved(job).cells, saved(calm).cells)
    assert read_manifest(job[1]).strategy == read_manifest(calm[1]).strategy
    assert len(files(job)) == len(files(calm))


def test_a_lost_node_leaves_its_clusters_to_the_others(job, cluster):
    cluster.is_fatal = lambda method: (
        method is Worker.play and len(cluster.alive) == 2 and cluster.alive.pop()
    )
    run(job, *ONE_ROUND)
    assert [sorted(worker.tables) for worker in cluster.crews[-1].kept] == [[0, 1, 2]]
    assert read_manifest(job[1]).effort.iterations > 0


def test_workers_that_keep_dying_end_the_run_and_spare_the_checkpoint(job, cluster):
    run(job, *ONE_ROUND)
    before, cluster.is_fatal = files(job), lambda method: method is Worker.take
    with pytest.raises(InputError, match="lost 4 times in a row"):
        run(job, *ONE_ROUND)
    assert files(job) == before


@pytest.mark.parametrize("signals", [1, 2])
def test_a_stop_saves_once_the_batches_end_and_a_second_saves_nothing(job, cluster, signals):
    is_time = at_call(4, Worker.play)

    def stop(method):
        for _ in range(signals * is_time(method)):
            signal.raise_signal(signal.SIGTERM)

    cluster.is_fatal = stop
    assert run(job, "--seconds", "600").exit_code == 130
    assert (saved(job).effort.iterations > 0) == (signals == 1)


@pytest.mark.parametrize("ray", [False, True])
def test_a_damaged_or_missing_shard_is_named(job, ray):
    run(job, *ONE_ROUND)
    (shard,) = job[1].glob("checkpoint-shards/*-1.cells")
    whole = shard.read_bytes()
    for data, cause in ((whole[:-1], "ends early"), (whole[::-1], "checksum"), (None, "No such file")):
        shard.unlink() if data is None else shard.write_bytes(data)
        with pytest.raises(InputError, match=f"{shard.name}.*{cause}"):
            run(job, "--seconds", "0", ray=ray)


def test_a_dry_run_counts_what_a_real_one_builds(job, cluster):
    before = files(job)
    sizes = json.loads(run(job, "--dry-run", "--json").stdout)
    assert (files(job), cluster.crews) == (before, [])
    run(job, *ONE_ROUND)
    blueprint = load_bundle(job[1])
    rows = sum(len(blueprint.table(node)) for node in np.flatnonzero(blueprint.tree.child_count))
    assert (sizes["information_sets"], sizes["cells"]) == (rows, len(blueprint.probabilities))
    assert sizes["checkpoint_bytes"] == sum(path.stat().st_size for path in job[1].rglob("*.cells"))
    larger, smaller = sizes["worker_bytes"]
    tables = cluster.crews[-1].kept[1].tables[1]
    assert larger - smaller == tables.cells.nbytes + tables.average.nbytes
    assert f"{rows:,}" in run(job, "--dry-run").stdout


@pytest.mark.parametrize("options", [["--dry-run"], []])
def test_a_recipe_that_cannot_fit_is_refused_before_any_work(job, cluster, monkeypatch, options):
    job = job[0], job[1] / "new"
    cluster.alive[1] = cluster.alive[1]._replace(memory=10**8)
    with pytest.raises(InputError, match=r"fit in memory.* on node n1, which has 100 MB"):
        run(job, *options)
    monkeypatch.setattr("shutil.disk_usage", lambda _: type("Usage", (), {"free": 10**6}))
    with pytest.raises(InputError, match="fit on disk"):
        run(job, *options, ray=False)
    monkeypatch.setattr("offline.parallel.placement.available_memory", lambda: 10**8)
    with pytest.raises(InputError, match=r"on this machine.*--ray"):
        run(job, *options, ray=False)
    assert not job[1].exists()
    assert not cluster.crews


def test_a_flat_recipe_gets_one_worker_and_advice(job):
    job[0].write_text("cards = { flop = 2, turn = 2, river = 2 }")
    result = run(job, "--dry-run", "--json")
    assert len(json.loads(result.stdout)["worker_bytes"]) == 1
    assert "cards.public_clusters" in result.stderr


def test_workers_need_a_cluster(job):
    with pytest.raises(InputError, match="--workers needs --ray"):
        run(job, "--workers", "2", ray=False)
