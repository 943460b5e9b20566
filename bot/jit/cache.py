"""Compiled kernels on disk. Whatever happens to a file, it costs a compile and nothing more.

numba's own cache misses a change to a callee in another file, needs a writable folder, and keeps an index
that can point at the wrong code. Here each signature is one file, whose checksum also covers what the code
was compiled from, so a damaged file and a stale one fail alike.
"""

import contextlib
import functools
import hashlib
import itertools
import os
import pickle
import secrets
import sys
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import llvmlite
import llvmlite.binding as llvm
import numba
import numpy as np
from numba.core import bytecode, caching, compiler, config, serialize, sigutils
from numba.core.runtime import rtsys
from numba.core.types.containers import BaseNamedTuple, BaseTuple

from bot.jit.fingerprint import fingerprint
from bot.system.files import atomic_writer

# numba's suffix, so that the usual clean-ups find these files too.
_SUFFIX = ".nbi"
_CHECKSUM_BYTES = hashlib.sha256().digest_size


def _number_symbols_afresh() -> None:
    """numba counts from 1 in every process, so cached code from two could link to the wrong callee."""
    bytecode.FunctionIdentity._unique_ids = itertools.count(secrets.randbits(60))


_number_symbols_afresh()
os.register_at_fork(after_in_child=_number_symbols_afresh)


class KernelCache(caching.NullCache):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self._source = Path(function.__code__.co_filename)
        self._fingerprint = fingerprint(self._source)

    @property
    def cache_path(self) -> str:
        if chosen := os.environ.get("NUMBA_CACHE_DIR"):
            return str(Path(chosen) / self._source.parent.name)
        beside = self._source.parent / "__pycache__"
        if os.access(self._source.parent, os.W_OK) or any(beside.glob(f"*{_SUFFIX}")):
            return str(beside)
        home = os.environ.get("XDG_CACHE_HOME") or Path("~/.cache").expanduser()
        return str(Path(home) / "holdem-bot" / self._source.parent.name)

    def load_overload(self, signature: Any, context: Any) -> Any:
        # `context.refresh()` would import all of the compiler, and scipy, which loading does not need.
        rtsys.initialize(context)
        with contextlib.suppress(Exception):
            path = self._path(signature, context.codegen())
            stored = path.read_bytes()
            checksum, code = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
            if checksum == self._checksum(path, code):
                compiled_for, parts = pickle.loads(code)
                if compiled_for == signature:
                    return _rebuild(context, *parts)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if compiled.library.has_dynamic_globals:
            name = self._function.__qualname__
            warnings.warn(f"{name} holds an address in this process, so it is not cached", stacklevel=1)
        elif self._fingerprint is not None:
            with contextlib.suppress(Exception):
                path = self._path(signature, compiled.codegen)
                code = serialize.dumps((signature, (_symbols(compiled.library), *compiled._reduce())))
                with atomic_writer(path) as file:
                    file.write(self._checksum(path, code) + code)

    def _path(self, signature: Any, codegen: Any) -> Path:
        """Variants that can be in use side by side have their own files. New source overwrites the old."""
        arguments, _ = sigutils.normalize_signature(signature)
        closure = serialize.dumps([cell.cell_contents for cell in self._function.__closure__ or ()])
        target = (codegen.magic_tuple(), sys.implementation.cache_tag, config.BOUNDSCHECK, config.OPT)
        variant = repr((self._function.__module__, list(map(_spell, arguments)), closure, target))
        digest = hashlib.sha256(variant.encode()).hexdigest()[:24]
        return Path(self.cache_path) / f"{self._source.stem}.{self._function.__name__}.{digest}{_SUFFIX}"

    def _checksum(self, path: Path, code: bytes) -> bytes:
        versions = (numba.__version__, llvmlite.__version__, np.__version__)
        origin = (path.name, self._fingerprint, self._function.__code__.co_firstlineno, versions)
        return hashlib.sha256(repr(origin).encode() + code).digest()


def _symbols(library: Any) -> set[str]:
    module = library._get_module_for_linking()
    return {each.name for each in (*module.functions, *module.global_variables) if not each.is_declaration}


def _rebuild(context: Any, symbols: set[str], library: Any, *parts: Any) -> Any:
    """Most of numba's load is parsing the bitcode, which only a caller that is being compiled needs."""
    name, kind, (machine_code, bitcode) = library
    context.codegen()._engine._defined_symbols |= symbols
    no_bitcode = llvm.parse_assembly("").as_bitcode()
    compiled = compiler.CompileResult._rebuild(context, (name, kind, (machine_code, no_bitcode)), *parts)
    compiled.library._get_module_for_linking = functools.cache(lambda: llvm.parse_bitcode(bitcode))
    return compiled


def _spell(kind: Any) -> object:
    """numba's name for a named tuple leaves out its module and its fields."""
    if isinstance(kind, BaseNamedTuple):
        return repr(kind.instance_class), kind.fields, list(map(_spell, kind))
    return list(map(_spell, kind)) if isinstance(kind, BaseTuple) else str(kind)
