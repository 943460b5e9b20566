"""A value model's folder: a manifest, and one file with two networks and the preflop's tables."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np

from bot.endgame.values.lanes import ROWS_AT_ONCE
from bot.endgame.values.network import Network, layer_shapes
from bot.endgame.values.preflop import FlopValues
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
from bot.poker.cards import CLASSES
from bot.poker.game import RIVER, TURN, Game
from bot.system.files import write_text

MODEL = "model.json"
FORMAT_VERSION = 1


class Training(Record):
    situations: int
    """Turn situations that were solved."""
    core_seconds: float
    """What those solves, and finding their ranges, took."""
    turn_error: float
    flop_error: float
    """Each network's mean error on situations that it did not learn from, in pots."""
    flop_starts: int = 0
    """Flops that were solved from their start, for the preflop's tables."""


class ModelManifest(Record):
    format_version: int = FORMAT_VERSION
    betting: Literal["nolimit", "limit"]
    recipe: dict[str, Any]
    training: Training
    weights: ArrayFile


@dataclass(frozen=True, slots=True, eq=False)
class ValueModel:
    betting: Literal["nolimit", "limit"]
    flop: Network
    """For the end of the flop's betting, before the turn card."""
    turn: Network
    """For the start of the turn's betting."""
    preflop: FlopValues | None = None
    """For the end of the preflop's betting."""

    def suits(self, game: Game) -> bool:
        """It learned four streets, one seat first on the last two, and in limit the usual bets and caps."""
        if game.betting != self.betting or game.streets <= RIVER:
            return False
        if game.first_to_act[TURN] != game.first_to_act[RIVER]:
            return False
        bets, caps = game.raise_sizes, game.max_raises[TURN:]
        if not game.is_limit:
            return min(caps) > 1
        return bets[TURN] == bets[RIVER] and min(caps) > 2 and game.effective_stack >= 6 * sum(bets)


def model_folders(path: Path) -> list[Path]:
    """This folder and those in it, if they hold a model. Weights without a manifest are a damaged one."""
    patterns = (f"{folder}{name}" for folder in ("", "*/") for name in (MODEL, "weights-*.npz"))
    return sorted({file.parent for each in patterns for file in path.glob(each)})


class Models(NamedTuple):
    """Those that a bot has."""

    models: tuple[ValueModel, ...]

    def pick(self, game: Game) -> ValueModel | None:
        return next((model for model in self.models if model.suits(game)), None)

    def flop_values(self, game: Game) -> FlopValues | None:
        model = self.pick(game)
        return model.preflop if model else None


def load_models(path: Path) -> tuple[ValueModel, ...]:
    return tuple(map(load_model, model_folders(path)))


def read_model_manifest(folder: Path) -> ModelManifest:
    return read_versioned(folder / MODEL, ModelManifest, FORMAT_VERSION, "value model")


def load_model(folder: Path) -> ValueModel:
    manifest = read_model_manifest(folder)
    with naming_damage(folder / manifest.weights.name):
        arrays = unpack(read_checked(folder, manifest.weights))
        return ValueModel(
            manifest.betting, _network(arrays, "flop"), _network(arrays, "turn"), _preflop(arrays)
        )


def save_model(folder: Path, model: ValueModel, recipe: dict[str, Any], training: Training) -> ModelManifest:
    """Switch the folder to this model in one step."""
    networks = {"flop": model.flop._asdict(), "turn": model.turn._asdict()}
    arrays = {
        f"{street}_{name}": layer for street, layers in networks.items() for name, layer in layers.items()
    }
    if model.preflop:
        arrays |= {
            "preflop_depths": model.preflop.depths,
            "preflop_excess": model.preflop.excess.astype(np.float16),
        }
    weights = write_arrays(folder, "weights", pack(arrays))
    manifest = ModelManifest(betting=model.betting, recipe=recipe, training=training, weights=weights)
    write_text(folder / MODEL, manifest.model_dump_json(indent=2) + "\n")
    for path in folder.glob(f"weights-{'[0-9a-f]' * 12}.npz"):
        if path.name != weights.name:
            path.unlink()
    return manifest


def _preflop(arrays: dict[str, Array]) -> FlopValues | None:
    if "preflop_excess" not in arrays:
        return None
    depths, excess = (arrays[f"preflop_{name}"].astype(np.float32) for name in FlopValues._fields)
    if excess.shape != (depths.size, CLASSES, CLASSES) or not (np.diff(depths, prepend=0) > 0).all():
        raise ValueError("its preflop tables do not fit their depths")
    if not np.isfinite(excess).all():
        raise ValueError("a value in its preflop tables is not a number")
    return FlopValues(depths, excess)


def _network(arrays: dict[str, Array], street: str) -> Network:
    """The kernels check no bounds, so every shape is checked here."""
    network = Network(
        *(np.ascontiguousarray(arrays[f"{street}_{name}"], np.float32) for name in Network._fields)
    )
    widths = [len(layer) for layer in (network.first, network.context, network.second, network.third)]
    if [layer.shape for layer in network] != layer_shapes(*widths) or any(
        not width or width % ROWS_AT_ONCE for width in widths
    ):
        raise ValueError(f"the layers of its {street} network do not fit each other")
    if not all(np.isfinite(layer).all() for layer in network):
        raise ValueError(f"a weight of its {street} network is not a number")
    return network
