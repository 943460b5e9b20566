"""The shipped bundles are what their recipes say, and play like poker players."""

import numpy as np
import pytest

from bot.blueprint.library import SHIPPED
from bot.blueprint.manifest import read_manifest
from bot.formats.acpc import parse_betting
from bot.poker.cards import hand_index, parse_cards
from bot.poker.game import FLOP, LIMIT, NO_LIMIT, PREFLOP
from bot.poker.tree import DECISION, FOLD_MOVE
from offline.training.core.recipe import find_recipe, read_recipe

NAMES = ["limit", *(f"nolimit-{depth}bb" for depth in (200, 100, 50, 25, 12))]


def policy(blueprint, betting, board=""):
    streets = parse_betting(betting, blueprint.game).streets
    node = blueprint.tree.follow(action for street in streets for action in street)
    return blueprint.policy(node, parse_cards(board))


@pytest.mark.parametrize("name", NAMES)
def test_a_bundle_matches_its_recipe(library, name):
    recipe, manifest = read_recipe(find_recipe(name)), read_manifest(SHIPPED / name)
    blueprint = library.pick(recipe.game.build())
    assert (blueprint.name, blueprint.game) == (name, recipe.game.build())
    assert manifest.recipe == recipe.model_dump()
    assert manifest.effort.core_seconds >= recipe.training.core_seconds
    assert all(map(np.array_equal, blueprint.tree, recipe.tree()))
    for node in np.flatnonzero(blueprint.tree.kind == DECISION)[::7]:
        assert (blueprint.table(node).sum(axis=1) == 255).all()


def test_the_bundles_keep_to_their_size():
    sizes = [file.stat().st_size for name in NAMES for file in (SHIPPED / name).glob("*-*.npz")]
    assert max(sizes) < 40e6
    assert sum(sizes) < 80e6


def test_aces_never_fold_before_the_flop(library):
    for blueprint in library.blueprints:
        tree = blueprint.tree
        for fold in np.flatnonzero((tree.move == FOLD_MOVE) & (tree.street == PREFLOP)):
            assert blueprint.table(tree.parent[fold])[0, 0] == 0, (blueprint.name, fold)


@pytest.mark.parametrize(
    ("betting", "board", "folds", "stays"),
    [
        ("r250", "", "7c2d", "Ks9d"),
        ("r3100", "", "Ks9d", "AsKd"),
        ("r20000", "", "Ts9s", "KsKd"),
        ("r250c/cr600", "Qh7h2d", "9c4s", "Ah3h"),
        ("r250c/cr20000", "Qh7h2d", "8s7s", "7s7d"),
    ],
)
def test_weak_hands_fold_and_strong_ones_stay(library, betting, board, folds, stays):
    folding = policy(library.pick(NO_LIMIT), betting, board)[:, 0]
    assert folding[hand_index(parse_cards(folds))] > 0.8
    assert folding[hand_index(parse_cards(stays))] < 0.05


def test_the_limit_button_opens_as_the_solved_game_does(library):
    # Bowling et al. (2015): the button all but never limps, and plays the great majority of hands.
    fold, limp, _ = policy(library.pick(LIMIT), "").mean(axis=0)
    assert fold < 0.2
    assert limp < 0.15


def test_a_policy_reads_only_its_own_street(library):
    blueprint, board = library.pick(NO_LIMIT), parse_cards("Qh7h2d9cJh")
    node = int(np.flatnonzero((blueprint.tree.street == FLOP) & (blueprint.tree.kind == DECISION))[0])
    rows = blueprint.policy(node, board)
    assert rows.dtype == np.float32
    assert np.allclose(255 * rows, blueprint.table(node)[blueprint.buckets(board[:3])])
    with pytest.raises(ValueError, match="3 cards"):
        blueprint.policy(node, ())
