"""Reading and writing bundles: a folder with a manifest and two files of plain arrays."""

import re
from pathlib import Path
from weakref import WeakValueDictionary

import numpy as np

from bot.blueprint.blueprint import Blueprint, table_offsets
from bot.blueprint.cards import CardAbstraction
from bot.blueprint.manifest import MANIFEST, Manifest, read_manifest
from bot.formats.arrays import ArrayFile, naming_damage, pack, read_checked, unpack, write_arrays
from bot.jit import Array
from bot.poker.tree import DECISION, Tree
from bot.system.files import write_text
from bot.system.mapping import release_pages

__all__ = ["load_bundle", "load_cards", "naming_damage", "pack", "publish", "read_checked", "write_arrays"]

_OUR_FILE = re.compile(r"(cards|strategy)-[0-9a-f]{12}\.npz")

# Bots with the same bundle, and bundles with the same cards file, share one copy in memory.
_loaded_bundles: WeakValueDictionary[str, Blueprint] = WeakValueDictionary()
_loaded_cards: WeakValueDictionary[str, CardAbstraction] = WeakValueDictionary()


def load_bundle(folder: Path) -> Blueprint:
    manifest = read_manifest(folder)
    cards, key = load_cards(folder, manifest.cards), manifest.model_dump_json()
    with naming_damage(folder / manifest.strategy.name):
        data = read_checked(folder, manifest.strategy)
        if (blueprint := _loaded_bundles.get(key)) is None:
            blueprint = _loaded_bundles[key] = _blueprint(manifest, cards, unpack(data, map_large=True))
    return blueprint


def load_cards(folder: Path, file: ArrayFile) -> CardAbstraction:
    data = read_checked(folder, file)
    if (cards := _loaded_cards.get(file.sha256)) is None:
        with naming_damage(folder / file.name):
            cards = _loaded_cards[file.sha256] = CardAbstraction(unpack(data, map_large=True))
        release_pages()  # Checking them has read every page.
    return cards


def publish(folder: Path, manifest: Manifest) -> None:
    """Switch the folder to this manifest in one step, then drop the array files that it replaces.

    It gets the oldest format version that holds its cards, so that as many releases as possible read it.
    """
    version = load_cards(folder, manifest.cards).format_version
    manifest = manifest.model_copy(update={"format_version": version})
    write_text(folder / MANIFEST, manifest.model_dump_json(indent=2) + "\n")
    for path in folder.iterdir():
        if _OUR_FILE.fullmatch(path.name) and path.name not in (manifest.cards.name, manifest.strategy.name):
            path.unlink()


def _blueprint(manifest: Manifest, cards: CardAbstraction, arrays: dict[str, Array]) -> Blueprint:
    tree = Tree(*(arrays[field] for field in Tree._fields))
    _check_tree(tree)
    offsets, length = table_offsets(tree, cards.counts)
    probabilities = arrays["probabilities"]
    if probabilities.shape != (length,) or probabilities.dtype != np.uint8:
        raise ValueError("its probabilities do not fit its tree and the cards file")
    return Blueprint(manifest.name, manifest.game, tree, cards, probabilities, offsets)


def _check_tree(tree: Tree) -> None:
    if any(column.dtype != np.int32 or len(column) != tree.size for column in tree):
        raise ValueError("its tree's arrays differ in length or type")
    decisions = np.flatnonzero(tree.kind == DECISION)
    first, count = tree.first_child[decisions], tree.child_count[decisions]
    if not ((first > decisions) & (count > 0) & (count <= tree.size - first)).all():
        raise ValueError("its tree has a decision without proper children")
