import json
import os
import shutil
import subprocess

import pytest

from bot.blueprint.library import SHIPPED
from bot.errors import InputError
from bot.poker.game import LIMIT
from offline import entry
from offline.entry import build_entry
from tests.clients.test_acpc import deal_match, dealer_on_loopback


def test_an_entry_has_what_the_validator_asks_for_and_plays_from_anywhere(tmp_path):
    built = build_entry(tmp_path / "out", "limit", 50, compile_kernels=False)
    assert (built.name, list(built.parent.iterdir())) == ("submission_2pl", [built])
    folder = built.rename(tmp_path / "moved elsewhere")
    assert (folder / "startme.sh").stat().st_mode & 0o755 == 0o755
    assert "limit Texas Hold'em" in (folder / "README").read_text()
    shipped = {each.name for each in SHIPPED.iterdir() if each.is_dir()} - {"recipes"}
    assert {each.name for each in (folder / "strategies").iterdir()} == shipped >= {"nolimit-values"}
    with dealer_on_loopback(lambda stream: deal_match(stream, LIMIT, hands=10)) as (port, chips):
        command = [folder / "startme.sh", "127.0.0.1", str(port), "--no-endgame", "--json"]
        run = subprocess.run(command, env={"PATH": os.defpath}, capture_output=True, text=True, timeout=660)
        assert run.returncode == 0, run.stderr
    assert json.loads(run.stdout)["chips"] == chips.result()
    assert "waiting for the dealer" in run.stderr
    assert "of the clock's 0.5 s" in run.stderr
    shutil.rmtree(folder)


def test_a_folder_that_exists_is_left_alone(tmp_path):
    (tmp_path / "submission_2pl").write_text("mine")
    with pytest.raises(InputError, match="exists already"):
        build_entry(tmp_path, "limit", 7000, SHIPPED / "limit")
    assert (tmp_path / "submission_2pl").read_text() == "mine"


def test_strategies_of_the_other_game_are_refused(tmp_path):
    with pytest.raises(InputError, match="no bundle for nolimit"):
        build_entry(tmp_path, "nolimit", 7000, SHIPPED / "limit")


def test_an_entry_that_does_not_start_leaves_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(entry, "_libraries", list)
    with pytest.raises(InputError, match=r"(?s)does not start.*No module named"):
        build_entry(tmp_path, "limit", 7000, SHIPPED / "limit")
    assert not list(tmp_path.iterdir())
