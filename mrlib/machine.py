"""What this process may use: cores and memory, within container limits."""

import contextlib
import math
import os
from pathlib import Path

import joblib
import psutil

_CGROUP = Path("/sys/fs/cgroup")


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


def available_memory() -> float:
    """Return the bytes still free, within cgroup limits and Binder's MEM_LIMIT."""
    limit = _limit_in("MEM_LIMIT")
    for name in ("memory.max", "memory/memory.limit_in_bytes"):
        with contextlib.suppress(OSError, ValueError):
            limit = min(limit, int((_CGROUP / name).read_text()))
    return max(
        0, min(psutil.virtual_memory().available, limit - psutil.Process().memory_info().rss)
    )


def require_memory(needed: float, request: str) -> None:
    """Refuse `request` if it needs more bytes than are free."""
    if needed > 2**24 and needed > (free := available_memory()):
        raise TooLargeError(
            f"{request} would need {needed / 1e9:,.2f} GB of memory, "
            f"and {free / 1e9:,.2f} GB are available"
        )
