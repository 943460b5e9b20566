"""`holdem train` with the recipe of a value model."""

import json
import shutil

import numpy as np
import pytest
import typer
from typer.testing import CliRunner

from bot.endgame.values.features import SCALE
from bot.endgame.values.model import MODEL, load_model, load_models
from bot.endgame.values.run_outs import RunOuts
from bot.endgame.values.situations import Situations
from bot.errors import InputError
from bot.formats.ranges import parse_range
from bot.poker.cards import live_hands, parse_cards, unblocked_weight
from offline.cli.train import train
from offline.training.core.recipe import find_recipe
from offline.values import flop_starts, learning, pipeline
from offline.values.examples import Examples, mean_over_turns, turn_examples
from offline.values.jobs import turn_job
from offline.values.ranges import thinned
from offline.values.recipe import read_value_recipe
from offline.values.turns import Turn

RECIPE = """
values = { hands = 30 }
[learning]
rounds = [50, 50]
flops = 2
turn = { widths = [8, 8, 8, 8], steps = 200 }
flop = { widths = [8, 8, 8, 8], steps = 20 }
"""


def run(folder, *options, recipe=RECIPE):
    (folder / "mine.toml").write_text(recipe)
    app = typer.Typer()
    app.command()(train)
    arguments = [str(folder / "mine.toml"), "--out", str(folder / "model"), "--json", *options]
    return json.loads(CliRunner().invoke(app, arguments, catch_exceptions=False).stdout)


@pytest.fixture(scope="module")
def trained(tmp_path_factory):
    folder = tmp_path_factory.mktemp("values")
    return folder, run(folder)


@pytest.fixture
def copy(trained, tmp_path):
    return shutil.copytree(trained[0], tmp_path / "copy")


def test_a_recipe_gives_a_model(trained):
    folder, result = trained
    assert result["situations"] == 100
    assert 0 < result["turn_error"] < 0.3
    assert load_model(folder / "model").flop.first.shape[0] == 8


def test_a_killed_run_makes_only_what_is_missing_and_ends_the_same(copy, monkeypatch):
    data, before = copy / "model" / pipeline.DATA, load_model(copy / "model")
    lost, kept = data / "turns-1-00000.npz", data / "turns-0-00000.npz"
    for path in (lost, data / "round-2" / MODEL, copy / "model" / MODEL):
        path.unlink()
    written, shares = kept.stat().st_mtime_ns, np.load(kept)["shares"]
    run(copy, "--threads", "1")
    assert kept.stat().st_mtime_ns == written
    assert not np.array_equal(np.load(lost)["shares"], shares)
    assert all(map(np.array_equal, load_model(copy / "model").flop, before.flop))


def test_flop_starts_add_the_preflops_tables_and_keep_the_networks(copy, monkeypatch):
    before = load_model(copy / "model")
    monkeypatch.setattr(flop_starts, "_ITERATIONS", 1)
    monkeypatch.setattr(learning, "fit", None)
    run(copy, recipe=RECIPE + "flop_starts = 50")
    after = load_model(copy / "model")
    assert before.preflop is None
    assert 0 < np.abs(after.preflop.at(10)).mean() < 0.5
    assert all(map(np.array_equal, after.flop, before.flop))
    run(copy, recipe=RECIPE + "flop_starts = 50")
    assert [path.name for path in (copy / "model").glob("old-*")] == ["old-1"]
    assert load_model(copy / "model" / "old-1" / "model").preflop is None
    assert len(load_models(copy / "model")) == 1


def test_solves_of_another_recipe_are_not_mixed_in(copy):
    with pytest.raises(InputError, match=r"another \[values\] table"):
        run(copy, recipe=RECIPE.replace("hands = 30", "hands = 31"))


def test_a_damaged_shard_is_named(copy):
    (copy / "model" / pipeline.DATA / "turns-0-00000.npz").write_bytes(b"PK")
    with pytest.raises(InputError, match=r"turns-0-00000\.npz: damaged.*Delete it"):
        run(copy, recipe=RECIPE.replace("steps = 200", "steps = 201"))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("[50, 50]", "[70]", "rounds.0: .*multiple of 50"),
        ("[8, 8, 8, 8]", "[8, 8, 8, 7]", "widths.3: .*multiple of 4"),
        ("hands = 30", 'betting = "limit", turn = [[0.5]]', "takes no sizes"),
        ("hands = 30", "turn = [[75.0]]", "turn.0.0"),
    ],
)
def test_a_bad_recipe_is_refused(tmp_path, old, new, cause):
    with pytest.raises(InputError, match=cause):
        run(tmp_path, "--dry-run", recipe=RECIPE.replace(old, new))


def test_jax_and_the_kernel_are_one_network(model, few_hands):
    board = parse_cards("Qs7h2h9c")
    ranges = few_hands(board, 96)
    seen = Situations(RunOuts(board, ranges[0] > 0), ranges[None], np.array([8.0]))
    raw = np.asarray(learning.forward(model.turn, seen.features, seen.weights)) * seen.features[..., SCALE]
    assert seen.excess(model.turn) == pytest.approx(raw - (raw * seen.weights).sum() / 2, abs=1e-3)


def test_the_shipped_turn_network_predicts_new_exact_solves(model):
    rng = np.random.default_rng(123456)
    rows = turn_job(read_value_recipe(find_recipe("nolimit-values")).values, None, rng)
    turns = [Turn(tuple(board.tolist()), *rest) for board, *rest in zip(*rows.values(), strict=True)]
    examples = Examples.joined([turn_examples(rng, turn) for turn in turns])
    assert learning.mean_error(model.turn, examples) < min(0.05, np.abs(examples.excess).mean() / 4)


def test_the_mean_over_turns_weighs_each_card_by_the_hands_that_it_leaves(model):
    flop, depths = parse_cards("Qs7h2h"), np.array([6.0])
    ranges = np.array([[parse_range("22+,AK,T9s"), parse_range("AA,AhKh,76s")]]) * live_hands(flop)
    total, weight = np.zeros((2, 2, ranges.shape[2]))
    for card in set(range(52)) - set(flop):
        run_outs, left = RunOuts((*flop, card), live_hands(flop)), ranges * live_hands([card])
        met = np.array([unblocked_weight(weights) for weights in left[0, ::-1]])[:, run_outs.hands]
        excess = Situations(run_outs, left, depths).excess(model.turn)[0][:, run_outs.tables.classes]
        total[:, run_outs.hands] += excess * met
        weight[:, run_outs.hands] += met
    live = live_hands(flop)
    found = mean_over_turns(flop, ranges, depths, model.turn)[0]
    assert found[:, live] == pytest.approx(total[:, live] / weight[:, live], abs=1e-3)


def test_a_thinned_range_stands_for_the_whole():
    rng, board = np.random.default_rng(1), parse_cards("Qs7h2h9c")
    weights = (parse_range("22+,A2+,K9+,65s") + 0.01) * live_hands(board)
    thin = np.array([thinned(rng, weights, board, 150) for _ in range(200)])
    assert np.count_nonzero(thin, axis=1) == pytest.approx(150, abs=1)
    for part in (parse_range("QQ,99,77"), parse_range("A2+"), parse_range("32,42,43,83")):
        assert (thin @ part).mean() == pytest.approx(weights @ part / weights.sum(), rel=0.15)
