import json
import sys
from types import SimpleNamespace

import numpy as np
import pytest

from offline.cli import main
from offline.lab.abstraction.gameshrink import lossless
from offline.lab.core import games
from offline.lab.core.abstract_game import AbstractGame


@pytest.fixture(scope="session")
def leduc():
    return AbstractGame(games.leduc(), lossless(games.leduc()))


@pytest.fixture
def random_plans():
    def draw(game, seed=0):
        rng = np.random.default_rng(seed)
        return [plex.plan(plex.behaviour(rng.random(plex.size) ** 3)) for plex in game.plexes]

    return draw


@pytest.fixture
def lab(monkeypatch, capfd, tmp_path):
    monkeypatch.chdir(tmp_path)

    def command(line):
        monkeypatch.setattr(sys, "argv", ["holdem", "lab", *line.split()])
        with pytest.raises(SystemExit) as stop:
            main()
        out, err = capfd.readouterr()
        return SimpleNamespace(status=stop.value.code, out=out, err=err)

    return command


@pytest.fixture
def reproduce(lab):
    def figures(line):
        return {row["measure"]: row for row in json.loads(lab(f"reproduce {line} --json").out)["rows"]}

    return figures
