"""The compiler flags and the disk cache that every kernel shares.

numba's own cache misses a change to a kernel that is called from another file, and refuses to start on a
read-only file system. This one is keyed by the source of everything that a kernel's module imports from
the project, and it only reads where it cannot write.
"""

import contextlib
import hashlib
import os
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import caching
from numba.core.types.misc import unliteral
from numpy.typing import NDArray

Array = NDArray[Any]
Function = TypeVar("Function", bound=Callable[..., Any])

_ROOT = Path(__file__).parent.parent
_PROJECT_IMPORT = re.compile(rb"^from ((?:bot|offline)[\w.]*) import", re.MULTILINE)


def kernel(function: Function) -> Function:
    """Compile a function that may allocate arrays. It releases the GIL."""
    return _compile(function)


def hot_kernel(function: Function) -> Function:
    """Compile a function that allocates nothing, and so needs no reference counting."""
    return _compile(function, _nrt=False)


def inline_kernel(function: Function) -> Function:
    """A hot kernel that only other kernels call. Its body is folded into theirs."""
    return _compile(function, _nrt=False, forceinline=True, no_cpython_wrapper=True)


def inner_kernel(function: Function) -> Function:
    """A hot kernel that only other kernels call."""
    return _compile(function, _nrt=False, no_cpython_wrapper=True)


def _compile(function: Function, **flags: bool) -> Function:
    # Left unset, `forceinline` is inherited from whichever kernel happens to call this one first.
    flags = {"nogil": True, "no_cfunc_wrapper": True, "forceinline": False, **flags}
    dispatcher = numba.njit(error_model="numpy", **flags)(function)
    dispatcher._cache = _Cache(function)
    if not flags["forceinline"]:
        # numba compiles a copy for each constant argument. That pays only where it unrolls an inlined loop.
        find = dispatcher.get_call_template
        dispatcher.get_call_template = lambda args, named: find(tuple(map(unliteral, args)), named)
    return cast(Function, dispatcher)


@cache
def _fingerprint(path: Path) -> str:
    source = path.read_bytes()
    digest = hashlib.sha256(source)
    for module in _PROJECT_IMPORT.findall(source):
        imported = _ROOT.joinpath(*module.decode().split(".")).with_suffix(".py")
        if imported.exists():
            digest.update(_fingerprint(imported).encode())
    return digest.hexdigest()


def _cache_folder(source: Path) -> Path:
    beside = source.parent / "__pycache__"
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return Path(chosen) / source.parent.name
    if os.access(source.parent, os.W_OK) or any(beside.glob("*.nbi")):
        return beside
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111 (never raises)
    return Path(home) / "holdem-bot" / source.parent.name


class _Locator(caching._CacheLocator):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any], path: str) -> None:
        self._py_file = path
        self._line = function.__code__.co_firstlineno

    @classmethod
    def from_function(cls, function: Callable[..., Any], path: str) -> "_Locator":
        return cls(function, path)

    def get_cache_path(self) -> str:
        return str(_cache_folder(Path(self._py_file)))

    def get_source_stamp(self) -> str:
        return _fingerprint(Path(self._py_file))

    def get_disambiguator(self) -> str:
        return str(self._line)


class _CacheFiles(caching.CompileResultCacheImpl):  # type: ignore[misc]
    _locator_classes = (_Locator,)


class _Cache(caching.FunctionCache):  # type: ignore[misc]
    _impl_class = _CacheFiles

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # An unreadable or outdated cache costs a compile and nothing more.
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with contextlib.suppress(OSError):
            super().save_overload(signature, compiled)
