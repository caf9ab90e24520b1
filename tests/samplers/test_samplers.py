"""Each kernel against the exact law, the plain kernel and independent reference values."""

import itertools

import numpy as np
import pytest

import mrlib
from tests import oracle

CASES = [
    (mrlib.ring(12), oracle.ring_groups(12), 5, ["plain", "walls", "sliced"]),
    (mrlib.ring(5), oracle.ring_groups(5), 2, ["walls"]),
    (mrlib.ring(9, 5), oracle.ring_groups(9, 5), 4, ["plain", "sliced"]),
    (mrlib.hypercubic(3), oracle.square_groups(3), 4, ["plain", "sliced"]),
    *(
        (system, system.groups, 4, ["plain", "sliced"])
        for system in (mrlib.hypercubic(3, periodic=False), mrlib.triangular(3, periodic=False))
    ),
    (mrlib.complete(8), list(itertools.combinations(range(8), 3)), 3, ["plain", "counts"]),
    (mrlib.complete(8, 5), list(itertools.combinations(range(8), 5)), 4, ["plain", "counts"]),
]


@pytest.mark.parametrize(("system", "groups", "n_plus", "methods"), CASES)
def test_whole_distribution(system, groups, n_plus, methods):
    chain = oracle.Chain(oracle.majority(groups), system.n_spins, n_plus)
    for method in methods:
        runs = 512 * 2000 if method == "sliced" else 200_000
        sample = mrlib.simulate(system, n_plus=n_plus, runs=runs, seed=1, method=method)
        oracle.assert_follows(sample, chain, np.mean(list(map(len, groups))) / system.n_spins)
        oracle.assert_near(sample.exit_probability(), chain.exit_probability)


@pytest.mark.parametrize(
    ("name", "rows"), list(oracle.reference("small_lattices").groupby("system"))
)
def test_small_lattices_match_reference(name, rows):
    for method in ["plain", "sliced"] + ["walls"] * (name == "ring(12)"):
        for row in rows.itertuples():
            runs = mrlib.simulate(
                oracle.build(name), n_plus=row.n_plus, runs=102_400, seed=2, method=method
            )
            oracle.assert_near(runs.exit_probability(), row.exit_probability)
            oracle.assert_near(runs.mean_time(), row.mean_time)
            oracle.assert_near(
                mrlib.estimates.mean((runs.time - row.mean_time) ** 2, runs.batch), row.time_std**2
            )


@pytest.mark.parametrize(
    ("key", "rows"), list(oracle.reference("simulated").groupby(["system", "density"]))
)
def test_large_systems_match_reference(key, rows):
    cut = 1.3 * rows.value.max() if "median_time" in set(rows.quantity) else None
    runs = mrlib.simulate(oracle.build(key[0]), density=key[1], runs=40_960, seed=3, max_time=cut)
    for row in rows.itertuples():
        oracle.assert_near(getattr(runs, row.quantity)(), row.value, row.standard_error)


@pytest.mark.parametrize(
    ("system", "options"),
    [
        (mrlib.ring(40), {"density": 0.4}),
        (mrlib.ring(100), {"density": 0.15}),
        (mrlib.ring(32), {"start": np.repeat([1, -1] * 4, [1, 1, 1, 2, 2, 9, 3, 13])}),
        # Many close walls that straddle the seam, in a ring long enough to start with windows.
        (
            mrlib.ring(200),
            {"start": np.roll(np.repeat([1, -1] * 5, [2, 1, 1, 3, 2, 2, 4, 1, 3, 181]), -9)},
        ),
        (mrlib.complete(60), {"density": 0.45}),
    ],
)
def test_fast_kernel_matches_plain(system, options):
    fast = mrlib.simulate(system, runs=100_000, seed=5, **options)
    oracle.assert_alike(
        fast, mrlib.simulate(system, runs=10_000, seed=6, method="plain", **options)
    )
