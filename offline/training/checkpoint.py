"""The trainer's state on disk.

In format 1, which one machine writes, the file holds every cell. In format 2, which a cluster writes, it
names a file for each shard. Those are written first, so that replacing it switches all of them at once.
"""

import secrets
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import numpy as np
from pydantic import BaseModel, TypeAdapter

from bot.blueprint.bundle import naming_damage
from bot.blueprint.manifest import ArrayFile, Effort
from bot.errors import InputError
from bot.jit import Array
from bot.system.files import atomic_writer
from offline.training.core.recipe import Recipe
from offline.training.core.trainer import Trainer
from offline.training.distributed.shard_files import FOLDER, ShardFile, keep_only, read_shard, write_shard
from offline.training.distributed.shards import HEAD, SAVED_CELL, Piece, Sharding, put_cells

CHECKPOINT = "checkpoint.npz"
FORMAT_VERSION, SHARDED_VERSION = 1, 2

_SHARD_LIST = TypeAdapter(list[ShardFile])


class Goal(BaseModel):
    """A run with `--seconds` that has not finished: its length, and the total wall time that ends it."""

    seconds: float
    ends_at: float


class Header(BaseModel):
    recipe: dict[str, Any]
    cards: ArrayFile
    effort: Effort
    goal: Goal | None
    predecessor: ArrayFile | None = None
    """The strategy that the folder held when this training began, which is none of its exports."""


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
    keep_only(path.with_name(FOLDER), [])


def save_shards(path: Path, shards: range, take: Callable[[int], Iterable[Array]], header: Header) -> None:
    """Before the first iteration all cells are zero, and no shard is written."""
    folder, generation = path.with_name(FOLDER), secrets.token_hex(4)
    keep_only(folder, _listed_shards(path))
    try:
        files = [
            write_shard(folder / f"{generation}-{'head' if shard == HEAD else shard}.cells", take(shard))
            for shard in (shards if header.effort.iterations else ())
        ]
        with atomic_writer(path) as file:
            listing = _SHARD_LIST.dump_json(files).decode()
            np.savez(file, format_version=SHARDED_VERSION, header=header.model_dump_json(), shards=listing)
    finally:
        keep_only(folder, _listed_shards(path))


def resume(path: Path, trainer: Trainer, recipe: Recipe) -> Header:
    """Load a checkpoint into a new trainer. InputError if it is damaged or belongs to another recipe."""
    header = read_header(path, recipe)
    sharding = Sharding.of(trainer.tree, recipe.cards.counts, recipe.cards.public_clusters)
    for piece, cells in read_pieces(path, sharding):
        put_cells(trainer, piece.whole_start, cells)
    trainer.effort = header.effort
    return header


def read_header(path: Path, recipe: Recipe) -> Header:
    header, saved = read_plan(path)
    if part := recipe.clash(saved):
        raise InputError(
            f"{path} belongs to another recipe, whose {part} differs: "
            "choose another --out, or delete it to start afresh"
        )
    return header


def read_plan(path: Path) -> tuple[Header, Recipe]:
    with _opened(path) as arrays:
        header = Header.model_validate_json(str(arrays["header"]))
        return header, Recipe.model_validate(header.recipe)


def read_pieces(path: Path, sharding: Sharding) -> Iterator[tuple[Piece, Array]]:
    """The cells of a checkpoint of either format, without ever holding more than a piece."""
    with _opened(path) as arrays:
        if int(arrays["format_version"]) == SHARDED_VERSION:
            files = _SHARD_LIST.validate_json(str(arrays["shards"]))
            is_blank = not Header.model_validate_json(str(arrays["header"])).effort.iterations
            for shard, file in zip(() if is_blank else sharding.shards, files, strict=True):
                yield from read_shard(path.with_name(FOLDER), file, sharding.pieces(shard))
            return
        pieces = [piece for shard in sharding.shards for piece in sharding.pieces(shard)]
        with arrays.zip.open("regrets.npy") as regrets, arrays.zip.open("average.npy") as average:
            columns = {"regret": regrets, "average": average}
            for field, column in columns.items():
                _skip_header(column, sum(piece.size for piece in pieces), SAVED_CELL[field])
            for piece in sorted(pieces, key=lambda piece: piece.whole_start):
                cells = np.empty(piece.size, SAVED_CELL)
                for field, column in columns.items():
                    cells[field] = np.frombuffer(
                        column.read(cells[field].nbytes), SAVED_CELL[field], piece.size
                    )
                yield piece, cells


def _skip_header(column: IO[bytes], size: int, kind: np.dtype[Any]) -> None:
    np.lib.format.read_magic(column)
    if np.lib.format.read_array_header_1_0(column) != ((size,), False, kind):
        raise ValueError("its cells do not fit its recipe")


def _listed_shards(path: Path) -> list[ShardFile]:
    if not path.is_file():
        return []
    with _opened(path) as arrays:
        return _SHARD_LIST.validate_json(str(arrays["shards"])) if "shards" in arrays else []


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    with naming_damage(path), path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
        if (version := int(arrays["format_version"])) > SHARDED_VERSION:
            raise InputError(
                f"{path}: format version {version} is newer than this release reads "
                f"({SHARDED_VERSION}): upgrade holdem-bot"
            )
        yield arrays
