"""How many cores this process may really use."""

import math
import os
from pathlib import Path

from bot.system.cgroups import MEMBERSHIP, MOUNT, enclosing_groups, read_or_empty


def available_cores(cgroup: Path = MOUNT, membership: Path = MEMBERSHIP) -> int:
    """The least of the CPU affinity and the quotas of the enclosing control groups, and at least 1."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    quotas = map(_quota, enclosing_groups("cpu", cgroup, membership))
    # Rounded down: threads beyond the quota are throttled in mid-solve and miss the deadline.
    return max(1, math.floor(min(cores, *quotas)))


def _quota(group: Path) -> float:
    for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
        try:
            quota, period = map(int, " ".join(read_or_empty(group / name) for name in names).split())
        except ValueError:
            continue
        if quota > 0:
            return quota / period
    return math.inf
