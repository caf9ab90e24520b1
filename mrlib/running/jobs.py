"""Units of work. Any range of a job's rows can be computed anywhere, with the same result."""

import inspect
import math
import threading
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from mrlib.arrays import Array, Columns
from mrlib.compiled.stream import fill_seeds
from mrlib.machine import require_memory
from mrlib.observables import NAMED, Observable, needs_first_spins
from mrlib.observables.measures import Measure, is_built_in
from mrlib.results.trace import AVERAGED_RUNS
from mrlib.samplers.base import WORKING_BYTES, Driver, Method
from mrlib.store import keys
from mrlib.store.endings import CUT
from mrlib.store.keys import Identity
from mrlib.systems import System

ROW_BYTES = 64
"""The memory that the end of one run takes in the result, with the copies made on the way."""
_RUNS_MEASURED_AT_ONCE = 64
_BYTES_TO_MEASURE_A_SPIN = 5
_BYTES_TO_TRY_A_SPIN = 32
_BYTES_IN_A_VALUE = 12
"""A value is handed out in 64 bits, and is copied on the way."""


class Memory(NamedTuple):
    """The bytes that one row takes in the result, and that one worker needs."""

    row: int
    worker: int


def _is_ours(observable: Observable) -> bool:
    return is_built_in(observable) or observable in NAMED.values()


def _joined(parts: list[Columns]) -> Columns:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


