"""Print how often 95% intervals contain the truth, for docs/estimators.md.

Each row repeats one experiment with many seeds. The truth is the estimate from all of its
trials together, whose own error is some thirty times smaller than that of one trial.
"""

from collections.abc import Callable, Iterator
from typing import Any

import networkx as nx
import numpy as np
from scipy import stats

import mrlib
from benchmarks.report import table
from mrlib import Estimate, Runs, estimates
from mrlib.arrays import Array
from mrlib.paper.fits import if_possible
from mrlib.results import stationary

TRIALS = 1000
STORE = "build/coverage"
FEWER = {"repeats": 250}
ESTIMATORS: list[Callable[[Runs], Estimate]] = [
    Runs.exit_probability,
    Runs.mean_time,
    Runs.median_time,
    Runs.most_probable_time,
]
EXPERIMENTS: list[tuple[mrlib.System, int, dict[str, Any]]] = [
    (mrlib.ring(30), 400, {}),
    (mrlib.ring(100), 2000, {}),
    (mrlib.hypercubic(8), 2000, {}),
    (mrlib.ring(12), 2048, {"method": "sliced"}),
    (mrlib.ring(30), 2048, {"method": "sliced"}),
    (mrlib.hypercubic(16), 2048, {"method": "sliced"}),
    (mrlib.triangular(16), 8192, {"method": "sliced"}),
    (mrlib.hypercubic(32), 2048, {}),
    (mrlib.hypercubic(48), 2048, {}),
    (mrlib.hypercubic((24, 48)), 2048, {}),
    (mrlib.ring(1000, 5), 40, FEWER),
    (mrlib.ring(1000, 31), 200, FEWER),
    (mrlib.hypercubic((4, 4, 64)), 40, FEWER),
    (mrlib.hypercubic((16, 64)), 200, FEWER),
    (mrlib.ring(1000, 31), 2048, {"method": "sliced"}),
    (mrlib.ring(1000, 31), 8192, {"method": "sliced"} | FEWER),
    (mrlib.hypercubic((16, 64)), 2048, {"method": "sliced"}),
    (mrlib.ring(100), 200, {"rule": "voter", "zealots": 0.05}),
]


def trials(
    system: mrlib.System, runs: int, repeats: int = TRIALS, **options: Any
) -> tuple[Runs, list[Runs]]:
    """Simulate all trials at once, and split them."""
    pool = mrlib.simulate(
        system, runs=runs * repeats, seed=1, progress=False, store=STORE, **options
    )
    parts = (slice(first, first + runs) for first in range(0, len(pool), runs))
    return pool, [pool.select(part) for part in parts]


def coverage(found: list[Estimate], truth: float) -> str:
    """Write the share of intervals that contain `truth`. A refusal counts as a miss."""
    if all(np.isnan(e.error) for e in found):
        return "no error"
    return f"{np.mean([e.interval[0] <= truth <= e.interval[1] for e in found]):.1%}"


def with_bias(found: list[Estimate], truth: float) -> str:
    """Write the coverage and the relative bias."""
    if np.isnan([e.value for e in found]).all():
        return "too few runs"
    return f"{coverage(found, truth)}, bias {np.nanmean([e.value for e in found]) / truth - 1:+.1%}"


def simulated() -> Iterator[list[str]]:
    """Yield a row for each experiment."""
    for system, runs, options in EXPERIMENTS:
        pool, parts = trials(system, runs, density=0.49, **options)
        *plain, mode = (
            ([if_possible(f, part) for part in parts], if_possible(f, pool).value)
            for f in ESTIMATORS
        )
        batches = str(len(set(parts[0].batch)))
        yield [
            f"`{system}`" + ", voters with 5% zealots" * ("zealots" in options),
            pool.method,
            str(runs),
            batches,
            str(len(parts)),
            *(coverage(*pair) for pair in plain),
            with_bias(*mode),
        ]


def pooled() -> Iterator[list[str]]:
    """Yield a row for voters on six random graphs at a time, whose mean times differ widely."""

    def on_a_graph(seed: int) -> Runs:
        system = mrlib.from_networkx(nx.barabasi_albert_graph(30, 1, seed))
        return mrlib.simulate(system, rule="voter", density=0.4, runs=100, seed=1, workers=1)

    parts = [
        mrlib.pool(map(on_a_graph, range(6 * trial, 6 * trial + 6))) for trial in range(TRIALS)
    ]
    whole = mrlib.pool(parts)
    covered = (coverage(list(map(f, parts)), f(whole).value) for f in ESTIMATORS[:3])
    yield ["voters on 6 random trees of 30 spins, 100 runs each", *covered]


