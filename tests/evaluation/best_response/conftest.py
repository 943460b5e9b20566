import numpy as np
import pytest

from bot.blueprint.blueprint import Blueprint, table_offsets
from bot.blueprint.bundle import load_bundle
from bot.blueprint.library import SHIPPED
from bot.poker.betting import Betting
from bot.poker.tree import DECISION, build_tree


@pytest.fixture(scope="session")
def cards():
    """They have public clusters, so later buckets depend on which cards were the flop."""
    return load_bundle(SHIPPED / "limit").cards


@pytest.fixture(scope="session")
def random_blueprint(cards):
    """Many of its probabilities are 0, and a few of its actions are never taken."""

    def make(game, choices):
        tree, rng = build_tree(Betting.start(game), choices), np.random.default_rng(5)
        offsets, length = table_offsets(tree, cards.counts)
        blueprint = Blueprint("random", game, tree, cards, np.zeros(length, np.uint8), offsets)
        for node in np.flatnonzero(tree.kind == DECISION):
            table = blueprint.table(node)
            likings = np.where(rng.random(table.shape[1]) < 0.1, 1e-4, 0.4)
            table[:] = rng.multinomial(255, rng.dirichlet(likings, len(table)))
        return blueprint

    return make
