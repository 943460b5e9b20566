"""A digest of all the source that can shape a module's kernels."""

import hashlib
import re
import time
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from bot import IMPORTED_AT

_ROOT = Path(__file__).parents[2]
_PACKAGES = ("bot", "offline")
# What this module imports only stores machine code, and does not shape it.
_STORAGE = Path(__file__).with_name("cache.py")
# Parsing every file would take a tenth of a small solve. The linter keeps each statement on its own line.
_IMPORT = re.compile(r"^[ \t]*(?:from +([\w.]+) +)?import +(\([^)]*\)|[\w., *]+)", re.MULTILINE)


def fingerprint(module: Path) -> str | None:
    """Covers the module and all that it imports from the project. None if that may not be what is running."""
    digests: dict[Path, bytes] = {}
    unread = [module]
    try:
        while unread:
            path = unread.pop()
            if path not in digests:
                digests[path], imported = _read(path)
                if IMPORTED_AT <= path.stat().st_ctime <= time.time():
                    return None
                unread += imported
    except (OSError, ValueError):
        return None
    return hashlib.sha256(b"".join(digests.values())).hexdigest()


@cache
def _read(path: Path) -> tuple[bytes, list[Path]]:
    source = path.read_bytes()
    modules = () if path == _STORAGE else _imports(source, path)
    files = [file for module in modules for file in (module.with_suffix(".py"), module / "__init__.py")]
    return hashlib.sha256(source).digest(), [file for file in files if file.is_file()]


def _imports(source: bytes, path: Path) -> Iterator[Path]:
    """Where each imported name would be if it were a module."""
    for origin, listed in _IMPORT.findall(re.sub(r"#.*|\\\n", "", source.decode())):
        level = len(origin) - len(origin.lstrip("."))
        names = [name.split()[0] for name in listed.strip("()").split(",") if name.strip()]
        for name in (origin, *(f"{origin}.{name}" for name in names)) if origin else names:
            parts = name.lstrip(".").split(".")
            if level or parts[0] in _PACKAGES:
                yield (path.parents[level - 1] if level else _ROOT).joinpath(*parts)
