"""Print the tables on the paper's systems, for docs/performance.md. Linux only."""

import json
import os
import signal
import statistics
import sys
import tempfile
import threading
import time
from typing import Any, NamedTuple

import numpy as np

import mrlib
from benchmarks import baseline
from benchmarks.report import (
    ROUNDS,
    against,
    apart,
    peak_megabytes,
    per_attempt,
    spread,
    table,
    timed,
)


class Work(NamedTuple):
    """One call to `simulate`, its target gain, and the same kind of call on ten times the spins."""

    name: str
    system: mrlib.System
    max_time: float | None
    runs: int
    target: int
    tenfold: mrlib.System


WORK = [
    Work("square 64², cut at 3000", mrlib.hypercubic(64), 3000, 16384, 200, mrlib.hypercubic(202)),
    Work(
        "triangular 64², cut at 6000", mrlib.triangular(64), 6000, 16384, 200, mrlib.triangular(202)
    ),
    Work(
        "cubic 24³, cut at 500", mrlib.hypercubic(24, 3), 500, 32768, 150, mrlib.hypercubic(52, 3)
    ),
    Work("12⁴, cut at 180", mrlib.hypercubic(12, 4), 180, 32768, 100, mrlib.hypercubic(21, 4)),
    Work("square 64², to consensus", mrlib.hypercubic(64), None, 8192, 100, mrlib.hypercubic(202)),
    Work("ring of 10⁴, to consensus", mrlib.ring(10**4), None, 512, 70_000, mrlib.ring(10**5)),
    Work("mean field, N = 2001", mrlib.complete(2001), None, 4096, 0, mrlib.complete(20001)),
]


def call(work: Work, seed: int, workers: int = 1) -> tuple[float, mrlib.Runs]:
    """Time one whole call."""
    return timed(work.system, runs=work.runs, seed=seed, max_time=work.max_time, workers=workers)


def warm_up(work: Work) -> None:
    """Compile the kernel at each width of word that it can use."""
    for runs in (512, 256, 128):
        mrlib.simulate(work.system, runs=runs, seed=0, max_time=1, progress=False)
    call(work._replace(runs=512), 0)


def design_effect(samples: list[mrlib.Runs]) -> float:
    """Return how many runs are worth one independent run, for the mean of ln T."""
    logs = np.concatenate([np.log(runs.time) for runs in samples])
    if samples[0].method != "sliced":
        return 1.0
    return max(1.0, 512 * logs.reshape(-1, 512).mean(axis=1).var(ddof=1) / logs.var())


def rivals(work: Work, seed: int) -> dict[str, float]:
    """Return the seconds per attempt of each plain loop that can do this work."""
    if not work.system.torus_dim:
        own = timed(work.system, method="plain", runs=500, seed=seed)
        return {"NDlib": baseline.ndlib(work.system, 0.3), "ours": per_attempt(*own)}
    # One plain run of the ring takes minutes, so its attempt rate is that of the first part.
    cut, runs = (5000, 2) if work.system.torus_dim == 1 else (work.max_time or 50_000, 60)
    own = timed(work.system, method="plain", runs=runs, seed=seed, max_time=cut)
    return {"by hand": baseline.hand_written(work.system, cut, 0.2), "ours": per_attempt(*own)}


def compare(work: Work) -> list[str]:
    """Alternate baselines and kernel, so that all meet the same state of the machine."""
    warm_up(work)
    rivals(work, 0)
    bases, gains, seconds, pairs, samples = [], [], [], [], []
    for seed in range(1, ROUNDS + 1):
        bases.append(rivals(work, seed))
        one, runs = call(work, seed)
        pairs.append(one / call(work, seed, workers=2)[0])
        gains.append(min(bases[-1].values()) / per_attempt(one, runs))
        seconds.append(one / len(runs))
        samples.append(runs)
    speeds = {name: statistics.median(base[name] for base in bases) * 1e9 for name in bases[0]}
    return [
        work.name,
        ", ".join(f"{speed:,.1f} {name}" for name, speed in speeds.items()),
        f"{statistics.median(seconds) * 1e3:.3g}",
        spread(gains, ",.0f" if min(gains) > 10 else ".1f"),
        against(work.target, gains) if work.target else "",
        f"{statistics.median(gains) / design_effect(samples):,.0f}",
        spread(pairs, ".2f"),
    ]


def probe(task: str, index: int) -> Any:
    """Make one measurement that needs a process of its own."""
    work = WORK[index]
    if task == "compile":
        began = time.perf_counter()
        warm_up(work._replace(max_time=work.max_time or 3000))
        return time.perf_counter() - began
    warm_up(work)
    if task == "speed":
        return min(
            per_attempt(*call(work._replace(runs=work.runs // 2), seed)) for seed in (1, 2, 3)
        )
    if task == "tenfold":
        stretch = (work.tenfold.shape[0] / work.system.shape[0]) ** 2
        large = work._replace(
            system=work.tenfold, max_time=work.max_time and work.max_time * stretch, runs=512
        )
        seconds = call(large, 1)[0] / large.runs
        return seconds, peak_megabytes()
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT)).start()
    began = time.perf_counter()
    try:
        call(work._replace(system=work.tenfold, max_time=None, runs=10**6), 1, workers=2)
    except KeyboardInterrupt:
        for thread in set(threading.enumerate()) - {threading.current_thread()}:
            thread.join()
    return time.perf_counter() - began - 1


def extras(index: int, avx2_cache: str) -> list[str]:
    """Measure one kind of work at ten times the size, on AVX2, cold, and when interrupted."""
    seconds, megabytes = apart("speed", "tenfold", index)
    avx2 = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": "", "NUMBA_CACHE_DIR": avx2_cache}
    slowdown = apart("speed", "speed", index, **avx2) / apart("speed", "speed", index)
    with tempfile.TemporaryDirectory() as cache:
        cold, cached = (apart("speed", "compile", index, NUMBA_CACHE_DIR=cache) for _ in range(2))
    numbers = [
        f"{seconds * 1e3:.3g}",
        f"{megabytes:.0f}",
        f"{1 / slowdown:.2f}",
        f"{cold:.1f}",
        f"{cached:.1f}",
    ]
    return [WORK[index].name, *numbers, f"{apart('speed', 'interrupt', index):.2f}"]


def main() -> None:
    """Print both tables."""
    table(
        "Work | Plain loops, ns an attempt | ms a run | Gain | Target | "
        "Gain per effective run | Two cores",
        map(compare, WORK),
    )
    with tempfile.TemporaryDirectory() as cache:
        table(
            "Work | 10 × N: ms a run | 10 × N: peak MB | Speed without AVX-512 | "
            "First calls, s | Cached, s | Interrupt, s",
            (extras(index, cache) for index in range(len(WORK))),
        )


if __name__ == "__main__":
    if len(sys.argv) == 3:
        print(json.dumps(probe(sys.argv[1], int(sys.argv[2]))))
    else:
        main()