def known_modes() -> Iterator[list[str]]:
    """Yield a row for each distribution with a known peak. A law is a mixture of parts."""
    rng = np.random.RandomState(1)
    laws = {
        "Gamma, shape 3": {stats.gamma(3): 1.0},
        "log-normal, σ = 0.5": {stats.lognorm(0.5): 1.0},
        "inverse Gamma, shape 3": {stats.invgamma(3): 1.0},
        "Weibull, shape 2": {stats.weibull_min(2): 1.0},
        "Weibull, shape 4": {stats.weibull_min(4): 1.0},
        "two scales: log-normal and exponential": {
            stats.lognorm(0.4): 0.65,
            stats.expon(0.6, 8): 0.35,
        },
        "two scales: Gamma and Gamma": {stats.gamma(6): 0.6, stats.gamma(2, scale=40): 0.4},
    }
    grid = np.geomspace(0.1, 10, 10**6)
    for name, parts in laws.items():
        peak = grid[np.argmax(np.sum([share * p.pdf(grid) for p, share in parts.items()], axis=0))]
        row = [name]
        for n in (2000, 16000):
            draws = rng.multinomial(n, list(parts.values()), TRIALS)
            samples = (
                np.concatenate(
                    [p.rvs(k, random_state=rng) for p, k in zip(parts, counts, strict=True)]
                )
                for counts in draws
            )
            row.append(with_bias([if_possible(estimates.mode, s) for s in samples], peak))
        yield row


def far_quantiles() -> Iterator[list[str]]:
    """Yield a row for each experiment: how often an interval is given, and how often it covers."""
    for system, runs, options in [(mrlib.ring(30), 50, {}), *EXPERIMENTS[:2], *EXPERIMENTS[5:7]]:
        pool, parts = trials(system, runs, density=0.49, **options)
        row = [f"`{system}`", str(runs)]
        for share in (0.01, 0.1, 0.9, 0.99, 0.999):
            found = (if_possible(part.quantile_time, share) for part in parts)
            given, truth = [e for e in found if e.error > 0], pool.quantile_time(share).value
            refused = f", {1 - len(given) / TRIALS:.0%} refused" * (len(given) < TRIALS)
            row.append(coverage(given, truth) + refused if given else "refused")
        yield row


def _stationary_truths(n_spins: int, order: Array, chances: Array | None) -> dict[str, float]:
    m1, m2, m4 = (float(np.average(order**power, weights=chances)) for power in (1, 2, 4))
    return {
        "magnetization": m1,
        "susceptibility": n_spins * (m2 - m1**2),
        "binder": 1 - m4 / (3 * m2**2),
    }


def stationary_states() -> Iterator[list[str]]:
    """Yield a row for each noisy experiment, with the coverage of the intervals that are given.

    The truth is exact where the system is small enough.
    """
    voters = mrlib.QVoter(2, independence=0.3)
    critical = mrlib.Glauber(noise=0.075)
    for system, rule, runs, times in [
        (mrlib.complete(20), voters, 12, np.arange(40, 800, 4)),
        (mrlib.complete(20), voters, 1, np.arange(40, 4000, 4)),
        (mrlib.complete(1000), voters, 8, np.arange(6, 30)),
        (mrlib.hypercubic(4), mrlib.Majority(noise=0.06), 4, np.arange(40, 2000, 4)),
        (mrlib.hypercubic(16), critical, 1, np.arange(1000, 4000, 10)),
        (mrlib.hypercubic(16), critical, 8, np.arange(1000, 7000, 20)),
    ]:
        n = system.n_spins
        options: dict[str, Any] = {"rule": rule, "seed": 1, "configurations": False}
        options["density"] = 1 if rule is critical else 0.5
        seen = mrlib.trace(system, times, runs=runs * TRIALS, store=STORE, **options)
        m = seen["magnetization"]
        if rule is critical:
            truths = _stationary_truths(n, abs(m), None)
        else:
            chances = mrlib.stationary_distribution(system, rule=rule)
            truths = _stationary_truths(n, abs(np.linspace(-1, 1, n + 1)), chances)
        parts = np.split(m, TRIALS)
        states = [stationary.measure(part, np.arange(runs), times, n) for part in parts]
        given = [state for state in states if state.binder.error > 0]
        covered = (
            coverage([getattr(state, name) for state in given], truth) if given else ""
            for name, truth in truths.items()
        )
        what = f"`{system}`, {type(rule).__name__}"
        yield [what, f"{runs} to t = {times[-1]}", f"{len(given) / TRIALS:.1%}", *covered]


def slopes() -> Iterator[list[str]]:
    """Yield rows for the slope through three square lattices, with four batches each."""
    sides = np.array([12, 20, 32])
    samples = [
        trials(mrlib.hypercubic(side), 2048, method="sliced", max_time=side**2) for side in sides
    ]
    for name, estimator in (("median", Runs.median_time), ("mode", Runs.most_probable_time)):
        truth = estimates.power_law(sides**2, [estimator(pool) for pool, _ in samples]).slope.value
        series = zip(*(map(estimator, parts) for _, parts in samples), strict=True)
        yield [
            name,
            with_bias([estimates.power_law(sides**2, points).slope for points in series], truth),
        ]


if __name__ == "__main__":
    table(
        "System | Method | Runs | Batches | Trials | Exit probability | Mean | Median | Mode",
        simulated(),
    )
    table("Pooled calls | Exit probability | Mean | Median", pooled())
    table("Distribution | Mode of 2000 samples | Mode of 16000", known_modes())
    table("System | Runs | 1% quantile | 10% | 90% | 99% | 99.9%", far_quantiles())
    table(
        "System | Runs | Errors given | Magnetization | Susceptibility | Binder",
        stationary_states(),
    )
    table("Slope of the | Coverage", slopes())
