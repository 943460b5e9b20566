"""No flag that writes destroys what was there."""

from pathlib import Path

import pytest

from bot.system.files import sole_writer
from offline.evaluation.match import play_match

MATCH, CUP = "match call fold --hands 2 --no-aivat", "tournament call fold --hands 2 --no-aivat"


@pytest.mark.parametrize(
    ("command", "name"),
    [
        (f"{MATCH} --log mine", "mine"),
        (f"{MATCH} --report mine", "mine"),
        (f"{CUP} --report mine", "mine"),
        (f"{CUP} --logs .", "call+fold.log"),
        ("exploit fold --hands 2 --workers 1 --log mine", "mine"),
    ],
)
def test_an_old_file_moves_aside_unless_it_is_to_be_overwritten(holdem, tmp_path, caplog, command, name):
    for text, flags in (("first", []), ("second", []), ("third", ["--overwrite"])):
        Path(name).write_text(text)
        assert holdem(*command.split(), *flags).status == 0
        assert "fold" in Path(name).read_text()
    kept = {path.name: path.read_text() for path in tmp_path.iterdir() if path.name != name}
    assert kept == {f"{name}.old-1": "first", f"{name}.old-2": "second"}
    assert f"is kept as {name}.old-2" in caplog.text


def test_python_keeps_an_old_log_too(tmp_path):
    (log := tmp_path / "a.log").write_text("mine")
    for overwrite in (False, True):
        play_match("call", "fold", hands=2, log=log, aivat=False, overwrite=overwrite)
    assert [path.read_text() for path in tmp_path.glob("*.old-*")] == ["mine"]


def test_a_state_has_one_tournament_at_a_time_under_any_name(holdem, tmp_path):
    Path("link.json").symlink_to("cup.json")
    with sole_writer(tmp_path / "cup.json"):
        run = holdem(*CUP.split(), "--state", "link.json")
    assert run.status == 2
    assert "link.json is in use by another run" in run.err
    assert holdem(*CUP.split(), "--state", "link.json").status == 0
    assert "Matches left to play: 0" in holdem(*CUP.split(), "--state", "cup.json").err
    assert sorted(path.name for path in tmp_path.iterdir()) == ["cup.json", "link.json"]
