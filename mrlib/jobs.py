"""Units of work. Any range of a job's rows can be computed anywhere, with the same result."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from mrlib import engines
from mrlib.kernels.jit import Array
from mrlib.kernels.sliced import LANES
from mrlib.kernels.stream import fill_seeds
from mrlib.model import Model
from mrlib.observables import Observable
from mrlib.starts import Start

SAMPLER_VERSION = 1
"""Raise this when a seed no longer gives the same numbers, so that stores are not mixed."""

Columns = dict[str, Array]
_WORKING_BYTES = 2**24


@dataclass(frozen=True, eq=False)
class Job:
    """Runs of one model from one start. A row of the result is a run."""

    model: Model
    start: Start
    method: str
    seed: int

    @property
    def identity(self) -> dict[str, Any]:
        """Everything that determines the rows, as JSON: the key in a store."""
        return {
            **self._process,
            "method": self.method,
            "seed": self.seed,
            "sampler": SAMPLER_VERSION,
        }

    @property
    def _process(self) -> dict[str, Any]:
        return {**self.model.identity, "start": self.start.identity}

    @property
    def batch_rows(self) -> int:
        """The number of rows that can only be computed together."""
        return LANES if self.method == "sliced" else 1

    @property
    def row_runs(self) -> int:
        """The number of runs behind one row."""
        return 1

    @property
    def row_bytes(self) -> int:
        """The memory that one row takes in the result, with the copies made on the way."""
        return 48

    @property
    def worker_bytes(self) -> int:
        """The memory that one worker needs."""
        per_spin = {"counts": 0, "walls": 24, "plain": 8, "sliced": 112}[self.method]
        tables = self.model.table_bytes if self.method == "plain" else 0
        return per_spin * self.model.n_spins + tables + _WORKING_BYTES

    def compute(self, first: int, last: int, stop: Array) -> Columns:
        """Return rows `first` up to `last`, where `first` is a multiple of `batch_rows`."""
        parts = [self._measure(engine) for engine in self._engines(first, last, stop)]
        return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}

    def _measure(self, engine: engines.Engine) -> Columns:
        raise NotImplementedError

    def _engines(self, first: int, last: int, stop: Array) -> Iterator[engines.Engine]:
        # The process enters the seed, so that the points of a figure are independent.
        digest = hashlib.sha256(json.dumps(self._process, sort_keys=True).encode()).digest()
        key = np.frombuffer(digest, "<u4").tolist()
        root = np.random.SeedSequence(self.seed, spawn_key=key).generate_state(1, np.uint64)[0]
        if self.method == "sliced":
            for run in range(first, last, LANES):
                fill_seeds(seed := np.empty(1, np.uint64), root, run // LANES)
                yield engines.Sliced(self.model, self.start, seed, min(LANES, last - run), stop)
            return
        kind = {"plain": engines.Plain, "counts": engines.Counts, "walls": engines.Walls}
        together = max(1, _WORKING_BYTES // (4 * self.model.n_spins))
        for run in range(first, last, together):
            fill_seeds(seeds := np.empty(min(together, last - run), np.uint64), root, run)
            yield kind[self.method](self.model, self.start, seeds, stop)


@dataclass(frozen=True, eq=False)
class EndJob(Job):
    """How and when each run ends, within `limit` attempts."""

    limit: int

    @property
    def identity(self) -> dict[str, Any]:
        """Everything that determines the rows, as JSON: the key in a store."""
        return {**super().identity, "limit": self.limit}

    def _measure(self, engine: engines.Engine) -> Columns:
        ending, attempts = engine.finish(self.limit)
        return {"ending": ending, "attempts": attempts}


@dataclass(frozen=True, eq=False)
class TraceJob(Job):
    """Observables after each number of `attempts`. With `average`, a row is 512 runs' mean."""

    attempts: tuple[int, ...]
    observables: dict[str, Observable]
    average: bool
    run_bytes: int

    @property
    def identity(self) -> dict[str, Any]:
        """Everything that determines the rows, as JSON: the key in a store."""
        seen = {"attempts": list(self.attempts), "observables": sorted(self.observables)}
        return {**super().identity, **seen, "average": self.average}

    @property
    def batch_rows(self) -> int:
        """The number of rows that can only be computed together."""
        return 1 if self.average else super().batch_rows

    @property
    def row_runs(self) -> int:
        """The number of runs behind one row."""
        return LANES if self.average else 1

    @property
    def row_bytes(self) -> int:
        """The memory that one row takes in the result, with the copies made on the way."""
        return 3 * self.run_bytes

    @property
    def worker_bytes(self) -> int:
        """The memory that one worker needs, with 64 unpacked runs under measurement."""
        unpacked = 64 if self.method == "sliced" else 1
        return (
            super().worker_bytes
            + 5 * unpacked * self.model.n_spins
            + self.row_runs * self.row_bytes
        )

    def compute(self, first: int, last: int, stop: Array) -> Columns:
        """Return rows `first` up to `last`, where `first` is a multiple of `batch_rows`."""
        if not self.average:
            return super().compute(first, last, stop)
        means: dict[str, list[Array]] = {name: [] for name in self.observables}
        for row in range(first, last):
            for name, values in super().compute(row * LANES, (row + 1) * LANES, stop).items():
                means[name].append(values.mean(axis=0))
        return {name: np.array(rows) for name, rows in means.items()}

    def _measure(self, engine: engines.Engine) -> Columns:
        history: dict[str, list[Array]] = {name: [] for name in self.observables}
        for attempts in self.attempts:
            engine.advance(attempts)
            now = [
                [function(spins, self.model.system) for function in self.observables.values()]
                for spins in engine.configurations()
            ]
            for values, pieces in zip(history.values(), zip(*now, strict=True), strict=True):
                values.append(np.concatenate(pieces))
        return {name: np.stack(values, axis=1) for name, values in history.items()}
