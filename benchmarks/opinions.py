"""Print the table on many opinions, for docs/performance.md."""

import time
from collections.abc import Iterator
from functools import partial

import numba
import numpy as np

import mrlib
from benchmarks import baseline
from benchmarks.general import compare, random_triples
from benchmarks.report import table
from mrlib.arrays import Array

OPINIONS = 3


@numba.njit
def _first_try(spins: Array, groups: Array, limit: int) -> int:
    """The loop that one would write first, with its tally made once."""
    counts = np.bincount(spins)
    tally = np.zeros(len(counts), np.int64)
    for attempt in range(limit):
        group = groups[np.random.randint(len(groups))]  # noqa: NPY002
        tally[:] = 0
        for site in group:
            tally[spins[site]] += 1
        leader = tally.argmax()
        if 2 * tally[leader] > len(group):
            for site in group:
                counts[spins[site]] -= 1
                spins[site] = leader
            counts[leader] += len(group)
            if counts[leader] == len(spins):
                return attempt + 1
    return limit


def first_try(system: mrlib.System, max_time: float) -> float:
    """Return its seconds per attempt, over runs from an even split."""
    groups = np.array(system.groups)
    limit = int(max_time * system.n_spins / groups.shape[1])
    random = np.random.default_rng(1)
    even = np.arange(system.n_spins) % OPINIONS
    _first_try(even.copy(), groups, 1)  # compiles
    began = time.perf_counter()
    attempts = 0
    while (elapsed := time.perf_counter() - began) < 0.3:
        attempts += _first_try(random.permutation(even), groups, limit)
    return elapsed / attempts


def rows() -> Iterator[list[str]]:
    """Yield a row for each comparison."""
    square = mrlib.hypercubic(64)
    triples = mrlib.from_groups(random_triples(50_000, 10**4))
    options = {"opinions": OPINIONS, "max_time": 1000}
    yield compare("square 64²", square, partial(first_try, square, 1000), 2, runs=100, **options)
    rival = partial(first_try, triples, 1000)
    yield compare("50,000 random triples on 10,000 nodes", triples, rival, 2, runs=400, **options)
    rival = partial(baseline.sponet, 64, 1000, OPINIONS)
    yield compare("voter, against SPoNet", square, rival, 1, rule="voter", runs=20, **options)


if __name__ == "__main__":
    header = (
        "Three opinions, cut at 1000 | Theirs, ns an attempt | Ours | Gain | Target | Two cores"
    )
    table(header, rows())
