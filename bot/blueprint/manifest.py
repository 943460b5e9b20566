"""A bundle's manifest.json: what the strategy is for, how it was made, and which files hold it."""

from pathlib import Path
from typing import Any

from bot.formats.arrays import ArrayFile as ArrayFile
from bot.formats.arrays import Record, read_versioned
from bot.poker.game import Game

MANIFEST = "manifest.json"
FORMAT_VERSION = 2
"""The newest that this release reads."""


class Effort(Record):
    """Time spent in MCCFR iterations. One iteration is one deal, traversed for both seats."""

    iterations: int = 0
    core_seconds: float = 0
    wall_seconds: float = 0


class Manifest(Record):
    format_version: int = 1
    """`publish` sets it to what the cards file needs."""
    name: str
    game: Game
    recipe: dict[str, Any]
    """A record for people and for the trainer. Playing needs none of it."""
    effort: Effort
    cards: ArrayFile
    strategy: ArrayFile


def read_manifest(folder: Path) -> Manifest:
    return read_versioned(folder / MANIFEST, Manifest, FORMAT_VERSION, "bundle")
