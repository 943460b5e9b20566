"""Checks on where results will go, made before hours are spent on them."""

import os
import tempfile
from collections.abc import Mapping
from pathlib import Path

from bot.errors import InputError


def require_writable(path: Path) -> None:
    """Leaves an existing file as it is."""
    try:
        if path.is_dir():
            raise InputError(f"cannot write {path}: it is a folder")
        if path.exists() and not os.access(path, os.W_OK):
            raise InputError(f"cannot write {path}: it is read-only")
        if path.is_file() or not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=path.parent).close()
    except FileExistsError:
        raise InputError(f"cannot write {path}: {path.parent} is not a folder") from None
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def require_different(paths: Mapping[str, Path | None]) -> None:
    """The keys are the flags that named the paths."""
    flags: dict[str, str] = {}
    for flag, path in paths.items():
        if path and (earlier := flags.setdefault(os.path.realpath(path), flag)) != flag:
            raise InputError(f"{earlier} and {flag} name the same file, {path}")
