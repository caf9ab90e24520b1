"""Print the table on many opinions, for docs/performance.md."""

import time
from collections.abc import Iterator
from functools import partial
from timeit import timeit
from typing import Any

import numba
import numpy as np

import mrlib
from benchmarks import baseline
from benchmarks.general import compare, random_triples
from benchmarks.report import spread, table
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


@numba.njit
def _first_vote(spins: Array, neighbours: Array, noise: float, attempts: int) -> None:
    """The noisy majority vote as one would write it first, with its arrays made once."""
    tally = np.zeros(OPINIONS, np.int64)
    choices = np.zeros(OPINIONS, np.int64)
    for _ in range(attempts):
        site = np.random.randint(len(spins))  # noqa: NPY002
        tally[:] = 0
        for other in neighbours[site]:
            tally[spins[other]] += 1
        most = tally.max()
        dissents = np.random.random() < noise  # noqa: NPY002
        n_choices = 0
        for opinion in range(OPINIONS):
            if (tally[opinion] == most) != dissents:
                choices[n_choices] = opinion
                n_choices += 1
        spins[site] = choices[np.random.randint(n_choices)]  # noqa: NPY002


def noisy_vote(system: mrlib.System, noise: float, duration: int = 5000) -> list[str]:
    """Compare one long run near the critical noise. Four neighbours never make all three lead."""
    neighbours = np.array([[j for j in group if j != i] for i, group in enumerate(system.groups)])
    spins = np.arange(system.n_spins) % OPINIONS
    attempts = duration * system.n_spins
    call: dict[str, Any] = {
        "rule": mrlib.Glauber(noise=noise),
        "opinions": OPINIONS,
        "seed": 1,
        "workers": 1,
    }
    rivals = (
        partial(_first_vote, spins, neighbours, noise, attempts),
        partial(mrlib.trace, system, [duration], progress=False, **call),
    )
    seconds = np.array([[timeit(rival, number=1) for rival in rivals] for _ in range(6)])[1:]
    theirs, ours = 1e9 * np.median(seconds, axis=0) / attempts
    gain = spread(list(seconds[:, 0] / seconds[:, 1]), ".2f")
    return [
        f"square 64², Glauber with noise {noise}",
        f"{theirs:.1f}",
        f"{ours:.1f}",
        gain,
        "2",
        "",
    ]


def rows() -> Iterator[list[str]]:
    """Yield a row for each comparison."""
    square = mrlib.hypercubic(64)
    triples = mrlib.from_groups(random_triples(50_000, 10**4))
    options = {"opinions": OPINIONS, "max_time": 1000}
    yield compare("square 64²", square, partial(first_try, square, 1000), 2, runs=100, **options)
    yield noisy_vote(square, 0.11)
    rival = partial(first_try, triples, 1000)
    yield compare("50,000 random triples on 10,000 nodes", triples, rival, 2, runs=400, **options)
    rival = partial(baseline.sponet, 64, 1000, OPINIONS)
    yield compare("voter, against SPoNet", square, rival, 1, rule="voter", runs=20, **options)


if __name__ == "__main__":
    header = (
        "Three opinions, cut at 1000 | Theirs, ns an attempt | Ours | Gain | Target | Two cores"
    )
    table(header, rows())
