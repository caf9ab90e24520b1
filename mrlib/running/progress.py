"""What a long call says about its progress."""

import os
import shutil
import sys
import time
from datetime import timedelta
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from mrlib.arrays import Columns
from mrlib.compiled.jit import is_compiling
from mrlib.running.jobs import EndJob, Job
from mrlib.samplers.base import Driver
from mrlib.store.endings import CUT

QUIET_SECONDS = 2.0
"""A call that is over by then shows nothing."""
SLOW = 8
"""A run is slow once it is this many times older than the median of those that are over."""
_REDRAW_SECONDS = 0.25
_LOG_SPACING = 4
"""A log gets a line whenever the call has become this many times older."""

_ENOUGH_FOR_A_MEDIAN = 1000
_HELD_UP = """\
A few slow runs, such as those with stripes, hold up the call.
Pass max_time= to cut them."""


def _clock(seconds: float) -> str:
    return str(timedelta(seconds=round(seconds))).removeprefix("0:")


class _StatusLine:
    """A line that is redrawn in a notebook or on a terminal, and written now and then to a log.

    In a notebook it is a plain output, since a widget or stderr would leave a trace in the file.
    """

    def __init__(self) -> None:
        ipython = sys.modules.get("IPython")
        self._output: Any = None
        if ipython and hasattr(ipython.get_ipython(), "kernel"):
            self._output = ipython.display.display({}, raw=True, display_id=True)
        self._is_terminal = sys.stderr is not None and sys.stderr.isatty()
        self._next_age = 0.0
        self._remarks = {""}

    def show(self, text: str, remark: str = "", age: float = 0) -> None:
        """Show the `text` of a call of this `age`, and once any `remark`. No text wipes it."""
        if self._output:
            shown = {"text/plain": f"{text}\n{remark}".strip()} if text else {}
            self._output.update(shown, raw=True)
            return
        if self._is_terminal:
            width = shutil.get_terminal_size().columns - 1
            print(f"\r{text:{width}.{width}}\r", end="", file=sys.stderr, flush=True)
        elif text and age >= self._next_age:
            self._next_age = _LOG_SPACING * max(age, 1)
            print(text, file=sys.stderr, flush=True)
        if remark not in self._remarks:
            self._remarks.add(remark)
            print("\n" * self._is_terminal + remark, file=sys.stderr, flush=True)


class _SlowRuns:
    """Watches for a worker that goes on only for runs that are far older than most."""

    def __init__(self) -> None:
        self._returned_ends: list[int] = []
        self._since: WeakKeyDictionary[Driver, float] = WeakKeyDictionary()

    def learn(self, piece: Columns) -> None:
        wanted = _ENOUGH_FOR_A_MEDIAN - len(self._returned_ends)
        self._returned_ends += piece["attempts"][:wanted].tolist()

    def _are_all_that_is_left(self, driver: Driver) -> bool:
        is_over = driver.ending != CUT
        ends = self._returned_ends + driver.last_change[is_over].tolist()
        are_few = 0 < np.count_nonzero(~is_over) <= len(ends)
        return bool(are_few and driver.done > SLOW * np.median(ends))

    def hold_up(self, drivers: list[Driver], now: float) -> bool:
        """Tell whether such runs have kept one of the `drivers` for a noticeable time."""
        slow = filter(self._are_all_that_is_left, drivers)
        since = [self._since.setdefault(driver, now) for driver in slow]
        return now - min(since, default=now) >= QUIET_SECONDS


class Progress:
    """Reports on so many `runs` of a `job`, once the call has proved to be long.

    If the workers are `remote`, in other processes, only what they return can be seen.
    """

    def __init__(self, job: Job, runs: int, *, enabled: bool, remote: bool = False) -> None:
        self._job = job
        self._runs = runs
        self._counted_as = "returned" if remote else "over"
        self._slow_runs = _SlowRuns() if isinstance(job, EndJob) else None
        self._enabled = enabled and not os.environ.get("TQDM_DISABLE")
        self._began = time.monotonic()
        self._due = self._began + QUIET_SECONDS
        self._line: _StatusLine | None = None
        self._first_result: tuple[float, int] | None = None
        self._over = 0

    def _time_left(self, now: float, returned: int) -> str:
        """Estimate it from the pace since the first result, which leaves compiling out."""
        if self._first_result is None or returned == self._first_result[1]:
            return ""
        then, first = self._first_result
        seconds = (self._runs - returned) * (now - then) / (returned - first)
        return f"about {_clock(seconds)} left"

    def _count_over(self, returned: int, drivers: list[Driver]) -> int:
        """Count the runs that are over, also inside batches that are still running."""
        inside = sum(np.count_nonzero(driver.ending != CUT) for driver in drivers)
        self._over = min(self._runs, max(self._over, returned + int(inside)))
        return self._over

    def _report(self, now: float, returned: int) -> tuple[str, str]:
        drivers = self._job.drivers()
        is_held_up = self._slow_runs and self._slow_runs.hold_up(drivers, now)
        over = self._count_over(returned, drivers)
        parts = [_clock(now - self._began), f"{over:,} of {self._runs:,} runs {self._counted_as}"]
        if is_compiling():
            parts.append("compiling, only once")
        elif any(driver.done for driver in drivers):  # Some go to the end in one call.
            oldest = max(driver.done * float(driver.model.time_step) for driver in drivers)
            parts.append(f"t = {oldest:,.0f}")
        parts.append(self._time_left(now, returned))
        text = f"{self._job.system}: {', '.join(filter(None, parts))}"
        return text, _HELD_UP if is_held_up else ""

    def learn(self, piece: Columns) -> None:
        """Note how long the runs took, in a `piece` of rows that has come back."""
        if self._slow_runs:
            self._slow_runs.learn(piece)

    def show(self, returned: int) -> None:
        """Say that so many runs have come back from the workers."""
        now = time.monotonic()
        if returned and self._first_result is None:
            self._first_result = (now, returned)
        if not self._enabled or now < self._due:
            return
        self._due = now + _REDRAW_SECONDS
        if self._line is None:
            self._line = _StatusLine()
        self._line.show(*self._report(now, returned), age=now - self._began)

    def close(self) -> None:
        """Take the report away."""
        if self._line is not None:
            self._line.show("")
