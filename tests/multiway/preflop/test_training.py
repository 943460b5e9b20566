import json
import shutil

import numpy as np
import pytest
import typer
from typer.testing import CliRunner

from bot.blueprint.library import SHIPPED
from bot.errors import InputError
from bot.formats.arrays import pack, write_arrays
from bot.multiway.preflop.leaves import HANDS_IN_CLASS
from bot.multiway.preflop.menu import options
from bot.multiway.preflop.stored import MANIFEST, read_preflop
from bot.multiway.preflop.tree import grow_tree
from bot.multiway.solver import Solver
from bot.poker.betting import Betting
from offline.cli.train import train
from offline.parallel.spread import spread_workers
from offline.preflop import pipeline
from offline.preflop.recipe import read_preflop_recipe
from offline.training.core.recipe import find_recipe
from tests.distributed.stand_ins import StandInCluster
from tests.multiway.preflop.lines import follow, table

RECIPE = "[preflop]\nseats = 4\nstacks = [5, 20]\n[solving]\niterations = 60\nrarest = 0.0005\n"


def run(folder, *options, recipe=RECIPE):
    (folder / "mine.toml").write_text(recipe)
    app = typer.Typer()
    app.command()(train)
    arguments = [str(folder / "mine.toml"), "--out", str(folder / "out"), "--json", "--threads=1", *options]
    return json.loads(CliRunner().invoke(app, arguments, catch_exceptions=False).stdout)


@pytest.fixture(scope="module")
def trained(tmp_path_factory):
    folder = tmp_path_factory.mktemp("preflop")
    return folder, run(folder)


@pytest.fixture
def copy(trained, tmp_path):
    return shutil.copytree(trained[0], tmp_path / "copy")


def test_a_trained_blueprint_answers_its_own_tables_and_no_others(trained, make_preflop):
    folder, report = trained
    assert report["gain_mbb"] < 10
    mine = make_preflop(folder)
    assert mine.solve(*follow(mine, table(*[20] * 4), "2 f"), 1).iterations == 60
    for game in (table(*[20] * 5), table(*[100] * 4), table(*[11] * 4), table(*[20] * 4, betting="limit")):
        assert mine.blueprint.like(Betting.start(game)) is None


def test_the_shipped_blueprint_is_its_recipes_and_has_the_menus_sizes():
    manifest, stored = read_preflop(SHIPPED / "nolimit-preflop")
    assert manifest.recipe == read_preflop_recipe(find_recipe("nolimit-preflop")).model_dump()
    assert max(max(rung.gains_mbb) for rung in manifest.rungs) < 2
    for row in range(0, len(stored.lines), 23):
        rung = manifest.rungs[stored.rungs[row]]
        betting = Betting.start(table(*[rung.stack] * 9, bb_ante=round(100 * rung.ante)))
        for letter in stored.lines[row].decode():
            betting = betting.after(next(each.action for each in options(betting) if each.letter == letter))
        raises = [each.action.total for each in options(betting) if each.letter in "ra"]
        assert raises == [total for total in stored.totals[row, 2:] if total >= 0]


def test_the_pieces_together_are_the_solution_of_the_whole_table(trained):
    root, shares = Betting.start(table(*[5] * 4)), pipeline.shares_for(SHIPPED)
    tree = grow_tree(root, lambda betting: [(each, 1.0) for each in options(betting)], 0)
    solver = Solver(tree.street, shares.leaves(tree.street), np.tile(HANDS_IN_CLASS, (4, 1)))
    solver.iterate(100)
    whole, stored = solver.solution(), read_preflop(trained[0] / "out")[1]
    for line in ("fffff", "ffffff", "fffffff", "fffffaf", "ffffffaf"):
        row = np.flatnonzero((stored.rungs == 0) & (stored.lines == line.encode()))[0]
        differences = stored.percents[row, 0] / 100 - whole.policy(tree.lines.index(line))[:, 0]
        assert np.abs(differences) @ HANDS_IN_CLASS / 1326 < 0.02


def test_a_killed_run_solves_only_what_is_missing(trained, copy, monkeypatch):
    solved, solve = [], pipeline.solve_opening
    monkeypatch.setattr(pipeline, "solve_opening", lambda *job: solved.append(job[0]) or solve(*job))
    next(copy.glob("out/*/*/stack-5-ante-0-seats-3.npz")).unlink()
    run(copy)
    assert solved == [(5, 0, 3)]
    assert all(map(np.array_equal, read_preflop(copy / "out")[1], read_preflop(trained[0] / "out")[1]))
    assert not (copy / "out/old-1").exists()


def test_another_recipe_keeps_the_old_blueprint(copy):
    run(copy, recipe=RECIPE.replace("5, 20", "5"))
    assert [len(read_preflop(copy / each)[0].rungs) for each in ("out", "out/old-1/preflop")] == [1, 2]


def test_a_cluster_trains_the_same(trained, tmp_path):
    with spread_workers(StandInCluster(), 1) as workers:
        pipeline.train_preflop(read_preflop_recipe(trained[0] / "mine.toml"), tmp_path, workers)
    assert all(map(np.array_equal, read_preflop(tmp_path)[1], read_preflop(trained[0] / "out")[1]))


def test_a_dry_run_counts_the_solves_and_writes_nothing(tmp_path):
    assert run(tmp_path, "--dry-run") == {"name": "mine", "seats": 4, "rungs": 2, "solves": 6}
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("seats = 4", "seats = 10", "preflop.seats"),
        ("5, 20", "5, 5", "stacks must differ"),
        ("5, 20", "", "preflop.stacks"),
        ("seats = 4", "antes = [4]", "more than every ante"),
        ("rarest", "rare", "solving.rare"),
    ],
)
def test_a_bad_recipe_is_refused_with_its_cause(tmp_path, old, new, cause):
    with pytest.raises(InputError, match=cause):
        run(tmp_path, recipe=RECIPE.replace(old, new))


def test_a_damaged_or_newer_blueprint_is_refused_by_name(copy, make_preflop):
    out = copy / "out"
    manifest, decisions = read_preflop(out)

    def refusal(**changes):
        (out / MANIFEST).write_text(manifest.model_copy(update=changes).model_dump_json())
        with pytest.raises(InputError) as caught:
            make_preflop(copy)
        return str(caught.value)

    assert "upgrade holdem-bot" in refusal(format_version=2)
    assert "that the manifest lacks" in refusal(rungs=manifest.rungs[:1])
    short = write_arrays(out, "decisions", pack(decisions._replace(totals=decisions.totals[1:])._asdict()))
    assert f"{short.name}: damaged" in refusal(decisions=short)
    (out / manifest.decisions.name).write_bytes(b"PK")
    assert "checksum" in refusal()
    (out / MANIFEST).unlink()
    with pytest.raises(InputError, match=MANIFEST):
        make_preflop(copy)
