"""The bundles that a bot plays from, and the choice among them."""

import math
from dataclasses import dataclass
from pathlib import Path

from bot.blueprint.blueprint import Blueprint
from bot.blueprint.bundle import load_bundle
from bot.blueprint.manifest import MANIFEST
from bot.errors import InputError
from bot.poker.game import Game

_PACKAGE = Path(__file__).parent.parent

SHIPPED = _PACKAGE / "strategies" if (_PACKAGE / "strategies").is_dir() else _PACKAGE.parent / "strategies"
"""Inside the package in a wheel, and beside it in a checkout."""


@dataclass(frozen=True)
class Library:
    blueprints: tuple[Blueprint, ...]

    def pick(self, game: Game) -> Blueprint | None:
        """The blueprint of the same betting type whose stack, in big blinds, is nearest by ratio."""
        suitable = (blueprint for blueprint in self.blueprints if blueprint.game.betting == game.betting)
        return min(suitable, key=lambda found: abs(math.log(_depth(found.game) / _depth(game))), default=None)

    def nearest(self, game: Game) -> Blueprint:
        """The pick, or any if none has the betting type."""
        return self.pick(game) or self.blueprints[0]


def load_library(path: Path | None = None) -> Library:
    """Load one bundle, a folder of bundles, or the shipped ones."""
    path = path or SHIPPED
    if not path.is_dir():
        cause = "it is not a folder" if path.exists() else "there is no such folder"
        raise InputError(f"cannot load strategies from {path}: {cause}")
    if not (folders := bundle_folders(path)):
        raise InputError(f"no bundle in {path}: neither it nor a folder in it has a {MANIFEST}")
    return Library(tuple(map(load_bundle, folders)))


def bundle_folders(path: Path) -> list[Path]:
    if (path / MANIFEST).exists():
        return [path]
    # A strategy without its manifest is a damaged bundle, and must not be passed over in silence.
    return sorted({file.parent for name in (MANIFEST, "strategy-*.npz") for file in path.glob(f"*/{name}")})


def _depth(game: Game) -> float:
    return game.effective_stack / (game.big_blind or game.ante)
