import json
import shutil

import numpy as np
import pytest

from bot.blueprint.bundle import load_bundle, pack, publish, write_arrays
from bot.blueprint.library import Library, load_library
from bot.blueprint.manifest import read_manifest
from bot.errors import InputError
from bot.poker.game import LIMIT, Game


def edit_manifest(bundle, **changes):
    path = bundle / "manifest.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))


@pytest.mark.parametrize(
    ("stacks", "name"),
    [
        ((20_000, 20_000), "nolimit-200bb"),
        ((10**9, 10**9), "nolimit-200bb"),
        ((14_200, 14_200), "nolimit-200bb"),
        ((14_100, 14_100), "nolimit-100bb"),
        ((20_000, 2_400), "nolimit-25bb"),
        ((1, 1), "nolimit-12bb"),
    ],
)
def test_pick_takes_the_nearest_stack_by_ratio(library, stacks, name):
    assert library.pick(Game(stacks=stacks)).name == name


def test_pick_counts_in_big_blinds_and_keeps_to_the_betting_type(library):
    assert library.pick(Game(blinds=(2, 1), stacks=(100, 100))).name == "nolimit-50bb"
    assert library.pick(Game(blinds=(0, 0), ante=400)).name == "nolimit-50bb"
    assert library.pick(Game.limit(stacks=(500, 500))).name == "limit"
    assert Library((library.pick(Game()),)).pick(LIMIT) is None


def test_a_path_is_one_bundle_or_a_folder_of_them(library, bundle):
    assert [found.name for found in load_library(bundle).blueprints] == ["nolimit-12bb"]
    shutil.copytree(bundle, bundle.with_name("second"))
    first, second = load_library(bundle.parent).blueprints
    assert first.cards is second.cards is library.pick(first.game).cards


def test_a_bundle_is_held_once_but_another_name_is_another_bundle(library, bundle):
    shipped, manifest = load_bundle(bundle), read_manifest(bundle)
    assert shipped is library.pick(shipped.game)
    publish(bundle, manifest.model_copy(update={"name": "renamed"}))
    assert load_bundle(bundle).name == "renamed"


def test_a_path_without_bundles_is_refused(tmp_path, bundle):
    (tmp_path / "empty").mkdir()
    for path, cause in (("empty", "no bundle"), ("gone", "no such folder"), ("copy/manifest.json", "not a")):
        with pytest.raises(InputError, match=cause):
            load_library(tmp_path / path)


@pytest.mark.parametrize("pattern", ["manifest.json", "cards-*", "strategy-*"])
@pytest.mark.parametrize("damage", ["delete", "empty", "truncate", "flip"])
def test_a_damaged_file_is_named(bundle, pattern, damage):
    path = next(bundle.glob(pattern))
    data = path.read_bytes()
    if damage == "delete":
        path.unlink()
    else:
        path.write_bytes({"empty": b"", "truncate": data[:-40], "flip": b"\xff" + data[1:]}[damage])
    with pytest.raises(InputError, match=path.name):
        load_library(bundle.parent)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"format_version": 3, "future": 1}, "version 3 is newer"),
        ({"format_version": "1"}, "format_version"),
        ({"game": {"stacks": [0, 0]}}, "stacks must be positive"),
        ({"efort": {}}, "efort: unknown key"),
        ({"cards": {"name": "../cards.npz", "sha256": "0" * 64}}, "cards.name"),
    ],
)
def test_a_wrong_manifest_is_refused(bundle, changes, cause):
    edit_manifest(bundle, **changes)
    with pytest.raises(InputError, match=rf"manifest\.json.*{cause}"):
        load_bundle(bundle)


@pytest.mark.parametrize(
    ("name", "change", "cause"),
    [
        ("probabilities", lambda array: array[:-1], "do not fit"),
        ("first_child", lambda array: array + 10**6, "proper children"),
        ("seat", lambda array: array[1:], "differ in length"),
        ("seat", lambda array: array.astype(object), "allow_pickle"),
        ("move", None, "missing"),
    ],
)
def test_wrong_arrays_with_a_right_checksum_are_refused(bundle, name, change, cause):
    arrays = dict(np.load(next(bundle.glob("strategy-*"))))
    original = arrays.pop(name)
    np.savez(bundle / "draft.npz", **arrays, **({name: change(original)} if change else {}))
    file = write_arrays(bundle, "strategy", (bundle / "draft.npz").read_bytes())
    edit_manifest(bundle, strategy=file.model_dump())
    with pytest.raises(InputError, match=f"{file.name}.*{cause}"):
        load_bundle(bundle)


def test_the_old_bundle_stands_until_the_new_one_is_published(bundle):
    manifest, old = read_manifest(bundle), load_bundle(bundle)
    (bundle / "strategy-mine.npz").touch()
    arrays = {**old.tree._asdict(), "probabilities": old.probabilities[::-1]}
    strategy = write_arrays(bundle, "strategy", pack(arrays))
    assert np.array_equal(load_bundle(bundle).probabilities, old.probabilities)
    publish(bundle, manifest.model_copy(update={"strategy": strategy}))
    assert np.array_equal(load_bundle(bundle).probabilities, old.probabilities[::-1])
    assert {path.name for path in bundle.glob("strategy-*")} == {strategy.name, "strategy-mine.npz"}
