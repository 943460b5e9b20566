"""The folder of a preflop blueprint: a manifest, and one file with the decisions of every rung.

A *rung* is one stack and big-blind ante, the same for all seats. Amounts are in big blinds.
"""

import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from pydantic import Field

from bot.formats.arrays import (
    ArrayFile,
    Record,
    naming_damage,
    pack,
    read_checked,
    read_versioned,
    unpack,
    write_arrays,
)
from bot.jit import Array
from bot.multiway.preflop.menu import LETTERS
from bot.poker.cards import CLASSES
from bot.system.files import write_text

MANIFEST = "preflop.json"
FORMAT_VERSION = 1

CHIPS = 100
"""In a big blind of the solved games."""

# A loss is kept as a step on a logarithmic scale, which starts at this many big blinds.
_LEAST_LOSS, _LOSS_STEP = 0.02, 0.12
_LOSSES = (_LEAST_LOSS * np.expm1(np.arange(256) * _LOSS_STEP)).astype(np.float32)


class Rung(Record):
    stack: float = Field(gt=0)
    ante: float = Field(ge=0)
    gains_mbb: list[float]
    """From three seats up: the most that a seat gains by deviating, in the solved game."""


class PreflopManifest(Record):
    format_version: int = FORMAT_VERSION
    recipe: dict[str, Any]
    core_seconds: float
    iterations: int
    """The fewest that a solve had."""
    rungs: list[Rung] = Field(min_length=1)
    decisions: ArrayFile


class Decisions(NamedTuple):
    """A row for each decision. After that come LETTERS, and then the classes."""

    rungs: Array
    lines: Array
    totals: Array
    """What the actor has staked after the action, in CHIPS. It is -1 if the action is not on the menu."""
    percents: Array
    losses: Array
    """Beside the best action, coded. A fold has one even where a check is free, which fixes the values."""


def encode_losses(big_blinds: Array) -> Array:
    return np.asarray(np.rint(np.log1p(np.maximum(big_blinds, 0) / _LEAST_LOSS) / _LOSS_STEP), np.uint8)


def decode_losses(codes: Array) -> Array:
    return np.asarray(_LOSSES[codes])


def preflop_folders(path: Path) -> list[Path]:
    """This folder and those in it, if they hold a blueprint. Decisions alone are a damaged one."""
    patterns = (f"{folder}{name}" for folder in ("", "*/") for name in (MANIFEST, "decisions-*.npz"))
    return sorted({file.parent for each in patterns for file in path.glob(each)})


def read_preflop_manifest(folder: Path) -> PreflopManifest:
    return read_versioned(folder / MANIFEST, PreflopManifest, FORMAT_VERSION, "preflop blueprint")


def read_preflop(folder: Path) -> tuple[PreflopManifest, Decisions]:
    manifest = read_preflop_manifest(folder)
    with naming_damage(folder / manifest.decisions.name):
        arrays = unpack(read_checked(folder, manifest.decisions), map_large=True)
        decisions = Decisions(*(arrays[name] for name in Decisions._fields))
        _check(decisions, len(manifest.rungs))
    return manifest, decisions


def write_preflop(folder: Path, decisions: Decisions, **facts: Any) -> PreflopManifest:
    """Switch the folder to this blueprint in one step. `facts` are the manifest's."""
    file = write_arrays(folder, "decisions", pack(decisions._asdict()))
    manifest = PreflopManifest(decisions=file, **facts)
    text = manifest.model_dump_json(indent=2)
    write_text(folder / MANIFEST, re.sub(r"(?<=[\d\[,])\s+(?=[\d\]])", "", text) + "\n")
    for path in folder.glob(f"decisions-{'[0-9a-f]' * 12}.npz"):
        if path.name != file.name:
            path.unlink()
    return manifest


def _check(decisions: Decisions, rungs: int) -> None:
    shape = len(decisions.lines), len(LETTERS), CLASSES
    if [each.shape for each in decisions] != [shape[:1], shape[:1], shape[:2], shape, shape]:
        raise ValueError("its arrays do not fit each other")
    if "".join(each.dtype.kind for each in decisions) != "iSiuu" or decisions.losses.itemsize > 1:
        raise ValueError("an array is of the wrong type")
    if not ((decisions.rungs >= 0) & (decisions.rungs < rungs)).all():
        raise ValueError("a decision is of a rung that the manifest lacks")
    if not decisions.percents.any(axis=1).all():
        raise ValueError("a class has no action")
