"""What travels between processes: pickles, which may hold closures and kernels."""

import hashlib
import io
import pickle
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

import numpy as np
from numba.core.dispatcher import Dispatcher
from ray import cloudpickle

from bot.jit import Array

_ROOT = Path(__file__).parents[2]


class _Pickler(cloudpickle.CloudPickler):  # type: ignore[misc,name-defined,unused-ignore]
    def reducer_override(self, value: Any) -> Any:
        # By value, as numba would send it, a kernel is compiled anew and never read from the cache.
        if isinstance(value, Dispatcher):
            return resolve_name, (f"{value.py_func.__module__}:{value.py_func.__qualname__}",)
        return super().reducer_override(value)


def seal(value: Any) -> Array:
    """Bytes for Ray to carry. It would deliver arrays read-only, and numba compiles again for those."""
    buffer = io.BytesIO()
    _Pickler(buffer, protocol=5).dump(value)
    return np.frombuffer(buffer.getbuffer(), np.uint8)


def unseal(message: Array) -> Any:
    return pickle.loads(message.data)


def source_digest() -> str:
    """Messages name functions and do not carry them, so both ends must have the same source."""
    digest = hashlib.sha256()
    for package in ("bot", "offline"):
        for path in sorted((_ROOT / package).rglob("*.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()
