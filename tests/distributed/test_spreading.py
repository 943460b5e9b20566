"""Other jobs on a stand-in for the cluster, and what is refused before Ray starts."""

import json
import socket
import sys

import pytest
import typer
from typer.testing import CliRunner

from bot.errors import InputError
from offline.cli.exploit import exploit
from offline.cli.match import match
from offline.parallel.cluster import connect
from offline.parallel.spread import spread_workers
from offline.training.core.recipe import find_recipe, read_recipe


def run(command, *arguments):
    app = typer.Typer()
    app.command()(command)
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


def play(*arguments):
    return run(match, *arguments, "--hands", 12)


def test_a_map_keeps_its_order_and_repeats_only_what_a_lost_worker_took(cluster):
    calls, starts = iter(range(1000)), []
    cluster.is_fatal = lambda _: next(calls) == 5

    def work(part):
        starts.append(part.start)
        return list(range(1000))[part]

    with spread_workers(cluster, None) as workers:
        assert workers.map(work, 0, 7) == []
        parts = workers.map(work, 100, 7, "Job")
    assert [number for part in parts for number in part] == list(range(100))
    assert len(cluster.crews) == 2
    assert len(starts) <= len(parts) + 1


@pytest.mark.parametrize("agents", [("random", "call"), ("random", "call", "fold")])
def test_a_match_on_a_cluster_is_the_same_match(cluster, tmp_path, agents):
    play(*agents, "--seed", 1, "--log", tmp_path / "here.log")
    result = play(*agents, "--seed", 1, "--log", tmp_path / "there.log", "--ray", "auto")
    assert "at 2 tables" in result.stderr
    assert (tmp_path / "there.log").read_text() == (tmp_path / "here.log").read_text()


def test_an_exploiter_finds_the_same_on_a_cluster(cluster):
    here, there = (
        json.loads(run(exploit, "call", "--hands", 4, "--seed", 1, "--workers", 1, "--json", *ray).stdout)
        for ray in ([], ["--ray", "auto"])
    )
    assert here == there
    assert len(cluster.crews) == 1


def test_a_table_refuses_other_bundles_than_this_machines(cluster, monkeypatch):
    found = iter([["ours"], ["theirs"]])
    monkeypatch.setattr("offline.evaluation.play.cluster_tables._strategies", lambda _: next(found))
    result = play("blueprint", "call", "--ray", "auto")
    assert (result.exit_code, "lacks this machine's bundles" in result.stderr) == (2, True)


def test_a_lost_table_stops_the_match_and_keeps_its_hands(cluster, tmp_path):
    calls = iter(range(1000))
    cluster.is_fatal = lambda _: next(calls) == 1
    result = play("random", "call", "--log", tmp_path / "cut.log", "--ray", "auto")
    assert (result.exit_code, "a worker was lost" in result.stderr) == (1, True)
    assert "STATE:0:" in (tmp_path / "cut.log").read_text()


def test_a_program_cannot_play_on_a_cluster(cluster):
    with pytest.raises(InputError, match="cannot play with --ray"):
        play(f"acpc:{sys.executable}", "call", "--ray", "auto")


def test_without_ray_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "ray", None)
    with (
        pytest.raises(InputError, match=r"--ray needs the `ray` extra.* pip install 'ray>="),
        connect("local"),
    ):
        pass


def test_a_wrong_address_is_refused_without_starting_ray(monkeypatch):
    monkeypatch.setattr(pytest.importorskip("ray"), "init", lambda *_, **__: pytest.fail("Ray was started"))
    for address in ("", "Local", "127.0.0.1", "127.0.0.1:0", "ray://127.0.0.1:10001"):
        with pytest.raises(InputError, match="HOST:PORT"), connect(address):
            pass
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="no Ray cluster"), connect(f"127.0.0.1:{deaf.getsockname()[1]}"):
            pass


def test_the_papers_recipe_has_its_buckets():
    cards = read_recipe(find_recipe("tartanian7")).cards
    assert (cards.public_clusters, cards.counts) == (60, (169, 30_000, 30_000, 30_000))
