"""A bundle's manifest.json: what the strategy is for, how it was made, and which files hold it."""

import json
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from bot.errors import InputError, describe_invalid
from bot.files import read_text
from bot.poker.game import Game

MANIFEST = "manifest.json"
FORMAT_VERSION = 2
"""The newest that this release reads."""


class _Part(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Effort(_Part):
    """Time spent in MCCFR iterations. One iteration is one deal, traversed for both seats."""

    iterations: int = 0
    core_seconds: float = 0
    wall_seconds: float = 0


class ArrayFile(_Part):
    name: str = Field(pattern=r"^[\w-]+\.npz$")
    sha256: str = Field(pattern=r"^[0-9a-f]{64}$")


class Manifest(_Part):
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
    path = folder / MANIFEST
    try:
        content = json.loads(read_text(path))
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: damaged, not JSON: {error.msg}") from None
    version = content.get("format_version") if isinstance(content, dict) else None
    if type(version) is not int or version < 1:
        raise InputError(f"{path}: not a bundle's manifest: it has no valid format_version")
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path}: format version {version} is newer than this release reads "
            f"({FORMAT_VERSION}): upgrade holdem-bot"
        )
    try:
        return Manifest.model_validate(content)
    except ValidationError as error:
        raise InputError(f"{path}: damaged: {describe_invalid(error)}") from None
