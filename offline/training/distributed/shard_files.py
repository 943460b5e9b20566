"""A sharded checkpoint's files: one for each shard, which holds its cells as plain SAVED_CELL records."""

import hashlib
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
from pydantic import BaseModel, Field

from bot.errors import InputError
from bot.jit import Array
from bot.system.files import DRAFT, atomic_writer
from offline.training.distributed.shards import SAVED_CELL, Piece

FOLDER = "checkpoint-shards"
_NAME = r"[0-9a-f]{8}-(head|[0-9]+)\.cells"
_OURS = re.compile(rf"{_NAME}|\.({_NAME}|{DRAFT})\.[0-9a-f]+\.tmp")


class ShardFile(BaseModel):
    name: str = Field(pattern=f"^{_NAME}$")
    sha256: str


def write_shard(path: Path, pieces: Iterable[Array]) -> ShardFile:
    digest = hashlib.sha256()
    with atomic_writer(path) as file:
        for cells in pieces:
            digest.update(cells.data)
            file.write(cells.data)
    return ShardFile(name=path.name, sha256=digest.hexdigest())


def read_shard(folder: Path, shard: ShardFile, pieces: Iterable[Piece]) -> Iterator[tuple[Piece, Array]]:
    """InputError, at the latest after the last piece, if the file is not as it was written."""
    path, digest = folder / shard.name, hashlib.sha256()
    try:
        with path.open("rb") as file:
            for piece in pieces:
                data = file.read(piece.size * SAVED_CELL.itemsize)
                if len(data) < piece.size * SAVED_CELL.itemsize:
                    raise InputError(f"{path}: damaged: it ends early")
                digest.update(data)
                yield piece, np.frombuffer(data, SAVED_CELL)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if digest.hexdigest() != shard.sha256:
        raise InputError(f"{path}: damaged: its checksum is not the one on record")


def keep_only(folder: Path, kept: Iterable[ShardFile]) -> None:
    """Delete the shards of older checkpoints, and of one that was never finished."""
    if folder.is_dir():
        names = {shard.name for shard in kept}
        for path in folder.iterdir():
            if _OURS.fullmatch(path.name) and path.name not in names:
                path.unlink()
        if not any(folder.iterdir()):
            folder.rmdir()
