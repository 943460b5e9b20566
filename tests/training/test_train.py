"""`holdem train`, from a recipe to a bundle, with a card abstraction built from nothing."""

import json
import shutil
import signal

import numpy as np
import pytest
import typer
from typer.testing import CliRunner

from bot.blueprint.bundle import load_bundle, publish
from bot.blueprint.library import SHIPPED, load_library
from bot.blueprint.manifest import Effort, read_manifest
from bot.errors import InputError
from bot.poker.cards import PREFLOP_NAMES, hand_index
from bot.poker.evaluator import evaluate
from bot.poker.game import BOARD_SIZES
from bot.system.files import sole_writer
from offline.cli.train import train
from offline.parallel.workers import Workers
from offline.training import pipeline
from offline.training.checkpoint import resume
from offline.training.core import dealer
from offline.training.core.recipe import find_recipe, read_recipe
from offline.training.core.trainer import Trainer

RECIPE = """
game = { stack = 1000 }
cards = { flop = 6, turn = 6, river = 6 }
training = { core_seconds = 0.5 }
"""


def run(recipe, out, *options):
    app = typer.Typer()
    app.command()(train)
    return CliRunner().invoke(app, [str(recipe), "--out", str(out), *options], catch_exceptions=False)


def forbid(*_):
    raise AssertionError("the cards were built again")


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    """A folder with a recipe and its bundle. The river's table is slow to fill, so it is filled once."""
    folder, tables, fill = tmp_path_factory.mktemp("train"), [], dealer.river_buckets
    (folder / "short.toml").write_text(RECIPE)

    def fill_once(*arguments):
        if not tables:
            tables.append(fill(*arguments))
        return tables[0]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(dealer, "river_buckets", fill_once)
        result = run(folder / "short.toml", folder / "out", "--json")
        patch.setattr(pipeline, "build_cards", forbid)
        yield folder, result


@pytest.fixture
def job(first, tmp_path):
    folder = shutil.copytree(first[0], tmp_path / "copy")
    return folder / "short.toml", folder / "out"


def test_a_run_reports_its_bundle(first):
    folder, result = first
    report, effort = json.loads(result.stdout), read_manifest(folder / "out").effort
    assert (report["name"], report["iterations"]) == ("short", effort.iterations)
    assert effort.core_seconds >= 0.5
    assert "Training" in result.stderr


def test_the_bundle_has_learnt_to_play_a_short_stack(first):
    blueprint = load_bundle(first[0] / "out")
    facing_all_in = blueprint.table(blueprint.tree.children(0)[-1])
    assert facing_all_in[PREFLOP_NAMES.index("AKo"), 1] > 240
    assert facing_all_in[PREFLOP_NAMES.index("72o"), 0] > 240
    assert np.array_equal(blueprint.preflop_equity, load_bundle(SHIPPED / "limit").preflop_equity)
    assert set(np.unique(blueprint.cards.flop)) == set(np.unique(blueprint.cards.turn)) == set(range(6))


def test_the_trainer_deals_the_buckets_that_the_bot_looks_up(first):
    cards, rng = load_bundle(first[0] / "out").cards, np.random.default_rng(0)
    decks = np.array([rng.permutation(52) for _ in range(100)], np.uint8)
    deals = dealer.HoldemDealer.of(cards, Workers()).read(decks)
    for deck, buckets, edges in zip(decks.tolist(), *deals, strict=True):
        holes = deck[:2], deck[2:4]
        for street, size in enumerate(BOARD_SIZES):
            seen = cards.buckets(tuple(deck[4 : 4 + size]))
            assert buckets[:, street].tolist() == [seen[hand_index(hole)] for hole in holes]
        ranks = np.array([[evaluate([*hole, *deck[4:8], river]) for river in deck[8:]] for hole in holes])
        results = np.sign(ranks[0] - ranks[1])
        assert edges[2:] == pytest.approx([results.mean(), results[0]])


def test_each_streets_edge_is_a_fair_forecast_of_the_next(first):
    deal = dealer.HoldemDealer.of(load_bundle(first[0] / "out").cards, Workers())
    edges = deal(200_000, np.random.default_rng(0)).edges
    assert np.abs(edges.mean(axis=0)).max() < 0.01
    assert np.abs((np.diff(edges) * edges[:, :1]).mean(axis=0)).max() < 0.002


def test_a_finished_run_only_exports_and_seconds_train_on(job):
    recipe, out = job
    before = read_manifest(out)
    run(recipe, out)
    run(recipe, out, "--seconds", "0")
    assert read_manifest(out) == before
    for _ in range(2):
        run(recipe, out, "--seconds", "0.01", "--threads", "1")
        before, earlier = read_manifest(out), before
        assert before.effort.iterations > earlier.effort.iterations
    assert [path.name for path in out.glob("strategy-*")] == [before.strategy.name]


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_keeps_its_work_and_its_goal(job, monkeypatch, request, stop):
    recipe, out = job
    before, plan, run_round = read_manifest(out), read_recipe(recipe), Trainer.run
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, previous))
    monkeypatch.setattr(Trainer, "run", lambda *given: (run_round(*given), signal.raise_signal(stop)))
    iterations = before.effort.iterations
    for _ in range(2):
        assert run(recipe, out, "--seconds", "600").exit_code == 130
        header = resume(out / "checkpoint.npz", Trainer(plan.tree(), plan.cards.counts, plan.training), plan)
        assert header.effort.iterations > iterations
        assert header.goal.ends_at == before.effort.wall_seconds + 600
        iterations = header.effort.iterations
    assert read_manifest(out) == before


