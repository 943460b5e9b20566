import pytest

from bot.blueprint.library import SHIPPED
from bot.endgame.values.model import load_model
from bot.multiway.preflop import Preflop


@pytest.fixture(scope="session")
def make_preflop(shipped_bundles):
    values = load_model(SHIPPED / "nolimit-values").preflop
    return lambda folder: Preflop(folder, values, shipped_bundles.blueprints[0].preflop_equity)


@pytest.fixture(scope="session")
def preflop(make_preflop):
    return make_preflop(SHIPPED)


@pytest.fixture(scope="session")
def untrained(make_preflop):
    return make_preflop(None)