@dataclass(eq=False)
class Job:
    """Something to be measured on the runs that a `method` samples from a `seed`."""

    method: Method
    seed: int

    def __post_init__(self) -> None:
        model = self.method.model
        self._process = keys.of_process(model, self.method.start)
        self._root = keys.root_seed(self.seed, self._process, model)
        self._driver_of_thread: dict[int, Driver] = {}

    def _question(self) -> Identity:
        """Return what is asked of the runs, as JSON."""
        raise NotImplementedError

    def _measure(self, driver: Driver) -> Columns:
        """Move a driver's runs on, and return a row for each."""
        raise NotImplementedError

    @property
    def record(self) -> Identity:
        """Everything that determines the result, as JSON."""
        return self._process | keys.of_sampling(self.method.name, self.seed) | self._question()

    @cached_property
    def identity(self) -> Identity:
        """The key in a store: the `record`, with every zealot listed that has a place."""
        return self.record | {"zealots": keys.of_zealots(self.method.model, in_full=True)}

    def __getstate__(self) -> dict[str, object]:
        state = {name: value for name, value in vars(self).items() if name != "identity"}
        return state | {"_driver_of_thread": {}}

    def drivers(self) -> list[Driver]:
        """Return the drivers that are at work in this process, for a look at their progress."""
        return list(self._driver_of_thread.values())

    def _measure_in_view(self, driver: Driver) -> Columns:
        thread = threading.get_ident()
        self._driver_of_thread[thread] = driver
        try:
            return self._measure(driver)
        finally:
            del self._driver_of_thread[thread]

    @property
    def system(self) -> System:
        """The system that is sampled."""
        return self.method.model.system

    @property
    def row_runs(self) -> int:
        """The runs that one row of the result stands for."""
        return 1

    @property
    def batch_rows(self) -> int:
        """The rows that can only be computed together."""
        return self.method.batch

    def memory(self) -> Memory:
        """Estimate what the job needs."""
        for_spins = self.method.bytes_per_spin * self.system.n_spins
        return Memory(row=ROW_BYTES, worker=for_spins + WORKING_BYTES)

    def _seeds(self, first_run: int, runs: int) -> Array:
        """Return the seed of each batch of these runs. It depends only on the batch's number."""
        seeds = np.empty(math.ceil(runs / self.method.batch), np.uint64)
        fill_seeds(seeds, self._root, first_run // self.method.batch)
        return seeds

    def compute(self, first: int, last: int, stop: Array) -> Columns:
        """Return rows `first` up to `last`, where `first` is a multiple of `batch_rows`."""
        parts = []
        for first_run in range(first, last, self.method.runs_at_once):
            runs = min(self.method.runs_at_once, last - first_run)
            seeds = self._seeds(first_run, runs)
            # A driver can be large, so it gets no name that would keep it beside the next.
            parts.append(self._measure_in_view(self.method.begin(seeds, runs, stop)))
        return _joined(parts)


@dataclass(eq=False)
class EndJob(Job):
    """How and when each run ends, within `limit` attempts."""

    limit: int

    def _question(self) -> Identity:
        return keys.of_ends(self.method.model, self.limit)

    def _measure(self, driver: Driver) -> Columns:
        driver.finish(self.limit)
        return {
            "ending": driver.ending,
            "attempts": np.where(driver.ending == CUT, self.limit, driver.last_change),
            **driver.last_state(),
        }


@dataclass(eq=False)
class TraceJob(Job):
    """The `observables` after each number of `attempts`. With `average`, a row is a mean."""

    observables: dict[str, Observable]
    attempts: list[int]
    average: bool

    def _question(self) -> Identity:
        parameters = {
            name: each.identity if isinstance(each, Measure) else None
            for name, each in self.observables.items()
        }
        return keys.of_trace(parameters, self.attempts, self.average)

    @property
    def row_runs(self) -> int:
        """The runs that one row of the result stands for."""
        return AVERAGED_RUNS if self.average else 1

    @property
    def batch_rows(self) -> int:
        """The rows that can only be computed together."""
        return 1 if self.average else self.method.batch

    @cached_property
    def _comparing(self) -> set[str]:
        """The observables that compare with the first spins."""
        return {name for name, each in self.observables.items() if needs_first_spins(each)}

    def _bytes_for_one_time(self) -> int:
        """Try the observables on two configurations, which also shows a mistake in them."""
        kept = _BYTES_IN_A_VALUE * len(self.attempts) * ("configurations" in self.observables)
        one_run = (_BYTES_TO_TRY_A_SPIN + kept) * self.system.n_spins
        require_memory(one_run, f"tracing {self.system}")
        spins = np.ones((2, self.system.n_spins), np.int8)
        spins[:, ::2] = -1
        if self.method.model.is_numbered:
            spins = (spins > 0).view(np.uint8)
        total = 0
        tried = self._observe(spins, first_spins=spins, unflipped=spins > 0)
        for name, answer in tried.items():
            values = np.asarray(answer)
            if values.shape[:1] != (2,):
                raise ValueError(f"observables: {name} must return one value for each row of spins")
            total += _BYTES_IN_A_VALUE * values[:1].size
        return total

    def memory(self) -> Memory:
        """Estimate what the job needs."""
        row = self._bytes_for_one_time() * len(self.attempts)
        are_ours = all(map(_is_ours, self.observables.values()))
        for_one = _BYTES_TO_MEASURE_A_SPIN if are_ours else _BYTES_TO_TRY_A_SPIN
        per_spin = for_one * min(self.method.batch, _RUNS_MEASURED_AT_ONCE)
        if self._comparing:
            per_spin += self.method.batch
        worker = super().memory().worker + per_spin * self.system.n_spins + self.row_runs * row
        return Memory(row=row, worker=worker)

    def compute(self, first: int, last: int, stop: Array) -> Columns:
        """Return rows `first` up to `last`, where `first` is a multiple of `batch_rows`."""
        if not self.average:
            return super().compute(first, last, stop)
        means = []
        for row in range(first, last):
            runs = super().compute(row * AVERAGED_RUNS, (row + 1) * AVERAGED_RUNS, stop)
            means.append({name: values.mean(axis=0)[None] for name, values in runs.items()})
        return _joined(means)

    def _observe(self, spins: Array, first_spins: Array | None, unflipped: Array | None) -> Columns:
        values = {}
        for name, observable in self.observables.items():
            given: list[Any] = [spins, first_spins] if name in self._comparing else [spins]
            if getattr(observable, "follows_flips", False):
                given = [unflipped]
            if _is_ours(observable):  # It needs no check of its arguments.
                observable = inspect.unwrap(observable)
            else:  # Sums of bytes would overflow.
                given = [array.astype(int) for array in given]
            values[name] = observable(given[0], self.system, *given[1:])
        return values

    def _measure(self, driver: Driver) -> Columns:
        history = []
        first_spins: dict[int, Array] = {}  # of each part of the runs
        for attempts in self.attempts:
            driver.advance(attempts)
            parts = []
            marks = driver.unflipped() if self.method.model.follows_flips else iter(())
            for part, spins in enumerate(driver.configurations()):
                if self._comparing:
                    first_spins.setdefault(part, spins)
                parts.append(self._observe(spins, first_spins.get(part), next(marks, None)))
            history.append(_joined(parts))
        return {name: np.stack([now[name] for now in history], axis=1) for name in self.observables}
