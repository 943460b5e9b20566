"""The trainer's state on disk."""

from pathlib import Path
from typing import Any

import numpy as np
from pydantic import BaseModel

from bot.blueprint.bundle import naming_damage
from bot.blueprint.manifest import ArrayFile, Effort
from bot.errors import InputError
from bot.files import atomic_writer
from offline.training.recipe import Recipe
from offline.training.trainer import Trainer

CHECKPOINT = "checkpoint.npz"
FORMAT_VERSION = 1

_FIXED_TABLES = ("game", "cards", "betting")
"""The parts of a recipe that give the cells their meaning. The rest may change between runs."""


class Goal(BaseModel):
    """A run with `--seconds` that has not finished: its length, and the total wall time that ends it."""

    seconds: float
    ends_at: float


class Header(BaseModel):
    recipe: dict[str, Any]
    cards: ArrayFile
    effort: Effort
    goal: Goal | None


def save_checkpoint(path: Path, trainer: Trainer, header: Header) -> None:
    trainer.settle()
    with atomic_writer(path) as file:
        np.savez(
            file,
            format_version=FORMAT_VERSION,
            header=header.model_dump_json(),
            regrets=trainer.cells["regret"],
            average=trainer.average,
        )


def resume(path: Path, trainer: Trainer, recipe: Recipe) -> Header:
    """Load a checkpoint into a new trainer. InputError if it is damaged or belongs to another recipe."""
    with naming_damage(path), path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
        if (version := int(arrays["format_version"])) > FORMAT_VERSION:
            raise InputError(
                f"{path}: format version {version} is newer than this release reads "
                f"({FORMAT_VERSION}): upgrade holdem-bot"
            )
        header = Header.model_validate_json(str(arrays["header"]))
        saved = Recipe.model_validate(header.recipe)
        for table in _FIXED_TABLES:
            if getattr(saved, table) != getattr(recipe, table):
                raise InputError(
                    f"{path} belongs to another recipe, whose [{table}] differs: "
                    "choose another --out, or delete it to start afresh"
                )
        trainer.cells["regret"] = arrays["regrets"]
        trainer.average[:] = arrays["average"]
    trainer.effort = header.effort
    return header
