"""How much memory this process may still take, and giving back what it has freed."""

import ctypes
import os
import platform
import re
import resource
from collections.abc import Iterator
from pathlib import Path

from bot.errors import InputError
from bot.system.cgroups import MEMBERSHIP, MOUNT, enclosing_groups, read_or_empty

LEANER_SPOT = "use fewer bet sizes or narrower ranges"

# For each version of control groups: the limit, the use, and the part of the use that the kernel can reclaim.
_GROUP_FILES = (
    ("memory.max", "memory.current", ("active_file", "inactive_file", "slab_reclaimable")),
    ("memory.limit_in_bytes", "memory.usage_in_bytes", ("total_active_file", "total_inactive_file")),
)
_PROCESS_LIMITS = ((resource.RLIMIT_AS, "VmSize"), (resource.RLIMIT_DATA, "VmData"))
# By glibc's numbers: free bytes that a heap keeps, the size from which a block is mapped, and heaps.
_MALLOC_OPTIONS = {-1: 32 * 2**20, -3: 8 * 2**20, -8: 1}


def available_memory(
    cgroup: Path = MOUNT, meminfo: Path = Path("/proc/meminfo"), membership: Path = MEMBERSHIP
) -> int:
    """The fewest bytes that are left on the machine, in an enclosing control group, or under a `ulimit`."""
    machine = _size(read_or_empty(meminfo), "MemAvailable")
    if machine is None:
        machine = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    return max(0, min([machine, *_left_in_groups(cgroup, membership), *_left_in_process()]))


def require_memory(need: float, room: int, *, is_estimate: bool = False) -> None:
    """Refuse a spot that needs more bytes than there is room for. An estimate may be twice too high."""
    if need > (2 * room if is_estimate else room):
        size = f"about {need / 1e6:,.0f}" if is_estimate else f"{need / 1e6:,.1f}"
        raise InputError(
            f"this spot needs {size} MB of memory, and {room / 1e6:,.1f} MB is available: {LEANER_SPOT}"
        )


def return_large_blocks() -> None:
    """From now on, for the whole process. Left alone, glibc keeps freed solvers in a heap for each thread.

    Small ones are still reused, since a short solve cannot wait for fresh pages.
    """
    if platform.libc_ver()[0] == "glibc":
        for option, value in _MALLOC_OPTIONS.items():
            ctypes.CDLL(None).mallopt(option, value)


def _left_in_groups(mount: Path, membership: Path) -> Iterator[int]:
    for group in enclosing_groups("memory", mount, membership):
        for limit_file, use_file, reclaimable in _GROUP_FILES:
            limit = read_or_empty(group / limit_file).strip()
            # Version 1 spells "no limit" as a number just under 2**63.
            if limit.isdecimal() and int(limit) < 2**62:
                use, parts = int(read_or_empty(group / use_file) or 0), read_or_empty(group / "memory.stat")
                yield int(limit) - max(0, use - sum(_size(parts, name) or 0 for name in reclaimable))


def _left_in_process() -> Iterator[int]:
    for kind, use in _PROCESS_LIMITS:
        limit, _ = resource.getrlimit(kind)
        if limit != resource.RLIM_INFINITY:
            yield limit - (_size(read_or_empty(Path("/proc/self/status")), use) or 0)


def _size(table: str, name: str) -> int | None:
    """One row of a table of the kernel's, in bytes."""
    row = re.search(rf"^{name}:?\s+(\d+)( kB)?$", table, re.MULTILINE)
    return int(row[1]) * (1024 if row[2] else 1) if row else None
