from functools import cache

import numpy as np
import pytest

import mrlib
from mrlib import estimates
from tests import oracle
from tests.estimates.trials import covers


@cache
def coverage(system, method, runs, trials=1500):
    """Repeat an experiment. The truth is exact on a ring, and otherwise that of all trials."""
    pool = mrlib.simulate(system, density=5 / 12, runs=runs * trials, seed=1, method=method)
    if system == mrlib.ring(12):
        chain = oracle.Chain(oracle.majority(oracle.ring_groups(12)), 12, 5)
        median = np.argmax(chain.plus_by + chain.minus_by >= 0.5) / 4
        truths = chain.exit_probability, chain.mean_attempts / 4, median
    else:
        truths = np.mean(pool.winner > 0), pool.time.mean(), np.median(pool.time)
    batch, hits = pool.batch[:runs], []
    times, winners = pool.time.reshape(trials, -1), pool.winner.reshape(trials, -1)
    for time, winner in zip(times, winners, strict=True):
        found = (
            estimates.proportion(winner > 0, batch),
            estimates.positive_mean(time, batch),
            estimates.median(time, batch, pool.time_step),
        )
        hits.append(list(map(covers, found, truths)))
    return dict(zip(("exit", "mean", "median"), np.mean(hits, axis=0), strict=True))


@pytest.mark.parametrize("quantity", ["exit", "mean", "median"])
@pytest.mark.parametrize(
    ("system", "method", "runs"),
    [
        (mrlib.ring(12), "walls", 400),
        (mrlib.ring(12), "sliced", 2048),
        (mrlib.hypercubic(16), "sliced", 2048),
    ],
    ids=str,
)
def test_intervals_cover(system, method, runs, quantity, request):
    found = coverage(system, method, runs)[quantity]
    assert found >= 0.91
    if (system, method) == (mrlib.ring(12), "sliced") and quantity != "mean":
        reason = "exit covers 92%, median 97.6%: four batches of this ring are far from Gaussian"
        request.applymarker(pytest.mark.xfail(strict=True, reason=reason))
    assert found == pytest.approx(0.95, abs=0.02)


def test_unanimous_runs_still_have_an_error():
    e = estimates.proportion(np.zeros(100))
    assert e.value == 0 and e.error > 0.01 and e.interval == pytest.approx((0, 0.037), abs=1e-3)


@pytest.mark.parametrize("samples", [[1, -1, 1, 1], [0, 1, 2, 1], [0.5] * 4])
def test_a_proportion_takes_only_true_and_false(samples):
    with pytest.raises(ValueError, match="true or false"):
        estimates.proportion(samples)
