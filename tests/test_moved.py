"""Programs that were written against a release import its modules by their paths of that day."""

import pickle
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from bot.moved import MOVED

RELEASED = (Path(__file__).parent / "fixtures" / "released_modules.txt").read_text().split()


def test_every_released_path_still_imports():
    assert [import_module(name).__name__ for name in RELEASED] == [MOVED.get(name, name) for name in RELEASED]


def test_an_old_path_gives_the_same_module_and_not_a_copy():
    assert all(import_module(old) is import_module(new) for old, new in MOVED.items())


@pytest.mark.parametrize(
    "program",
    [
        "from bot.poker import acpc; print(acpc.MatchState.__name__)",
        "import bot.poker.records.acpc; print(bot.poker.records.acpc.MatchState.__name__)",
        "import offline.failures, bot.poker.acpc as old; print(old.MatchState.__name__)",
    ],
)
def test_each_form_of_import_works_in_a_new_process(program):
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "MatchState\n"


def test_a_pickle_that_names_an_old_path_opens():
    assert pickle.loads(b"cbot.poker.acpc\nMatchState\n.") is import_module("bot.formats.acpc").MatchState


def test_a_module_that_never_was_is_still_missing():
    with pytest.raises(ModuleNotFoundError):
        import_module("bot.poker.records.nothing")


def test_a_class_that_was_renamed_keeps_its_old_name_under_the_old_path():
    from bot.agent.position import Position

    assert Position is import_module("bot.agent.tracking.belief").PublicBelief
