"""What this process may use: cores and memory, within container limits."""

import contextlib
import math
import os
import re
from collections.abc import Iterator
from pathlib import Path

import joblib
import psutil

_CGROUP, _OWN_GROUPS = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")
_VERSIONS = (
    ("", "memory.max", "memory.current", "inactive_file"),
    ("memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
)
"""For cgroups v2 and v1: the controller, the limit, the use, and the cache that can be dropped."""


class TooLargeError(ValueError, MemoryError):
    """A request that would not fit in memory, refused before allocating."""


def _limit_in(variable: str) -> float:
    with contextlib.suppress(ValueError):
        if (limit := float(os.environ.get(variable, ""))) > 0:
            return limit
    return math.inf


def default_workers() -> int:
    """Count usable cores. joblib knows affinity and cgroup quotas; Binder sets CPU_LIMIT."""
    return max(1, int(min(joblib.cpu_count(), _limit_in("CPU_LIMIT"))))


def _room_in_groups(own_use: int) -> Iterator[int]:
    """Yield what the limit of each cgroup around this process leaves, after all that share it.

    SLURM and systemd limit the inner ones.
    """
    listing = _OWN_GROUPS.read_text(encoding="utf-8") if os.access(_OWN_GROUPS, os.R_OK) else ""
    for controller, limit, use, cache in _VERSIONS:
        paths = re.findall(rf"(?m)^\d+:(?:[^:]*,)?{controller}(?:,[^:]*)?:/(.*)", listing)
        own = Path(*paths[:1])
        for group in (_CGROUP / controller / path for path in (own, *own.parents)):
            used = own_use
            with contextlib.suppress(OSError, ValueError):
                used = int((group / use).read_bytes())
                words = (group / "memory.stat").read_text(encoding="utf-8").split()
                used -= int(words[words.index(cache) + 1])
            with contextlib.suppress(OSError, ValueError):  # No limit is written as "max".
                yield int((group / limit).read_bytes()) - used


def available_memory() -> float:
    """Return the bytes still free, within cgroup limits and Binder's MEM_LIMIT."""
    own_use = psutil.Process().memory_info().rss
    free = psutil.virtual_memory().available, _limit_in("MEM_LIMIT") - own_use
    return max(0, min(*free, *_room_in_groups(own_use)))


def require_memory(needed: float, request: str) -> None:
    """Refuse `request` if it needs more bytes than are free."""
    if needed > 2**24 and needed > (free := available_memory()):
        raise TooLargeError(
            f"{request} would need {needed / 1e9:,.2f} GB of memory, "
            f"and {free / 1e9:,.2f} GB are available"
        )
