"""How much memory this process may still take."""

import os
from pathlib import Path


def available_memory(cgroup: Path = Path("/sys/fs/cgroup"), meminfo: Path = Path("/proc/meminfo")) -> int:
    """The smaller of the machine's available memory and the container's limit, in bytes."""
    try:
        fields = meminfo.read_text().split()
        room = int(fields[fields.index("MemAvailable:") + 1]) * 1024
    except (OSError, ValueError):
        room = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    for name in ("memory.max", "memory/memory.limit_in_bytes"):
        try:
            return min(room, int((cgroup / name).read_text()))
        except (OSError, ValueError):
            continue
    return room
