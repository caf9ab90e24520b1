"""A bar with the time left, which appears only once a call has proved to be long."""

import os
import time
from typing import Any

from mrlib.kernels import compiling

QUIET_SECONDS = 2.0
_WHILE_COMPILING = "{desc}: compiling, which is done only once"


class Progress:
    """Counts runs. Time spent compiling is named as such, and kept out of the estimate."""

    def __init__(self, name: str, runs: int, enabled: bool) -> None:
        self.name, self.runs, self.done = name, runs, 0
        self.began, self.compiled_before = time.time(), compiling.seconds()
        self.enabled = enabled and not os.environ.get("TQDM_DISABLE")
        self.bar: Any = None

    def update(self, runs: int) -> None:
        """Add finished runs, or with 0 just redraw."""
        self.done += runs
        if not self.enabled or time.time() < self.began + QUIET_SECONDS:
            return
        layout = _WHILE_COMPILING if compiling.is_busy() else None
        if self.bar is None:
            from tqdm.auto import tqdm

            style = {"unit": "run", "smoothing": 0, "miniters": 0, "leave": False}
            self.bar = tqdm(desc=self.name, total=self.runs, bar_format=layout, **style)
        self.bar.bar_format = layout
        self.bar.start_t = self.began + compiling.seconds() - self.compiled_before
        self.bar.update(self.done - self.bar.n)

    def close(self) -> None:
        """Remove the bar."""
        if self.bar is not None:
            self.bar.close()
