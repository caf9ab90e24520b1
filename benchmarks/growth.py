"""Print how the processor time of some calls grows with their size, for docs/performance.md."""

import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

import mrlib
from benchmarks.report import table
from mrlib.model import Model


def long_ring(n_spins: int, runs: int = 10) -> object:
    """Simulate several runs, since their costs differ widely."""
    return mrlib.simulate(mrlib.ring(n_spins), runs=runs, seed=1, workers=1, progress=False)


def rounds(n_spins: int) -> object:
    """Make ten rounds from two domains. The search for deadlocks then crosses the ring."""
    start = np.where(np.arange(n_spins) < n_spins // 2, 1, -1)
    call: dict[str, Any] = {"rule": "voter", "synchronous": True, "start": start, "max_time": 10}
    return mrlib.simulate(mrlib.ring(n_spins), runs=1, seed=1, **call)


def solved_rounds(n_spins: int) -> object:
    """Solve the voter model in mean field."""
    return mrlib.solve(mrlib.complete(n_spins), rule="voter", synchronous=True)


def bounded(n_spins: int) -> object:
    """Wait for a lead of a thousand spins."""
    until = (n_spins // 2 - 1000, n_spins // 2 + 1000)
    return mrlib.simulate(mrlib.complete(n_spins), until=until, runs=10, seed=1, workers=1)


def poll(q: int) -> object:
    """Tabulate a poll with repeats in mean field."""
    return Model(mrlib.complete(1000), mrlib.Poll(q, repeat=True))


CASES: dict[str, tuple[Callable[[int], object], int]] = {
    "ten runs on a ring of N": (long_ring, 10**5),
    "one run on a ring of N": (partial(long_ring, runs=1), 10**6),
    "ten synchronous rounds on a ring of N": (rounds, 40_000),
    "synchronous `solve` on `complete(N)`": (solved_rounds, 100),
    "ten runs with `until=` on `complete(N)`": (bounded, 10**8),
    "setting up `Poll(N, repeat=True)` in mean field": (poll, 10),
}


def rows() -> Iterator[list[str]]:
    """Yield a row for each case, after a first call that compiles it."""
    for name, (call, size) in CASES.items():
        call(size)
        seconds = []
        for n in (size, 10 * size):
            began = time.process_time()
            call(n)
            seconds.append(time.process_time() - began)
        yield [name, f"{size:,}", *(f"{s:.2g}" for s in seconds), f"{seconds[1] / seconds[0]:.1f}"]


if __name__ == "__main__":
    table("Call | N | Seconds at N | at 10 N | Ratio", rows())
