"""Large constant data in nameless temporary files, so that only the pages in use take memory."""

import mmap
import os
import shutil
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import IO
from weakref import WeakSet

_mappings: WeakSet[mmap.mmap] = WeakSet()
_lock = threading.Lock()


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


def release_pages() -> None:
    """Hand the pages that were read back to the system, which keeps them at hand while it has room."""
    with _lock:
        for mapping in _mappings:
            # Refused where memory is locked.
            with suppress(OSError):
                mapping.madvise(mmap.MADV_DONTNEED)
