"""Shipped files: plain arrays with a checksum, under a manifest that has a format version."""

import hashlib
import io
import json
import math
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from tokenize import TokenError
from typing import TypeVar

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from bot.errors import InputError, describe_invalid
from bot.jit import Array
from bot.system.files import atomic_writer, read_text
from bot.system.mapping import map_copy

_WORTH_MAPPING_BYTES = 4 * 10**6
_DAMAGE = (
    *(ValueError, TypeError, IndexError, EOFError, OSError, zipfile.BadZipFile, zlib.error),
    RuntimeError,  # A flipped bit claims a password, or a method that zipfile lacks.
    *(SyntaxError, TokenError),  # numpy parses an array's header before zipfile reaches the checksum.
)


class Record(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class ArrayFile(Record):
    name: str = Field(pattern=r"^[\w-]+\.npz$")
    sha256: str = Field(pattern=r"^[0-9a-f]{64}$")


Kind = TypeVar("Kind", bound=Record)


def read_versioned(path: Path, kind: type[Kind], newest: int, owner: str) -> Kind:
    """The manifest of an `owner`, such as a bundle."""
    try:
        content = json.loads(read_text(path))
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: damaged, not JSON: {error.msg}") from None
    version = content.get("format_version") if isinstance(content, dict) else None
    if type(version) is not int or version < 1:
        raise InputError(f"{path}: not a {owner}'s manifest: it has no valid format_version")
    require_version(path, version, newest)
    try:
        return kind.model_validate(content)
    except ValidationError as error:
        raise InputError(f"{path}: damaged: {describe_invalid(error)}") from None


def require_version(path: Path, version: int, newest: int) -> None:
    if version > newest:
        raise InputError(
            f"{path}: format version {version} is newer than this release reads ({newest}): "
            "upgrade holdem-bot"
        )


def read_checked(folder: Path, file: ArrayFile) -> bytes:
    path = folder / file.name
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if hashlib.sha256(data).hexdigest() != file.sha256:
        raise InputError(f"{path}: damaged: its checksum is not the one on record")
    return data


def pack(arrays: Mapping[str, Array]) -> bytes:
    buffer = io.BytesIO()
    np.savez_compressed(buffer, allow_pickle=False, **arrays)
    return buffer.getvalue()


def write_arrays(folder: Path, role: str, data: bytes) -> ArrayFile:
    """Store packed arrays under a name made from their content, which leaves the current file whole."""
    digest = hashlib.sha256(data).hexdigest()
    file = ArrayFile(name=f"{role}-{digest[:12]}.npz", sha256=digest)
    with atomic_writer(folder / file.name) as output:
        output.write(data)
    return file


@contextmanager
def naming_damage(path: Path) -> Iterator[None]:
    """Turn whatever a malformed file of arrays raises into an InputError that names the file."""
    try:
        yield
    except InputError:
        raise
    except KeyError as error:
        raise InputError(f"{path}: damaged: an array is missing: {error}") from None
    except _DAMAGE as error:
        raise InputError(f"{path}: damaged: {error}") from None


def unpack(data: bytes, map_large: bool = False) -> dict[str, Array]:
    """`map_large` is for tables that are kept for long, and of which little is read at a time."""
    if not data.startswith(b"PK"):  # numpy would take it for a pickle, and advise loading that unsafely.
        raise ValueError("it is not an archive of arrays")
    with np.load(io.BytesIO(data), allow_pickle=False) as archive:
        mapped = dict(_map_large(archive.zip)) if map_large else {}
        return {name: mapped[name] if name in mapped else archive[name] for name in archive}


def _map_large(archive: zipfile.ZipFile) -> Iterator[tuple[str, Array]]:
    for member in archive.infolist():
        if member.file_size < _WORTH_MAPPING_BYTES:
            continue
        with archive.open(member) as file:
            if np.lib.format.read_magic(file) != (1, 0):
                continue
            (shape, is_by_column, kind), start = np.lib.format.read_array_header_1_0(file), file.tell()
        if mapping := map_copy(partial(archive.open, member)):
            flat = np.frombuffer(mapping, kind, math.prod(shape), start)
            yield (
                member.filename.removesuffix(".npy"),
                flat.reshape(shape, order="F" if is_by_column else "C"),
            )