def test_a_resumed_run_equals_an_unbroken_one(job, tmp_path, monkeypatch):
    recipe, out = job
    other = shutil.copytree(out, tmp_path / "other")
    # A goal this near ends after one round.
    for _ in range(2):
        run(recipe, out, "--seconds", "1e-9", "--threads", "1")
    run_round = Trainer.run
    monkeypatch.setattr(Trainer, "run", lambda *given: (run_round(*given), run_round(*given)))
    run(recipe, other, "--seconds", "1e-9", "--threads", "1")
    assert read_manifest(other).strategy == read_manifest(out).strategy


def test_another_recipes_checkpoint_is_refused_and_kept(job):
    recipe, out = job
    saved = (out / "checkpoint.npz").read_bytes()
    recipe.write_text(RECIPE.replace("1000", "1100"))
    with pytest.raises(InputError, match=r"another recipe, whose \[game\] differs"):
        run(recipe, out)
    assert (out / "checkpoint.npz").read_bytes() == saved


def test_a_checkpoint_keeps_its_way_of_sampling(job):
    recipe, out = job
    recipe.write_text(RECIPE.replace("0.5", "0.5, sampling = 'ranges'"))
    with pytest.raises(InputError, match=r"whose training\.sampling differs"):
        run(recipe, out)


def test_range_sampling_learns_a_short_stack_too(job):
    recipe, out = job
    (out / "checkpoint.npz").unlink()
    recipe.write_text(RECIPE.replace("0.5", "0.5, sampling = 'ranges'"))
    run(recipe, out)
    blueprint = load_bundle(out)
    facing_all_in = blueprint.table(blueprint.tree.children(0)[-1])
    assert facing_all_in[PREFLOP_NAMES.index("AKo"), 1] > 240
    assert facing_all_in[PREFLOP_NAMES.index("72o"), 0] > 240


def test_a_shipped_name_goes_on_with_the_checkpoint_of_its_earlier_edition(job, tmp_path, monkeypatch):
    recipe, out = job
    (earlier := tmp_path / "earlier" / "1").mkdir(parents=True)
    shutil.copy(recipe, earlier)
    (tmp_path / "short.toml").write_text(RECIPE.replace("1000", "1100"))
    monkeypatch.setattr("offline.training.core.recipe.RECIPES", tmp_path)
    before = read_manifest(out)
    assert "earlier edition" in run("short", out).stderr
    assert read_manifest(out) == before


def test_a_damaged_or_newer_checkpoint_is_refused(job):
    recipe, out = job
    path = out / "checkpoint.npz"
    path.write_bytes(path.read_bytes()[:-100])
    with pytest.raises(InputError, match=r"checkpoint\.npz: damaged"):
        run(recipe, out)
    np.savez(path, format_version=3)
    with pytest.raises(InputError, match="version 3 is newer"):
        run(recipe, out)


def test_cards_are_reused_from_the_folder_and_from_shipped_bundles(job, tmp_path):
    recipe, out = job
    cards = read_manifest(out).cards
    (out / "checkpoint.npz").unlink()
    run(recipe, out, "--seconds", "1e-9")
    assert read_manifest(out).cards == cards
    copied = pipeline._cards_file(read_recipe(find_recipe("limit")).cards, tmp_path / "new", Workers())
    assert copied == read_manifest(SHIPPED / "limit").cards


@pytest.mark.parametrize(
    ("folder", "seconds", "cause"),
    [("short.toml/out", "1", "cannot write"), ("new", "0", "no checkpoint"), ("new", "inf", "finite")],
)
def test_a_run_that_cannot_work_is_refused_before_any_work(job, folder, seconds, cause):
    recipe, _ = job
    with pytest.raises(InputError, match=cause):
        run(recipe, recipe.parent / folder, "--seconds", seconds)


def test_a_bundle_without_a_checkpoint_is_kept_even_by_a_run_that_was_interrupted(job, monkeypatch):
    recipe, out = job
    run(recipe, out, "--seconds", "1e-9")
    # The new run outgrows it, so that nothing but the checkpoint's word tells it from an export.
    old = read_manifest(out).model_copy(update={"effort": Effort(iterations=1)})
    publish(out, old)
    (out / "checkpoint.npz").unlink()
    with monkeypatch.context() as patch:
        patch.setattr(Trainer, "run", lambda *_: signal.raise_signal(signal.SIGTERM))
        assert run(recipe, out, "--seconds", "1e-9").exit_code == 130
    assert read_manifest(out) == old
    for _ in range(2):
        run(recipe, out, "--seconds", "1e-9")
    assert [path.name for path in out.glob("old-*")] == ["old-1"]
    assert read_manifest(out / "old-1" / "bundle") == old != read_manifest(out)
    assert load_bundle(out / "old-1" / "bundle").name == "short"
    assert len(load_library(out).blueprints) == len(load_library(out.parent).blueprints) == 1


@pytest.mark.parametrize("overwrite", [[], ["--overwrite"]])
def test_another_manifest_is_kept_beside_a_checkpoint_too(job, overwrite):
    recipe, out = job
    (out / "manifest.json").write_text('{"name": "my web app"}')
    run(recipe, out, *overwrite)
    kept = [path.read_text() for path in out.glob("old-*/bundle/manifest.json")]
    assert kept == ([] if overwrite else ['{"name": "my web app"}'])
    assert load_bundle(out).name == "short"


def test_a_folder_has_one_run_at_a_time(job):
    recipe, out = job
    with sole_writer(out / "checkpoint.npz"), pytest.raises(InputError, match="in use by another run"):
        run(recipe, out)
