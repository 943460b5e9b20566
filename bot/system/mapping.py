"""Large constant data in nameless temporary files, so that only the pages in use take memory."""

import mmap
import os
import shutil
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import IO
from weakref import WeakSet

_SECONDS_BETWEEN_RELEASES = 0.1

_mappings: WeakSet[mmap.mmap] = WeakSet()
_lock, _released_at = threading.Lock(), 0.0


def map_copy(open_source: Callable[[], IO[bytes]]) -> mmap.mmap | None:
    """None where no temporary folder can take the copy."""
    # /tmp comes last, since it is often memory itself.
    for folder in [os.environ["TMPDIR"]] if os.environ.get("TMPDIR") else ["/var/tmp", "/tmp"]:
        with suppress(OSError), tempfile.TemporaryFile(dir=folder) as file, open_source() as source:
            shutil.copyfileobj(source, file, 2**20)
            file.flush()
            # Writable, because kernels would be compiled a second time for read-only arrays.
            mapping = mmap.mmap(file.fileno(), 0)
            with _lock:
                _mappings.add(mapping)
            return mapping
    return None


def release_pages_now_and_then() -> None:
    """Reading the pages in again for each of many quick answers would slow those by a seventh."""
    global _released_at
    if time.monotonic() > _released_at + _SECONDS_BETWEEN_RELEASES:
        _released_at = time.monotonic()
        release_pages()


def release_pages() -> None:
    """Hand the pages that were read back to the system, which keeps them at hand while it has room."""
    with _lock:
        for mapping in _mappings:
            # Refused where memory is locked.
            with suppress(OSError):
                mapping.madvise(mmap.MADV_DONTNEED)
