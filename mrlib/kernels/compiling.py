"""A stopwatch on the compiler, so that a progress bar can leave its time out."""

import time
from typing import Any

from numba.core import event


class _Stopwatch(event.Listener):
    """numba compiles under one lock, and callees inside their callers, so a depth is enough."""

    def __init__(self) -> None:
        self.depth, self.since, self.total = 0, 0.0, 0.0

    def on_start(self, event: Any) -> None:
        if self.depth == 0:
            self.since = time.time()
        self.depth += 1

    def on_end(self, event: Any) -> None:
        if self.depth == 1:
            self.total += time.time() - self.since
        self.depth -= 1


_STOPWATCH = _Stopwatch()
event.register("numba:compile", _STOPWATCH)


def is_busy() -> bool:
    """Tell whether some thread of this process is compiling now."""
    return _STOPWATCH.depth > 0


def seconds() -> float:
    """Return the time that this process has spent compiling."""
    return _STOPWATCH.total + (time.time() - _STOPWATCH.since if is_busy() else 0)
