import json
import shutil
from dataclasses import replace

import numpy as np
import pytest

from bot.blueprint.library import SHIPPED
from bot.endgame.values.model import (
    MODEL,
    load_model,
    load_models,
    model_folders,
    read_model_manifest,
    save_model,
)
from bot.errors import InputError
from bot.poker.game import LIMIT, NO_LIMIT, Game
from offline.training.core.recipe import find_recipe
from offline.values.recipe import read_value_recipe


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(SHIPPED / "nolimit-values", tmp_path / "model")


def save(folder, model):
    return save_model(folder, model, {}, read_model_manifest(SHIPPED / "nolimit-values").training)


@pytest.mark.parametrize("shipped", model_folders(SHIPPED), ids=lambda path: path.name)
def test_a_shipped_model_is_small_and_matches_its_recipe(shipped):
    manifest, recipe = read_model_manifest(shipped), read_value_recipe(find_recipe(shipped.name))
    assert recipe.model_validate(manifest.recipe) == recipe
    assert manifest.training.flop_starts == recipe.learning.flop_starts
    assert manifest.training.situations == sum(recipe.learning.rounds)
    assert sum(file.stat().st_size for file in shipped.iterdir()) < 5e6


def test_saving_replaces_the_weights(folder, model):
    changed = replace(model, turn=model.turn._replace(third=2 * model.turn.third))
    manifest = save(folder, changed)
    assert {file.name for file in folder.iterdir()} == {MODEL, manifest.weights.name}
    assert np.array_equal(load_model(folder).turn.third, changed.turn.third)


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda weights, _: weights.write_bytes(weights.read_bytes()[:-9]), "damaged: its checksum"),
        (lambda weights, _: weights.unlink(), "cannot read .*weights-"),
        (lambda _, manifest: manifest.unlink(), f"cannot read .*{MODEL}"),
        (lambda _, manifest: manifest.write_text("{"), "damaged, not JSON"),
        (lambda _, manifest: manifest.write_text("[]"), "not a value model's manifest"),
        (lambda _, manifest: manifest.write_text(json.dumps({"format_version": 1})), "damaged: betting"),
        (lambda _, manifest: manifest.write_text(json.dumps({"format_version": 2})), "version 2 is newer"),
    ],
)
def test_a_damaged_or_newer_model_is_refused(folder, damage, cause):
    damage(next(folder.glob("*.npz")), folder / MODEL)
    with pytest.raises(InputError, match=cause):
        load_models(folder.parent)


@pytest.mark.parametrize(
    ("change", "cause"),
    [(lambda layer: layer[:, 1:], "do not fit each other"), (lambda layer: layer * np.nan, "not a number")],
)
def test_weights_that_the_kernels_could_not_use_are_refused(folder, model, change, cause):
    save(folder, replace(model, flop=model.flop._replace(second=change(model.flop.second))))
    with pytest.raises(InputError, match=cause):
        load_model(folder)


def test_a_model_keeps_to_the_games_that_it_learned(model):
    limit = replace(model, betting="limit")
    assert [model.suits(game) for game in (NO_LIMIT, Game(stacks=(700, 9000), ante=5), LIMIT)] == [
        True,
        True,
        False,
    ]
    assert not model.suits(replace(NO_LIMIT, first_to_act=(1, 0, 0, 1)))
    assert not model.suits(replace(NO_LIMIT, first_to_act=(1, 0, 0)))
    assert limit.suits(LIMIT)
    assert not limit.suits(Game.limit(stacks=(100, 100)))
