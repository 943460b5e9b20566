import numpy as np
import pytest

from offline.lab import games
from offline.lab.abstract_game import AbstractGame
from offline.lab.abstraction.gameshrink import lossless


@pytest.fixture(scope="session")
def leduc():
    return AbstractGame(games.leduc(), lossless(games.leduc()))


@pytest.fixture
def random_plans():
    def draw(game, seed=0):
        rng = np.random.default_rng(seed)
        return [plex.plan(plex.behaviour(rng.random(plex.size) ** 3)) for plex in game.plexes]

    return draw
