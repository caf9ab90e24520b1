"""What a long call says about its progress."""

import os
import time
from datetime import timedelta

import numpy as np

from mrlib.endings import CUT
from mrlib.kernels.compiling import is_compiling
from mrlib.methods.base import Driver
from mrlib.running.jobs import EndJob, Job
from mrlib.running.status_line import StatusLine, open_line

QUIET_SECONDS = 2.0
"""A call that is over by then shows nothing."""
SLOW = 8
"""A run is slow once it is this many times older than the median of those that are over."""
_REDRAW_SECONDS = 0.25
_HELD_UP = (
    "A few slow runs, such as those with stripes, hold up the call. Pass max_time= to cut them."
)


def _clock(seconds: float) -> str:
    return str(timedelta(seconds=round(seconds))).removeprefix("0:")


class Progress:
    """Reports on so many `runs` of a `job`, once the call has proved to be long."""

    def __init__(self, job: Job, runs: int, *, enabled: bool) -> None:
        self._job = job
        self._runs = runs
        self._enabled = enabled and not os.environ.get("TQDM_DISABLE")
        self._began = time.monotonic()
        self._due = self._began + QUIET_SECONDS
        self._line: StatusLine | None = None
        self._first_result: tuple[float, int] | None = None
        self._over = 0

    def _time_left(self, now: float, returned: int) -> str:
        """Estimate it from the pace since the first result, which leaves compiling out."""
        if self._first_result is None or returned == self._first_result[1]:
            return ""
        then, first = self._first_result
        seconds = (self._runs - returned) * (now - then) / (returned - first)
        return f"about {_clock(seconds)} left"

    def _is_held_up(self, drivers: list[Driver]) -> bool:
        """Tell whether a batch goes on only for runs that are far older than most."""
        if not isinstance(self._job, EndJob):
            return False
        for driver in drivers:
            ends = driver.last_change[driver.ending != CUT]
            is_mostly_over = len(driver.ending) / 2 <= len(ends) < len(driver.ending)
            if is_mostly_over and driver.done > SLOW * np.median(ends):
                return True
        return False

    def _count_over(self, returned: int, drivers: list[Driver]) -> int:
        """Count the runs that are over, also inside batches that are still running."""
        inside = sum(np.count_nonzero(driver.ending != CUT) for driver in drivers)
        self._over = min(self._runs, max(self._over, returned + int(inside)))
        return self._over

    def _report(self, now: float, returned: int) -> tuple[str, str]:
        drivers = self._job.drivers()
        is_held_up = self._is_held_up(drivers)
        over = self._count_over(returned, drivers)
        parts = [_clock(now - self._began), f"{over:,} of {self._runs:,} runs over"]
        if is_compiling():
            parts.append("compiling, only once")
        elif drivers:
            oldest = max(driver.done * float(driver.model.time_step) for driver in drivers)
            parts.append(f"t = {oldest:,.0f}")
        parts.append(self._time_left(now, returned))
        text = f"{self._job.system}: {', '.join(filter(None, parts))}"
        return text, _HELD_UP if is_held_up else ""

    def show(self, returned: int) -> None:
        """Say that so many runs have come back from the workers."""
        now = time.monotonic()
        if returned and self._first_result is None:
            self._first_result = (now, returned)
        if not self._enabled or now < self._due:
            return
        self._due = now + _REDRAW_SECONDS
        if self._line is None:
            self._line = open_line(self._began)
        self._line.show(*self._report(now, returned))

    def close(self) -> None:
        """Take the report away."""
        if self._line is not None:
            self._line.close()
