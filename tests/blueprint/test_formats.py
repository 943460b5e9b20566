"""Bundles of each format version, written here array by array."""

import json

import numpy as np
import pytest

from bot.blueprint.blueprint import table_offsets
from bot.blueprint.bundle import load_bundle, pack, publish, write_arrays
from bot.blueprint.manifest import read_manifest
from bot.poker.betting import Betting
from bot.poker.cards import hand_index, parse_cards
from bot.poker.game import Game
from bot.poker.isomorphism import board_index
from bot.poker.tree import Menu, build_tree

GAME = {
    "betting": "nolimit",
    "blinds": [100, 50],
    "stacks": [500, 500],
    "ante": 0,
    "first_to_act": [1, 0, 0, 0],
}
BOARD, NUTS = parse_cards("Qh7c2d9cJh"), hand_index(parse_cards("KsTs"))


def write_bundle(folder, counts, **more):
    """Every hand has flop bucket 1 and turn bucket 2, and strong ones have river bucket 1."""
    cards = {
        "counts": np.array(counts),
        "preflop_equity": np.full((169, 169), 0.5, np.float32),
        "flop": np.ones((1755, 1326), np.uint16),
        "turn": np.full((16_432, 1326), 2, np.uint8),
        "river_groups": np.arange(1326).astype(np.uint8) % 8,
        "river_centroids": np.array([[0] * 8, [255] * 8], np.uint8),
    }
    tree = build_tree(Betting.start(Game(stacks=(500, 500))), Menu(((),) * 4))
    strategy = {**tree._asdict(), "probabilities": np.arange(table_offsets(tree, counts)[1]).astype("u1")}
    manifest = {
        "format_version": 1,
        "name": "old",
        "game": GAME,
        "recipe": {},
        "effort": {"iterations": 5, "core_seconds": 1.0, "wall_seconds": 1.0},
        "cards": write_arrays(folder, "cards", pack(cards | more)).model_dump(),
        "strategy": write_arrays(folder, "strategy", pack(strategy)).model_dump(),
    }
    (folder / "manifest.json").write_text(json.dumps(manifest))


def test_format_1_opens_as_one_public_cluster_and_is_written_as_format_1(tmp_path):
    write_bundle(tmp_path, [169, 2, 3, 2])
    blueprint = load_bundle(tmp_path)
    assert [blueprint.buckets(BOARD[:size])[NUTS] for size in (3, 4, 5)] == [1, 2, 1]
    assert blueprint.table(0)[1].tolist() == [3, 4, 5]
    assert blueprint.cards.public_cluster.tolist() == [0] * 1755
    publish(tmp_path, read_manifest(tmp_path))
    assert read_manifest(tmp_path).format_version == 1


def test_public_clusters_are_published_as_format_2(tmp_path):
    public = np.zeros(1755, np.uint16)
    public[board_index(BOARD[:3])[0]] = 1
    maps = {"turn_map": np.array([[0, 0, 1], [2, 3, 3]], "u2"), "river_map": np.array([[0, 1], [2, 3]], "u2")}
    write_bundle(
        tmp_path, [169, 2, 4, 4], flop=public[:, None].repeat(1326, 1), public_cluster=public, **maps
    )
    publish(tmp_path, read_manifest(tmp_path))
    assert read_manifest(tmp_path).format_version == 2
    blueprint = load_bundle(tmp_path)
    assert [blueprint.buckets(BOARD[:size])[NUTS] for size in (3, 4, 5)] == [1, 3, 3]
    assert blueprint.buckets(BOARD[::-1])[NUTS] == 1


@pytest.mark.parametrize(("turn", "version"), [(256, 1), (257, 2)])
def test_more_than_256_turn_buckets_need_format_2(tmp_path, turn, version):
    table = np.full((16_432, 1326), turn - 1, np.min_scalar_type(turn - 1))
    write_bundle(tmp_path, [169, 2, turn, 2], turn=table)
    publish(tmp_path, read_manifest(tmp_path))
    assert read_manifest(tmp_path).format_version == version
    assert load_bundle(tmp_path).buckets(BOARD[:4])[NUTS] == turn - 1
